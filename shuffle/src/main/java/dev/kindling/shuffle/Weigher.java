package dev.kindling.shuffle;

import dev.kindling.keys.Keys;
import dev.kindling.storage.Sizes;
import java.util.HashMap;
import java.util.Map;

/**
 * Estimates the heap behind a {@link Column} whose objects may also grow in place. It keeps a
 * moving mean of entries picked at random, and remembers by name the few that are far heavier.
 */
final class Weigher {
  private static final int HEAVY = 8 << 10;

  private final Sizes sizes = new Sizes();
  private final Map<Integer, Long> heavy = new HashMap<>();
  private long heavyTotal;
  private double mean;
  private long picks;
  private long samples;

  /**
   * Returns the bytes of the first {@code count} entries, of which {@code recent} has just changed.
   */
  long weigh(Column column, int count, int recent) {
    if (!column.holdsObjects() || count == 0) {
      return 16L * count;
    }
    long size = measure(column, recent);
    if (size > Math.max(HEAVY, 4 * mean) || heavy.containsKey(recent)) {
      Long before = heavy.put(recent, size);
      heavyTotal += size - (before == null ? 0 : before);
    }
    for (int i = 0; i < 2; i++) {
      int picked = (int) ((Keys.scramble(++picks) >>> 1) % count);
      if (!heavy.containsKey(picked)) {
        mean += (measure(column, picked) - mean) / (double) Math.min(++samples, 32);
      }
    }
    return heavyTotal + (long) (mean * (count - heavy.size())) + 8L * count;
  }

  private long measure(Column column, int index) {
    sizes.forget();
    return sizes.of(column.get(index));
  }
}
