package dev.kindling.objects.size;

import dev.kindling.util.OutOfLine;
import org.jspecify.annotations.Nullable;

/** Estimates the heap that a stream of records takes, by measuring one now and then. */
public final class SizeSampler {
  private static final int REFERENCE = 6;

  private final Sizes sizes = new Sizes();
  private long total;
  private long typical;
  private long samples;
  private int untilSample;

  /** Counts a record unseen and returns true, unless it is the turn of one to be measured. */
  public boolean addUnseen() {
    if (untilSample == 0) {
      return false;
    }
    untilSample--;
    total += typical;
    return true;
  }

  public void add(@Nullable Object record) {
    if (!addUnseen()) {
      OutOfLine.run(() -> measure(record));
    }
  }

  private void measure(@Nullable Object record) {
    long size = sizes.of(record) + REFERENCE;
    total += size;
    // The first often includes what all records share, so it does not stand for others.
    typical = ++samples <= 2 ? size : (typical + size) / 2;
    // Large records are measured more often, and the stride varies so as not to follow a pattern.
    untilSample = (int) Math.min(samples / 2, Math.min((16 << 10) / size, 32 + samples % 31));
  }

  public long total() {
    return total;
  }
}
