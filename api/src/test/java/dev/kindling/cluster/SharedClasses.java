package dev.kindling.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindling.KindlingConf;
import dev.kindling.KindlingContext;
import dev.kindling.cluster.node.ClusterNode;
import dev.kindling.protocol.Endpoint;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import dev.kindling.util.Threads;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Commands for the tests' JVMs. They share a class data archive, which is made once from what a
 * node and a driver load, and which halves the work of starting each.
 */
final class SharedClasses {
  /** Names the archive, also in a JVM that a test has started and that starts more. */
  private static final String ARCHIVE = "test.class-archive";

  private SharedClasses() {}

  static synchronized List<String> java(boolean withTests) {
    if (System.getProperty(ARCHIVE) == null) {
      try {
        System.setProperty(ARCHIVE, dump().toString());
      } catch (IOException | InterruptedException e) {
        throw new IllegalStateException("The class archive cannot be made", e);
      }
    }
    String archive = System.getProperty(ARCHIVE);
    return command(
        classPath().filter(entry -> withTests || !entry.endsWith("test-classes")),
        "-XX:SharedArchiveFile=" + archive,
        "-D" + ARCHIVE + "=" + archive);
  }

  /** The jars come first, since an archive serves only a class path that begins with its own. */
  private static Stream<String> classPath() {
    return Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator))
        .sorted(Comparator.comparing(entry -> !entry.endsWith(".jar")));
  }

  private static List<String> command(Stream<String> classPath, String... more) {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx384m",
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-XX:-UsePerfData",
                "-Dlogback.configurationFile=" + TestCluster.class.getResource("/logback-test.xml"),
                "-cp",
                classPath.collect(Collectors.joining(File.pathSeparator))));
    command.addAll(List.of(more));
    return command;
  }

  private static Path dump() throws IOException, InterruptedException {
    Path list = temporary(".classes");
    Path archive = temporary(".jsa");
    run(command(classPath(), "-XX:DumpLoadedClassList=" + list, SharedClasses.class.getName()));
    run(
        command(
            classPath().filter(entry -> entry.endsWith(".jar")),
            "-Xshare:dump",
            "-XX:SharedClassListFile=" + list,
            "-XX:SharedArchiveFile=" + archive));
    return archive;
  }

  private static Path temporary(String suffix) throws IOException {
    Path file = Files.createTempFile("kindling-test", suffix);
    file.toFile().deleteOnExit();
    return file;
  }

  private static void run(List<String> command) throws IOException, InterruptedException {
    Path log = temporary(".log");
    Process process =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()).start();
    try {
      boolean ended = process.waitFor(TestCluster.PATIENCE.toSeconds(), TimeUnit.SECONDS);
      assertThat(ended && process.exitValue() == 0).as(Files.readString(log)).isTrue();
    } finally {
      process.destroyForcibly();
    }
  }

  /** Loads the classes. */
  public static void main(String[] arguments) throws IOException {
    Endpoint address = new Endpoint("127.0.0.1", TestCluster.freePort());
    ClusterNode node =
        new ClusterNode(Settings.load(Map.of()), address.port(), List.of(address), 1);
    new Threads("node").start(() -> node.run(ready -> {}));
    KindlingConf conf =
        new KindlingConf().setMaster("kindling://" + address).set(Setting.WORKER_WAIT.key(), "2m");
    try (KindlingContext sc = new KindlingContext(conf)) {
      sc.range(0, 10, 1, 2).repartition(2).cache().count();
    }
    node.abandon();
  }
}
