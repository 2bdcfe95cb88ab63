package dev.kindling.storage;

import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The bytes that a node's cache, shuffle output and running tasks share. */
final class MemoryBudget {
  /** Moves blocks out of memory. */
  interface Evictor {
    /** Evicts one block that is not of the spared group, and returns whether there was one. */
    boolean evictOne(@Nullable BlockGroup spared);
  }

  private final long total;
  private final Evictor evictor;
  private final AtomicLong used = new AtomicLong();

  MemoryBudget(long total, Evictor evictor) {
    this.total = total;
    this.evictor = evictor;
  }

  long total() {
    return total;
  }

  long used() {
    return used.get();
  }

  /** Takes bytes, evicting blocks on this thread if it must. The caller must hold no lock. */
  boolean acquire(long bytes, @Nullable BlockGroup spared) {
    while (bytes <= total) {
      long before = used.get();
      if (before + bytes <= total) {
        if (used.compareAndSet(before, before + bytes)) {
          return true;
        }
      } else if (!evictor.evictOne(spared)) {
        break;
      }
    }
    return false;
  }

  /** Counts bytes whether or not they fit, or gives them back if negative. */
  void add(long bytes) {
    used.addAndGet(bytes);
  }
}
