package dev.kindling.core;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Data of your own as an RDD: pass one to {@code KindlingContext.fromSource}. A source is sent to
 * tasks as a closure is, so it holds addresses and opens connections in {@link #compute}.
 *
 * @param <P> describes one partition, such as a range of keys
 * @param <T> the elements
 */
public interface Source<P extends Serializable, T extends @Nullable Object> extends Serializable {
  /** Lists the partitions. Called once, on the driver, when they are first needed. */
  List<P> partitions() throws Exception;

  /**
   * Reads one partition, in a task. It may be called again after a failure, and must then give the
   * same elements in the same order. An iterator that is also {@link AutoCloseable} is closed when
   * the task ends, however it ends.
   */
  Iterator<T> compute(P partition, TaskContext context) throws Exception;

  /** Returns the hosts on which the partition is cheapest to read. Called on the driver. */
  default List<String> preferredLocations(P partition) {
    return List.of();
  }
}
