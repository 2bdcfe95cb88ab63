package dev.kindling.shuffle.table;

import dev.kindling.objects.keys.Keys;
import dev.kindling.objects.size.Sizes;
import java.util.HashMap;
import java.util.Map;

/**
 * Estimates the heap behind a {@link Column} whose objects may also grow in place. It keeps a
 * moving mean of entries picked at random, and remembers by name the few that are far heavier.
 */
public final class ColumnSizeEstimator {
  private static final int HEAVY = 8 << 10;

  /** A large graph that has to be walked whole is then weighed less often. */
  private static final int STEPS_PER_CALL = 2048;

  /** After this many bursts with nothing heavy, only one in as many is looked into. */
  private static final int IDLE_BURSTS = 32;

  private final Sizes sizes = new Sizes();
  private final Map<Integer, Long> heavy = new HashMap<>();
  private long heavyTotal;
  private double mean;
  private int known;
  private long allowedSteps;
  private long heavyAtBurst;
  private int idleBursts;
  private long picks;
  private long samples;

  /**
   * Returns the bytes of the first {@code count} entries, of which {@code recent} has just changed.
   * After a burst of allocation, it measures each of the latest.
   */
  public long weigh(Column column, int count, int recent, boolean burst) {
    if (!column.holdsObjects() || count == 0) {
      return 16L * count;
    }
    allowedSteps = Math.min(allowedSteps, sizes.steps()) + STEPS_PER_CALL;
    if (sizes.steps() > allowedSteps) {
      return total(count);
    }
    inspect(column, recent);
    if (burst) {
      inspectLatest(column, count);
    }
    known = count;
    for (int i = 0; i < 2; i++) {
      int picked = (int) ((Keys.scramble(++picks) >>> 1) % count);
      if (!heavy.containsKey(picked)) {
        mean += (measure(column, picked) - mean) / (double) Math.min(++samples, 32);
      }
    }
    return total(count);
  }

  /** Records that merely take much allocation to make would all be measured, so it backs off. */
  private void inspectLatest(Column column, int count) {
    if (heavyTotal != heavyAtBurst) {
      idleBursts = 0;
    }
    heavyAtBurst = heavyTotal;
    if (++idleBursts > IDLE_BURSTS && idleBursts % IDLE_BURSTS != 0) {
      return;
    }
    // A fold has two cells for each record.
    for (int index = Math.max(known, count - 2 * TableMemory.GLANCE); index < count; index++) {
      inspect(column, index);
    }
  }

  private long total(int count) {
    return heavyTotal + (long) (mean * (count - heavy.size())) + 8L * count;
  }

  private void inspect(Column column, int index) {
    long size = measure(column, index);
    if (size > Math.max(HEAVY, 4 * mean) || heavy.containsKey(index)) {
      Long before = heavy.put(index, size);
      heavyTotal += size - (before == null ? 0 : before);
    }
  }

  private long measure(Column column, int index) {
    return sizes.of(column.get(index), index);
  }
}
