package dev.kindling.lineage;

import java.io.Serializable;
import java.util.stream.IntStream;

/** Says which of a parent's partitions each partition of its child reads. */
public sealed interface Mapping extends Serializable {
  /** Each partition reads the parent's partition of the same number. */
  Mapping SAME = new Window(0, Integer.MAX_VALUE);

  int[] parents(int partition);

  /**
   * Partitions from {@code first} on read the parent's {@code count} partitions; others read none.
   */
  record Window(int first, int count) implements Mapping {
    @Override
    public int[] parents(int partition) {
      return partition >= first && partition - first < count
          ? new int[] {partition - first}
          : new int[0];
    }
  }

  /** Each of {@code to} partitions reads a run of the parent's {@code from}. */
  record Runs(int from, int to) implements Mapping {
    @Override
    public int[] parents(int partition) {
      return IntStream.range(
              (int) ((long) partition * from / to), (int) ((partition + 1L) * from / to))
          .toArray();
    }
  }

  /** Every partition reads this one of the parent's. */
  record Only(int parent) implements Mapping {
    @Override
    public int[] parents(int partition) {
      return new int[] {parent};
    }
  }

  /**
   * One axis of a grid of partitions: each {@code step} in a row read the same one of {@code
   * count}.
   */
  record Axis(int step, int count) implements Mapping {
    @Override
    public int[] parents(int partition) {
      return new int[] {partition / step % count};
    }
  }
}
