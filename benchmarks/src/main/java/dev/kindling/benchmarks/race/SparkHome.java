package dev.kindling.benchmarks.race;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Spark as the race runs it. Its jars are fetched on first use. */
final class SparkHome {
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

  SparkHome(Path module) {
    this.module = module;
    this.home = module.resolve("spark/target");
  }

  String classPath() throws IOException, InterruptedException {
    if (!Files.exists(home.resolve("RELEASE"))) {
      fetch();
    }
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
}
