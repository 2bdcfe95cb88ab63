package dev.kindling.lineage;

import java.io.Serializable;
import java.util.Iterator;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** Writes a partition to its checkpoint as the job reads it. */
@FunctionalInterface
public interface CheckpointWriter<T extends @Nullable Object> extends Serializable {
  /**
   * Returns the partition's records: from where an earlier task saved them, or else by saving what
   * {@code compute} gives. That iterator, if opened, must be read to its end at once.
   */
  Iterator<T> open(Inputs in, Callable<Iterator<T>> compute) throws Exception;
}
