package dev.kindling.lineage;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A checkpoint that was asked for and is not complete yet. It lives on the driver. */
public interface Checkpoint<T extends @Nullable Object> {
  /** Returns what saves partitions as tasks compute them, or null if the cache does that. */
  @Nullable CheckpointWriter<T> tap();

  /** Returns the partitions that no task has saved yet. */
  int[] unsaved() throws IOException;

  /** Makes the saved partitions a checkpoint, and returns the operator that reads it. */
  Operator<T> commit() throws IOException;

  /** Returns the folder of the finished checkpoint, or null if it has none. */
  @Nullable String location();
}
