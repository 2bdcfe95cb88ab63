package dev.kindling.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindling.util.Version;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Uses the archive that {@code mvn package} has made, unpacked somewhere else. */
class ArchiveIT {
  @TempDir static Path folder;
  private static Path home;

  @BeforeAll
  static void unpack() throws Exception {
    String name = "kindling-" + Version.current();
    Path parent = Files.createDirectory(folder.resolve("my tools"));
    assertThat(
            new Child(
                    parent,
                    Map.of(),
                    List.of(
                        "tar",
                        "xzf",
                        Path.of("target", name + ".tar.gz").toAbsolutePath().toString()))
                .result()
                .status())
        .isZero();
    home = parent.resolve(name);
  }

  private static Child start(Map<String, String> environment, String... arguments)
      throws IOException {
    return new Child(
        folder,
        environment,
        Stream.concat(Stream.of(home.resolve("bin/kindling").toString()), Stream.of(arguments))
            .toList());
  }

  private static Result run(String... arguments) throws Exception {
    return start(Map.of(), arguments).result();
  }

  @Test
  void sharesClassDataAndIsSilentWhenThatDoesNotFit() throws Exception {
    Result pi = run("example", "pi");
    assertThat(pi.out()).startsWith("3.14");
    assertThat(start(Map.of("JAVA_OPTS", "-Xlog:class+load"), "--version").result().out())
        .contains("source: shared objects file (top)");
    try (Stream<Path> archives = Files.list(home.resolve(".build"))) {
      for (Path archive : archives.toList()) {
        Files.delete(archive);
        Files.writeString(archive, "not an archive".repeat(1000));
      }
      assertThat(run("example", "pi")).isEqualTo(Result.success(pi.out()));
    }
  }

  @Test
  void readsItsSettingsAndRefusesBadSurroundings() throws Exception {
    Path settings = Files.writeString(folder.resolve("other.conf"), "kindling.master = nowhere");
    start(Map.of("KINDLING_CONF", settings.toString()), "example", "pi")
        .result()
        .assertRefused(1, "'nowhere'");
    start(Map.of("JAVA_HOME", folder.toString()), "--version")
        .result()
        .assertRefused(1, "JAVA_HOME");
    run("node", "--port", "1", "--seed", "127.0.0.1:1", "--memory", "lots")
        .assertRefused(2, "512m");
    assertThat(home.resolve("application.conf")).exists();
    assertThat(home.resolve("LICENSE")).exists();
    try (JarFile jar =
        new JarFile(home.resolve("lib/kindling-" + Version.current() + ".jar").toFile())) {
      assertThat(jar.getManifest().getMainAttributes().getValue("Automatic-Module-Name"))
          .isEqualTo("dev.kindling");
    }
  }

  @Test
  void servesThePageWhenAsked() throws Exception {
    Result result = run("example", "pi", "--ui", "--conf", "kindling.ui.port=0");
    assertThat(result.out()).startsWith("3.14");
    assertThat(result.err()).contains("http://");
  }

  @Test
  void runsAProgramOnANodeThatStopsOnSigterm() throws Exception {
    int port;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    String address = "127.0.0.1:" + port;
    String jar =
        Programs.jar(
            folder,
            """
            System.out.println(sc.range(0, 1).map(n -> ProcessHandle.current().pid() + " " + (Runtime.getRuntime().maxMemory() <= 200 << 20)).collect());
            """,
            "");
    try (Child node =
        start(
            Map.of(),
            "node",
            "--port",
            String.valueOf(port),
            "--seed",
            address,
            "--cores",
            "3",
            "--memory",
            "200m")) {
      node.awaitOutput("is ready");
      assertThat(run("submit", "--master", "kindling://" + address, jar).out())
          .isEqualTo("[" + node.process.pid() + " true]\n");
      String sparkJar =
          Programs.sparkJar(
              folder,
              """
              System.out.println(System.getProperty("words") + " " + (Runtime.getRuntime().maxMemory() <= 150 << 20));
              System.out.println(sc.parallelize(java.util.List.of(1)).map(n -> new scala.Tuple2<>(
                  ProcessHandle.current().pid(), com.google.common.base.Strings.padStart("", n, 'x'))).first());
              """);
      Result spark =
          run(
              "submit",
              "--master=kindling://" + address,
              "--driver-memory",
              "150m",
              "--driver-java-options",
              "-ea -Dwords='a $b'",
              sparkJar);
      assertThat(spark.out())
          .as(spark.err())
          .isEqualTo("a $b true\n(" + node.process.pid() + ",x)\n");
      assertThat(run("status", "--master", "kindling://" + address).out())
          .containsPattern("NODE +STATE +CORES.*\n" + address + " +up +3 ");
      assertThat(run("status", "--json", "--master", "kindling://" + address).out())
          .contains("\"address\" : \"" + address, "\"state\" : \"up\"", "\"cores\" : 3");
      node.process.destroy();
      assertThat(node.result().err()).doesNotContain("kindling:", "\tat ");
      assertThat(run("status", "--master", "kindling://" + address).status()).isEqualTo(1);
    }
  }
}
