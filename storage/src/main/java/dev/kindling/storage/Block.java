package dev.kindling.storage;

import java.util.Iterator;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Stored data. It is freed when its last holder releases it, so removing it from the store never
 * pulls it from under a task that is reading it.
 */
public abstract class Block {
  private final AtomicInteger holders = new AtomicInteger(1);

  /** Adds a holder. Only a holder may call it. */
  public final void retain() {
    holders.incrementAndGet();
  }

  public final void release() {
    if (holders.decrementAndGet() == 0) {
      free();
    }
  }

  /** Returns whether anyone but the store holds it. */
  final boolean isInUse() {
    return holders.get() > 1;
  }

  /** Returns a section's pages. A cached partition has only section 0. */
  public abstract Iterator<byte[]> pages(int section);

  public abstract long memoryBytes();

  public abstract long diskBytes();

  abstract void free();
}
