package dev.kindling.shuffle;

import dev.kindling.lineage.Reservation;
import dev.kindling.lineage.Task;

/** Decides when a table should weigh itself next, and holds the memory it last weighed. */
final class Gauge {
  private final Reservation memory;
  private long records;
  private long bytes;
  private int interval = 1;

  Gauge(Task task) {
    memory = task.scratch().reserve();
  }

  /** Asks for the memory that the table now takes. */
  boolean fits(long weight, boolean holdsObjects) {
    records += interval;
    long perRecord = Math.max(1, (weight - bytes) / interval);
    bytes = weight;
    // Often while the table is young or growing fast, so it overshoots by a few percent at most.
    interval =
        (int)
            Math.max(
                1,
                Math.min(
                    holdsObjects ? 512 : 8192,
                    Math.min(records / 2, Math.max(weight / 16, 1 << 10) / perRecord)));
    return memory.resize(weight);
  }

  /**
   * Takes the memory that {@link #fits} was refused, for a table that spilling would not shrink.
   */
  void insist() {
    memory.insist(bytes);
  }

  /** Returns how many records to take before weighing again. */
  int interval() {
    return interval;
  }

  void release() {
    memory.close();
  }
}
