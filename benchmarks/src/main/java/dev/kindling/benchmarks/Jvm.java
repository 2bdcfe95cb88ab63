package dev.kindling.benchmarks;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Starts the JVMs that measurements run in. */
public final class Jvm {
  public static final String JAVA =
      Path.of(System.getProperty("java.home"), "bin", "java").toString();

  private Jvm() {}

  /** Returns the command for a class of this module. */
  static ProcessBuilder running(Class<?> main, String heap, Object... arguments) {
    List<String> command =
        new ArrayList<>(
            List.of(
                JAVA, "-Xmx" + heap, "-cp", System.getProperty("java.class.path"), main.getName()));
    Arrays.stream(arguments).forEach(argument -> command.add(argument.toString()));
    return new ProcessBuilder(command);
  }

  /** Runs a command, which must succeed, and returns the lines it printed. */
  public static List<String> output(ProcessBuilder command)
      throws IOException, InterruptedException {
    Process process = command.redirectError(ProcessBuilder.Redirect.INHERIT).start();
    List<String> lines =
        new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8)
            .lines()
            .toList();
    if (process.waitFor() != 0) {
      throw new IOException("A measurement ended with status " + process.exitValue());
    }
    return lines;
  }
}
