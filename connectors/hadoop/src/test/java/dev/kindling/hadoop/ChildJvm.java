package dev.kindling.hadoop;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** A JVM that runs a main class on a part of the tests' class path. */
final class ChildJvm implements AutoCloseable {
  static final List<String> CLASS_PATH =
      List.of(System.getProperty("java.class.path").split(File.pathSeparator));

  private final Process process;
  private final BufferedReader output;

  ChildJvm(List<String> classPath, Class<?> main, String... arguments) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                System.getProperty("java.home") + "/bin/java",
                "-Xmx400m",
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-XX:SoftRefLRUPolicyMSPerMB=0",
                "-cp",
                String.join(File.pathSeparator, classPath),
                main.getName()));
    command.addAll(List.of(arguments));
    process = new ProcessBuilder(command).redirectErrorStream(true).start();
    output = process.inputReader();
  }

  void awaitLine(String expected) throws IOException {
    StringBuilder before = new StringBuilder();
    for (String line = output.readLine(); !expected.equals(line); line = output.readLine()) {
      assertThat(line).as("The JVM ended after: %s", before).isNotNull();
      before.append(line).append('\n');
    }
  }

  /** Sends SIGTERM. */
  void terminate() {
    process.toHandle().destroy();
  }

  /** Waits for the JVM to end, and returns the rest of what it printed. */
  List<String> awaitExit() {
    return output.lines().toList();
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
