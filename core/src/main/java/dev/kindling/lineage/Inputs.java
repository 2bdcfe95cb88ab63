package dev.kindling.lineage;

import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** What an operator reads while it computes one partition. Dependencies go by their position. */
public interface Inputs {
  Task task();

  /** Returns the partition being computed, which below a union is not the task's. */
  int partition();

  /** Returns what a source listed for this partition. */
  Object split();

  /** Returns the number of dependencies. */
  int dependencies();

  /** Returns whether a dependency is a shuffle rather than a narrow one. */
  boolean isShuffled(int dependency);

  /** Returns whether this partition reads anything through a dependency. */
  boolean reads(int dependency);

  /** Reads a dependency lazily: its partitions one after another, or its share of a shuffle. */
  <U extends @Nullable Object> Iterator<U> open(int dependency);

  /** Pushes what {@link #open} would give. */
  <U extends @Nullable Object> void push(int dependency, Sink<U> sink) throws Exception;

  /** Returns this partition's share of a shuffle, still encoded. */
  ShuffleInput shuffle(int dependency);

  /** Returns how many records were written to a shuffle, for all partitions together. */
  long shuffledRecords(int dependency);
}
