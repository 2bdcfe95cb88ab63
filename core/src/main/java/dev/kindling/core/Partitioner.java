package dev.kindling.core;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * Decides which partition holds each key. Override {@code equals} so that RDDs placed by equal
 * partitioners can be joined without a shuffle.
 */
public abstract class Partitioner implements Serializable {
  private static final long serialVersionUID = 1;

  /** For subclasses. */
  protected Partitioner() {}

  /** Returns the number of partitions. */
  public abstract int numPartitions();

  /** Returns the key's partition, from 0 to {@code numPartitions() - 1}, the same in every JVM. */
  public abstract int getPartition(@Nullable Object key);
}
