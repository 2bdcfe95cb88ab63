package dev.kindling.benchmarks.race;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.spi.ToolProvider;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Builds {@link Programs} for Spark by renaming alone. Spark's jars are fetched only for this. */
final class SparkPort {
  private static final List<List<String>> RENAMES =
      List.of(
          List.of("dev\\.kindling\\.core\\.Tuple2", "scala.Tuple2"),
          List.of(
              "dev\\.kindling\\.(core\\.)?(HashPartitioner|KindlingConf)", "org.apache.spark.$2"),
          List.of("import dev\\.kindling\\.", "import org.apache.spark.api.java."),
          List.of("\\bKindlingContext\\b", "JavaSparkContext"),
          List.of("\\bKindlingConf\\b", "SparkConf"),
          List.of("\\b(RDD|PairRDD)\\b", "Java$1"));

  /** Spark needs these to run on Java 17. Kindling is given no flags. */
  static final List<String> FLAGS =
      Stream.concat(
              Stream.of(
                  "-Dspark.ui.enabled=false",
                  "-Dspark.driver.bindAddress=127.0.0.1",
                  "-Dspark.driver.host=127.0.0.1"),
              Stream.of(
                      "java.lang",
                      "java.lang.invoke",
                      "java.lang.reflect",
                      "java.io",
                      "java.net",
                      "java.nio",
                      "java.util",
                      "java.util.concurrent",
                      "jdk.internal.ref",
                      "sun.nio.ch",
                      "sun.security.action")
                  .map(opened -> "--add-opens=java.base/" + opened + "=ALL-UNNAMED"))
          .toList();

  /** Spark is credited, for each workload, with the better of its defaults and these. */
  static final List<String> TUNING =
      List.of(
          "-Dspark.serializer=org.apache.spark.serializer.KryoSerializer",
          "-Dspark.kryo.referenceTracking=false",
          "-Dspark.shuffle.compress=false",
          "-Dspark.locality.wait=0");

  private final Path module;
  private final Path home;

  SparkPort(Path module) {
    this.module = module;
    this.home = module.resolve("spark/target");
  }

  String classPath() {
    return home.resolve("conf") + File.pathSeparator + home.resolve("jars") + File.separator + "*";
  }

  /** Returns what Spark's own nodes need in their environment. */
  Map<String, String> environment() {
    return Map.of(
        "SPARK_HOME",
        home.toString(),
        "SPARK_SCALA_VERSION",
        "2.13",
        "SPARK_LOCAL_IP",
        "127.0.0.1");
  }

  /** Returns a jar of the programs, built in the folder. */
  Path build(Path folder) throws IOException, InterruptedException {
    if (!Files.exists(home.resolve("RELEASE"))) {
      fetch();
    }
    List<String> arguments =
        new ArrayList<>(
            List.of("-proc:none", "-nowarn", "-d", folder.resolve("classes").toString(), "-cp"));
    try (Stream<Path> jars = Files.list(home.resolve("jars"))) {
      arguments.add(jars.map(Path::toString).collect(Collectors.joining(File.pathSeparator)));
    }
    for (String name : List.of("Programs.java", "Data.java", "Stopwatch.java")) {
      String source =
          Files.readString(
              module.resolve("src/main/java/dev/kindling/benchmarks/race").resolve(name));
      for (List<String> rename : RENAMES) {
        source = source.replaceAll(rename.get(0), rename.get(1));
      }
      arguments.add(Files.writeString(folder.resolve(name), source).toString());
    }
    Path jar = folder.resolve("programs.jar");
    run("javac", arguments);
    run("jar", List.of("cf", jar.toString(), "-C", folder.resolve("classes").toString(), "."));
    return jar;
  }

  private void fetch() throws IOException, InterruptedException {
    if (new ProcessBuilder(
                "mvn",
                "-B",
                "-q",
                "-f",
                module.resolve("spark/pom.xml").toString(),
                "dependency:copy-dependencies")
            .inheritIO()
            .start()
            .waitFor()
        != 0) {
      throw new IOException("Maven could not fetch Spark");
    }
    // Without an appender, Spark goes back to logging every task.
    Files.writeString(
        Files.createDirectories(home.resolve("conf")).resolve("log4j2.properties"),
        """
        rootLogger.level = error
        rootLogger.appenderRef.errors.ref = errors
        appender.errors.type = Console
        appender.errors.name = errors
        appender.errors.target = SYSTEM_ERR
        """);
    Files.writeString(home.resolve("RELEASE"), "");
  }

  private static void run(String tool, List<String> arguments) throws IOException {
    if (ToolProvider.findFirst(tool)
            .orElseThrow()
            .run(System.out, System.err, arguments.toArray(String[]::new))
        != 0) {
      throw new IOException(tool + " failed");
    }
  }
}
