package dev.kindling.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;

/** Builds the jar of a user's program, whose classes no other class path has. */
final class Programs {
  private Programs() {}

  /** The program's main method runs the statements with {@code sc} and {@code args}. */
  static String jar(Path folder, String statements, String applicationConf) throws IOException {
    String context = "var sc = new dev.kindling.KindlingContext();\n";
    return build(folder, context + statements, applicationConf, "");
  }

  /** As {@link #jar}, compiled against Spark's API and the libraries that Spark brings. */
  static String sparkJar(Path folder, String statements) throws IOException {
    StringBuilder libraries = new StringBuilder();
    for (String name : List.of("spark-api", "spark")) {
      try (Stream<Path> jars = Files.list(Path.of("../spark/target", name))) {
        jars.forEach(jar -> libraries.append(jar).append(File.pathSeparator));
      }
    }
    String context = "var sc = new org.apache.spark.api.java.JavaSparkContext();\n";
    return build(folder, context + statements, "", libraries.toString());
  }

  private static String build(
      Path folder, String statements, String applicationConf, String libraries) throws IOException {
    Path classes = Files.createTempDirectory(folder, "classes");
    Path source =
        Files.writeString(
            classes.resolve("App.java"),
            """
            class App {
              public static void main(String[] args) throws Exception {
            """
                + statements
                + "}}");
    Files.writeString(classes.resolve("application.conf"), applicationConf);
    String jar = folder.resolve("my app, final.jar").toString();
    run(
        "javac",
        "-proc:none",
        "-cp",
        libraries + System.getProperty("java.class.path"),
        source.toString());
    run("jar", "-c", "-f", jar, "-e", "App", "-C", classes.toString(), ".");
    return jar;
  }

  private static void run(String tool, String... arguments) {
    assertThat(ToolProvider.findFirst(tool).orElseThrow().run(System.out, System.err, arguments))
        .isZero();
  }
}
