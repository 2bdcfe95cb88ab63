package dev.kindling.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.spi.ToolProvider;

/** Builds the jar of a user's program, whose classes no other class path has. */
final class Programs {
  private Programs() {}

  /** The program's main method runs the statements with {@code sc} and {@code args}. */
  static String jar(Path folder, String statements, String applicationConf) throws IOException {
    Path classes = Files.createTempDirectory(folder, "classes");
    Path source =
        Files.writeString(
            classes.resolve("App.java"),
            """
            class App {
              public static void main(String[] args) throws Exception {
                var sc = new dev.kindling.KindlingContext();
            """
                + statements
                + "}}");
    Files.writeString(classes.resolve("application.conf"), applicationConf);
    String jar = folder.resolve("my app, final.jar").toString();
    run("javac", "-proc:none", "-cp", System.getProperty("java.class.path"), source.toString());
    run("jar", "-c", "-f", jar, "-e", "App", "-C", classes.toString(), ".");
    return jar;
  }

  private static void run(String tool, String... arguments) {
    assertThat(ToolProvider.findFirst(tool).orElseThrow().run(System.out, System.err, arguments))
        .isZero();
  }
}
