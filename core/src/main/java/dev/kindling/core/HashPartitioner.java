package dev.kindling.core;

import dev.kindling.objects.keys.Keys;
import org.jspecify.annotations.Nullable;

/**
 * Places keys by a hash of their value. Strings and boxed numbers use {@code hashCode()} and null
 * goes to partition 0. Enums and arrays hash by name and content, at any depth.
 */
public class HashPartitioner extends Partitioner {
  private static final long serialVersionUID = 1;

  private final int partitions;

  /** Makes a partitioner over that many partitions. */
  public HashPartitioner(int partitions) {
    if (partitions < 0) {
      throw new IllegalArgumentException(
          "The number of partitions cannot be negative: " + partitions);
    }
    this.partitions = partitions;
  }

  @Override
  public int numPartitions() {
    return partitions;
  }

  @Override
  public int getPartition(@Nullable Object key) {
    return Keys.partition(key, partitions);
  }

  @Override
  @SuppressWarnings("EqualsGetClass") // A subclass may place keys differently.
  public boolean equals(@Nullable Object other) {
    return other != null
        && other.getClass() == getClass()
        && ((HashPartitioner) other).partitions == partitions;
  }

  @Override
  public int hashCode() {
    return partitions;
  }

  @Override
  public String toString() {
    return "HashPartitioner(" + partitions + ")";
  }
}
