package dev.kindling.yarn.master;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindling.protocol.Endpoint;
import dev.kindling.yarn.container.Launch;
import dev.kindling.yarn.container.Outcome;
import dev.kindling.yarn.container.Secrets;
import dev.kindling.yarn.container.Variables;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.apache.hadoop.security.UserGroupInformation;

/**
 * The program's JVM in cluster mode. It is a child of the application master, which so learns its
 * exit status and outlives it, however it ends.
 */
final class DriverProcess {
  private static final int LAST_WORDS = 4000;

  private DriverProcess() {}

  /** Starts it. The key's folder is private, so the tokens and settings are put there too. */
  static CompletableFuture<Outcome> start(
      Launch.Program program, Endpoint master, Path key, Secrets secrets) throws IOException {
    Path flags = Files.writeString(key.resolve("flags"), Launch.argumentFile(program.flags()));
    Path tokens = Files.write(key.resolve("tokens"), secrets.toBytes());
    Path logs = Path.of(Variables.required("LOG_DIRS").split(",", -1)[0]);
    Path errors = logs.resolve("driver.stderr");
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Djava.io.tmpdir=" + System.getProperty("java.io.tmpdir"),
                "@" + Launch.APPLICATION + "/" + Launch.JVM_FLAGS,
                "@" + flags));
    command.addAll(program.command());
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .redirectOutput(logs.resolve("driver.stdout").toFile())
            .redirectError(errors.toFile());
    builder.environment().put(Variables.MASTER, master.toString());
    builder.environment().put(Variables.KEY_FOLDER, key.toString());
    builder.environment().put(UserGroupInformation.HADOOP_TOKEN_FILE_LOCATION, tokens.toString());
    Process process = builder.start();
    process.getOutputStream().close();
    return process.onExit().thenApply(ended -> Outcome.exited(ended.exitValue(), tail(errors)));
  }

  private static String tail(Path log) {
    try (InputStream in = Files.newInputStream(log)) {
      in.skipNBytes(Math.max(0, Files.size(log) - LAST_WORDS));
      String text = new String(in.readNBytes(LAST_WORDS), UTF_8);
      return text.isBlank() ? "" : "Its last messages were:\n" + text;
    } catch (IOException e) {
      return "Its messages cannot be read: " + e;
    }
  }
}
