package dev.kindling.yarn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** {@code kindling submit --master yarn} in a JVM of its own. */
final class Command implements AutoCloseable {
  /** A user's class path has none of what only the tests need. */
  private static final Pattern FOR_TESTS =
      Pattern.compile("minicluster|junit|jqwik|assertj|byte-buddy|bouncycastle|reload4j|kerb");

  final Process process;
  private final Path log;

  /** Submits {@link Program}. */
  Command(MiniCluster cluster, List<String> options, String... arguments) throws Exception {
    this(cluster, options, jar(cluster.folder), Program.class.getName(), arguments);
  }

  Command(MiniCluster cluster, List<String> options, Path jar, String main, String... arguments)
      throws Exception {
    // Each test ends by showing that no folder is left, so this one must have been swept.
    cluster.leaveStaleFolder();
    Path tests = Path.of(Program.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(cluster.jvmFlags());
    command.add("-Djava.io.tmpdir=" + cluster.folder);
    command.add("-cp");
    command.add(
        Stream.concat(
                Stream.of(cluster.site.toString()),
                Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator))
                    .filter(
                        entry -> !Path.of(entry).equals(tests) && !FOR_TESTS.matcher(entry).find()))
            .collect(Collectors.joining(File.pathSeparator)));
    command.addAll(List.of("dev.kindling.cli.Main", "submit", "--master", "yarn"));
    cluster
        .settings()
        .forEach((key, value) -> command.addAll(List.of("--conf", key + "=" + value)));
    command.addAll(options);
    command.addAll(List.of("--class", main, jar.toString()));
    command.addAll(List.of(arguments));
    log = Files.createTempFile(cluster.folder, "submit", ".log");
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile());
    builder.environment().put("HADOOP_CONF_DIR", cluster.site.toString());
    builder.environment().putAll(cluster.login());
    builder.environment().put("LC_ALL", "C.UTF-8");
    process = builder.start();
  }

  private static Path jar(Path folder) throws IOException {
    Path jar = folder.resolve("my program.jar");
    String name = Program.class.getName().replace('.', '/') + ".class";
    try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar));
        InputStream in = Program.class.getResourceAsStream("/" + name)) {
      out.putNextEntry(new JarEntry(name));
      in.transferTo(out);
    }
    return jar;
  }

  /** Compiles the sample SparkCount against Spark's own jars. */
  static Path sparkJar(Path folder) throws IOException {
    StringBuilder libraries = new StringBuilder();
    for (String name : List.of("spark-api", "spark")) {
      try (Stream<Path> jars = Files.list(Path.of("../spark/target", name))) {
        jars.forEach(jar -> libraries.append(jar).append(File.pathSeparator));
      }
    }
    libraries.append(System.getProperty("java.class.path"));
    String classes = folder.resolve("classes").toString();
    Path jar = folder.resolve("spark.jar");
    run(
        "javac",
        "-proc:none",
        "-cp",
        libraries.toString(),
        "-d",
        classes,
        "src/test/resources/samples/SparkCount.java");
    run("jar", "cf", jar.toString(), "-C", classes, ".");
    return jar;
  }

  private static void run(String tool, String... arguments) {
    assertThat(ToolProvider.findFirst(tool).orElseThrow().run(System.out, System.err, arguments))
        .isZero();
  }

  String output() throws IOException {
    return Files.readString(log);
  }

  void awaitOutput(String text) throws IOException {
    await().atMost(YarnTest.PATIENCE).until(() -> !process.isAlive() || output().contains(text));
    assertThat(output()).contains(text);
  }

  void awaitExit(int status) throws IOException, InterruptedException {
    boolean ended = process.waitFor(YarnTest.PATIENCE.toSeconds(), TimeUnit.SECONDS);
    assertThat(ended).as(output()).isTrue();
    assertThat(process.exitValue()).as(output()).isEqualTo(status);
  }

  @Override
  public void close() {
    process.destroyForcibly();
  }
}
