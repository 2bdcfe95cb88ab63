package dev.kindling.shuffle.table;

import dev.kindling.lineage.Reservation;
import dev.kindling.lineage.Task;

/**
 * The memory that a table holds, and when it should weigh itself next.
 *
 * <p>Sampling alone would miss large records that are rare or that begin all at once. So between
 * weighings it glances at how much the thread has allocated, which costs next to nothing, and a
 * burst has the latest entries weighed one by one.
 */
public final class TableMemory {
  /** The most records between two glances. */
  static final int GLANCE = 64;

  private static final long BURST_BYTES = 64 << 10;

  private final Reservation memory;
  private long records;
  private long weighedAt;
  private long due = 1;
  private long bytes;
  private int interval = 1;
  private boolean glancing;
  private long allocated;
  private boolean burst;

  public TableMemory(Task task) {
    memory = task.scratch().reserve();
  }

  /**
   * Notes that {@link #interval} records have passed, and returns whether to call {@link #fits}.
   */
  public boolean isDue() {
    records += interval;
    burst = false;
    if (glancing) {
      long before = allocated;
      allocated = AllocationCounter.byThisThread();
      burst = allocated - before > BURST_BYTES;
    }
    plan();
    return burst || records >= due;
  }

  /** Returns whether the latest records may be far larger than those before. */
  public boolean sawBurst() {
    return burst;
  }

  /** Asks for the memory that the table now takes. */
  public boolean fits(long weight, boolean holdsObjects) {
    long perRecord = Math.max(1, (weight - bytes) / (records - weighedAt));
    bytes = weight;
    weighedAt = records;
    // Often while the table is young or growing fast, so it overshoots by a few percent at most.
    long affordable = Math.min(records / 2, Math.max(weight / 16, 1 << 10) / perRecord);
    due = records + Math.max(1, Math.min(holdsObjects ? 512 : 8192, affordable));
    glancing = holdsObjects && records >= GLANCE;
    plan();
    return memory.resize(weight);
  }

  private void plan() {
    interval = (int) (glancing ? Math.min(GLANCE, due - records) : due - records);
  }

  /**
   * Takes the memory that {@link #fits} was refused, for a table that spilling would not shrink.
   */
  public void insist() {
    memory.insist(bytes);
  }

  /** Returns how many records to take before asking {@link #isDue} again. */
  public int interval() {
    return interval;
  }

  public void release() {
    memory.close();
  }
}
