package dev.kindling.operator;

import dev.kindling.io.LocalFiles;
import dev.kindling.lineage.Inputs;
import dev.kindling.lineage.Operator;
import dev.kindling.lineage.Task;
import dev.kindling.objects.serial.Immutable;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;

/**
 * Runs a command once per partition, with a line of input for each record, and gives its lines of
 * output.
 */
public record Pipe(
    List<String> command,
    Map<String, String> environment,
    boolean ownFolder,
    int bufferSize,
    String encoding)
    implements Operator<String>, Immutable {
  public Pipe {
    command = List.copyOf(command);
    environment = Map.copyOf(environment);
    if (command.isEmpty()) {
      throw new IllegalArgumentException("The command given to pipe is empty.");
    }
    if (bufferSize < 1) {
      throw new IllegalArgumentException(
          "The buffer size given to pipe must be at least 1, not " + bufferSize + ".");
    }
    if (!Charset.isSupported(encoding)) {
      throw new IllegalArgumentException(
          "The encoding " + encoding + " given to pipe is unknown. Use a name such as UTF-8.");
    }
  }

  /**
   * Splits a command into words, as a shell would by its quotes and backslashes. Nothing is
   * expanded.
   */
  public static List<String> words(String command) {
    List<String> words = new ArrayList<>();
    StringBuilder word = null;
    char quote = 0;
    for (int i = 0; i < command.length(); i++) {
      char next = command.charAt(i);
      if (quote == 0 && Character.isWhitespace(next)) {
        if (word != null) {
          words.add(word.toString());
        }
        word = null;
        continue;
      }
      word = word == null ? new StringBuilder() : word;
      if (quote == 0 ? next == '\'' || next == '"' : next == quote) {
        quote = quote == 0 ? next : 0;
      } else if (next == '\\'
          && i + 1 < command.length()
          && (quote == 0 || (quote == '"' && "\"\\$`".indexOf(command.charAt(i + 1)) >= 0))) {
        word.append(command.charAt(++i));
      } else {
        word.append(next);
      }
    }
    if (quote != 0) {
      throw new IllegalArgumentException(
          "The command given to pipe opens a "
              + quote
              + " quote and does not close it: "
              + command);
    }
    if (word != null) {
      words.add(word.toString());
    }
    return words;
  }

  @Override
  public Iterator<String> open(Inputs in) throws IOException {
    ProcessBuilder builder = new ProcessBuilder(command);
    builder.environment().putAll(environment);
    if (ownFolder) {
      builder.directory(linkedFolder(in.task()).toFile());
    }
    PipedProcess process =
        new PipedProcess(builder, in.open(0), Charset.forName(encoding), bufferSize, in.task());
    in.task().closeAtEnd(process);
    return process;
  }

  /** Makes a folder for one task, with a link to each entry of the working one. */
  private static Path linkedFolder(Task task) throws IOException {
    Path folder = Files.createTempDirectory("kindling-pipe-");
    task.closeAtEnd(() -> LocalFiles.INSTANCE.delete(folder.toString()));
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(Path.of("").toAbsolutePath())) {
      for (Path entry : entries) {
        Files.createSymbolicLink(folder.resolve(entry.getFileName()), entry);
      }
    }
    return folder;
  }
}
