package dev.kindling.storage;

import dev.kindling.lineage.Reservation;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Bytes held from a {@link MemoryBudget}, by a task's table or by a block. One thread resizes it;
 * any may close it, after which it may be used again.
 */
final class Lease implements Reservation {
  /**
   * What one task may hold. No holder in it gets more than three quarters of what the others leave,
   * so that an operator further down the pipeline still has room, and each gets the floor
   * regardless.
   */
  static final class Share {
    final long limit;
    final long floor;
    final AtomicLong held = new AtomicLong();

    Share(long limit) {
      this.limit = limit;
      this.floor = Math.max(2 << 10, Math.min(1 << 20, limit / 32));
    }
  }

  private final MemoryBudget budget;
  private final @Nullable BlockGroup spared;
  private final AtomicLong held = new AtomicLong();
  private volatile @Nullable Share share;

  /** A lease for a cached block has no share, and never evicts its own siblings to make room. */
  Lease(MemoryBudget budget, @Nullable Share share, @Nullable BlockGroup spared) {
    this.budget = budget;
    this.share = share;
    this.spared = spared;
  }

  long held() {
    return held.get();
  }

  @Override
  public boolean resize(long bytes) {
    long more = bytes - held.get();
    Share within = share;
    if (more <= 0 || (within != null && bytes <= within.floor)) {
      insist(bytes);
      return true;
    }
    boolean allowed =
        within == null
            ? bytes <= budget.total()
            : bytes <= (within.limit - (within.held.get() - held.get())) / 4 * 3;
    if (!allowed || !budget.acquire(more, spared)) {
      return false;
    }
    record(bytes);
    return true;
  }

  @Override
  public void insist(long bytes) {
    long more = record(bytes);
    if (more <= 0 || !budget.acquire(more, spared)) {
      budget.add(more);
    }
  }

  private long record(long bytes) {
    long more = bytes - held.getAndSet(bytes);
    Share within = share;
    if (within != null) {
      within.held.addAndGet(more);
    }
    return more;
  }

  /** Stops counting against the task, as its output becomes a block. */
  void leaveTask() {
    Share within = share;
    share = null;
    if (within != null) {
      within.held.addAndGet(-held.get());
    }
  }

  @Override
  public void close() {
    insist(0);
  }
}
