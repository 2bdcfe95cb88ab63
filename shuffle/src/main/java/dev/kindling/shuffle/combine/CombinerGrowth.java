package dev.kindling.shuffle.combine;

import dev.kindling.objects.size.Sizes;
import dev.kindling.shuffle.table.Column;

/**
 * Tells when combiners grow in step with their values, as sets and lists do. Folding those before
 * the shuffle saves no bytes, and keeps them all alive. It weighs the same few combiners each time
 * the records have doubled.
 */
final class CombinerGrowth {
  private static final int WATCHED = 128;

  private long due = 1 << 14;
  private int watched;
  private long older;
  private long old;

  boolean isSteady(Column combiners, int size, long records) {
    if (records < due || !combiners.holdsObjects()) {
      return false;
    }
    due = 2 * records;
    watched = watched > 0 ? watched : Math.min(size, WATCHED);
    Sizes sizes = new Sizes();
    long now = 0;
    for (int id = 0; id < watched; id++) {
      now += sizes.of(combiners.get(id));
    }
    // Twice the records add twice the bytes. What is bounded, or merely varies, does not.
    boolean steady =
        older > 0 && old > older && now - old > 1.6 * (old - older) && now > 1.25 * older;
    older = old;
    old = now;
    return steady;
  }
}
