package dev.kindling.io;

import dev.kindling.core.KindlingException;
import dev.kindling.lineage.Sink;
import dev.kindling.lineage.Task;
import dev.kindling.util.Text;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Serializable;
import java.util.Locale;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A folder of part files in the making. It lies beside its target under a hidden name, and takes
 * the target's name in one rename, so the output appears whole or not at all.
 *
 * <p>Each attempt writes a file of its own. Tasks never make folders, so once the driver has
 * committed or discarded this one, a task that is still running can leave nothing behind.
 */
public record Staging(String target, String folder) implements Serializable {
  private static final Logger LOG = LoggerFactory.getLogger(Staging.class);

  /** Writes the records of one partition in some format. */
  public interface PartWriter<T> extends Serializable {
    /** Leaves nothing in buffers of its own. The caller closes the stream. */
    void write(Records<T> records, OutputStream out, Task task) throws Exception;

    /** Returns what follows a part file's number, such as {@code .gz}. */
    default String extension() {
      return "";
    }
  }

  /** A partition that can be pushed once. */
  public interface Records<T> {
    void push(Sink<T> sink) throws Exception;
  }

  /** Names a folder for a qualified target. */
  public static Staging beside(String target) {
    return new Staging(
        target, FileAccess.child(FileAccess.parentOf(target), ".kindling-" + Text.uniqueName()));
  }

  public void begin() throws IOException {
    files().makeFolders(attempts());
  }

  public static String partName(int partition) {
    return String.format(Locale.ROOT, "part-%05d", partition);
  }

  public FileAccess files() {
    return FileAccess.of(target);
  }

  private String attempts() {
    return FileAccess.child(folder, "_attempts");
  }

  /** Writes this attempt's file, in a task, and returns its path. */
  public <T> String write(Records<T> records, PartWriter<T> writer, Task task) throws Exception {
    String path =
        FileAccess.child(attempts(), task.context().taskAttemptId() + "-" + Text.uniqueName());
    // Only failures of the file itself are named after it; those of the records pass as they are.
    try (OutputStream out =
        new BufferedOutputStream(new NamedOutput(files(), path, target), 1 << 16)) {
      writer.write(records, out, task);
    }
    return path;
  }

  /** Makes an attempt's file a part, or deletes it if another attempt was first. */
  public void accept(String attempt, String partName) throws IOException {
    if (!files().rename(attempt, FileAccess.child(folder, partName))) {
      files().delete(attempt);
    }
  }

  public void commit() throws IOException {
    files().delete(attempts());
    files().create(FileAccess.child(folder, "_SUCCESS")).close();
    if (!files().rename(folder, target)) {
      throw exists(target);
    }
  }

  public static KindlingException exists(String target) {
    return new KindlingException(
        "The output path "
            + target
            + " already exists, and is never written over. Delete it, or choose another.");
  }

  /** Deletes the folder, if it was not committed. */
  public void discard() {
    try {
      files().delete(folder);
    } catch (IOException e) {
      LOG.warn("Cannot delete the unfinished output {}: {}", folder, e.toString());
    }
  }
}
