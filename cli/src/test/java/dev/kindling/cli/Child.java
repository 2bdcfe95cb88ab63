package dev.kindling.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A command in a process of its own, whose output goes to files. */
final class Child implements AutoCloseable {
  static final Duration PATIENCE = Duration.ofMinutes(4);

  final Process process;
  private final Path out;
  private final Path err;

  Child(Path folder, Map<String, String> environment, List<String> command) throws IOException {
    out = Files.createTempFile(folder, "out", "");
    err = Files.createTempFile(folder, "err", "");
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile());
    builder
        .environment()
        .keySet()
        .removeAll(List.of("JAVA_TOOL_OPTIONS", "JAVA_OPTS", "KINDLING_LOG", "KINDLING_CONF"));
    builder.environment().putAll(environment);
    process = builder.start();
  }

  /**
   * Returns the command that runs these classes, with its home and temporary files in the folder.
   */
  static List<String> java(Path folder, List<String> flags, String... arguments)
      throws IOException {
    // Without the tests' own folder, whose files would set up logging and Akka.
    String classPath =
        Pattern.compile(File.pathSeparator)
            .splitAsStream(System.getProperty("java.class.path"))
            .filter(entry -> !entry.endsWith("test-classes") && !entry.endsWith("test-resources"))
            .collect(Collectors.joining(File.pathSeparator));
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-Duser.home=" + folder,
                "-Djava.io.tmpdir=" + Files.createDirectories(folder.resolve("tmp")),
                "-cp",
                classPath));
    command.addAll(flags);
    command.add(Main.class.getName());
    command.addAll(List.of(arguments));
    return command;
  }

  static Child kindling(Path folder, String... arguments) throws IOException {
    return new Child(folder, Map.of(), java(folder, List.of(), arguments));
  }

  Child type(String text) throws IOException {
    process.getOutputStream().write(text.getBytes(StandardCharsets.UTF_8));
    process.getOutputStream().flush();
    return this;
  }

  void awaitOutput(String text) throws IOException {
    await()
        .atMost(PATIENCE)
        .until(() -> !process.isAlive() || (read(out) + read(err)).contains(text));
    assertThat(read(out) + read(err)).contains(text);
  }

  Result result() throws IOException, InterruptedException {
    try (Child self = this) {
      assertThat(self.process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS))
          .as("has ended, after %s%s", read(out), read(err))
          .isTrue();
      return new Result(process.exitValue(), read(out), read(err));
    }
  }

  private static String read(Path file) throws IOException {
    return new String(Files.readAllBytes(file), StandardCharsets.UTF_8);
  }

  @Override
  public void close() {
    process.descendants().forEach(ProcessHandle::destroyForcibly);
    process.destroyForcibly().onExit().join();
  }
}
