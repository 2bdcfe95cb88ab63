package dev.kindling.io;

import dev.kindling.core.KindlingException;
import dev.kindling.lineage.Sink;
import dev.kindling.lineage.Task;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Serializable;
import java.util.Locale;

/**
 * A folder of part files in the making. The driver begins it, tasks write to it, and the driver
 * commits or discards it.
 */
public sealed interface Staging extends Serializable permits RenameStaging, ObjectStoreStaging {
  /** The name of the empty file that marks a folder as whole. */
  String SUCCESS = "_SUCCESS";

  /** Writes the records of one partition in some format. */
  interface PartWriter<T> extends Serializable {
    /** Leaves nothing in buffers of its own. The caller closes the stream. */
    void write(Records<T> records, OutputStream out, Task task) throws Exception;

    /** Returns what follows a part file's number, such as {@code .gz}. */
    default String extension() {
      return "";
    }
  }

  /** A partition that can be pushed once. */
  interface Records<T> {
    void push(Sink<T> sink) throws Exception;
  }

  /** Stages a save to a qualified target. */
  static Staging forOutput(String target, boolean sync) throws IOException {
    return FileAccess.of(target).isObjectStore(target)
        ? ObjectStoreStaging.at(target, true, FileAccess::of)
        : RenameStaging.beside(target, sync);
  }

  /** Stages a checkpoint. Tasks read its parts at once, so the first attempt at each stands. */
  static Staging forCheckpoint(String target) throws IOException {
    return FileAccess.of(target).isObjectStore(target)
        ? ObjectStoreStaging.at(target, false, FileAccess::of)
        : RenameStaging.beside(target, true);
  }

  static String partName(int partition) {
    return String.format(Locale.ROOT, "part-%05d", partition);
  }

  static KindlingException exists(String target) {
    return new KindlingException(
        "The output path "
            + target
            + " already exists, and is never written over. Delete it, or choose another.");
  }

  String target();

  /** Returns where accepted parts lie until the commit. */
  String folder();

  FileAccess files();

  void begin() throws IOException;

  /** Writes this attempt's file for a part, in a task, and returns its path. */
  <T> String write(String partName, Records<T> records, PartWriter<T> writer, Task task)
      throws Exception;

  /** Makes an attempt's file the part, unless another attempt was first. */
  void accept(String attempt, String partName) throws IOException;

  void commit() throws IOException;

  /** Deletes what was written, unless it was committed. */
  void delete() throws IOException;

  default boolean isCommitted() throws IOException {
    return files().describe(FileAccess.child(target(), SUCCESS)) != null;
  }

  /** As {@link #delete}, after a failure: it throws nothing. */
  default void discard() {
    Cleanup.run("the unfinished output " + folder(), this::delete);
  }
}
