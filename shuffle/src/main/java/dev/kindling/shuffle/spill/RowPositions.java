package dev.kindling.shuffle.spill;

import java.util.Arrays;

/**
 * The {@link SpilledRow#position} of a table's keys and of the record at hand. At the top level a
 * key's number is its position and nothing is stored; a table that reads spilled rows keeps the
 * ones they bring.
 */
public final class RowPositions {
  private long[] ofKeys = new long[0];
  private long current;

  /** Says that the next record has this position. */
  public void moveTo(long position) {
    current = position;
  }

  /** Gives a new key the position of the record at hand. */
  public void remember(int id) {
    if (id == ofKeys.length) {
      ofKeys = Arrays.copyOf(ofKeys, Math.max(16, 2 * id));
    }
    ofKeys[id] = current;
  }

  public long of(int id) {
    return ofKeys.length == 0 ? id : ofKeys[id];
  }

  /** Notes that the table has spilled that many keys, so that later records come after them. */
  public void passed(int keys) {
    current = Math.max(current, keys);
    ofKeys = new long[0];
  }

  /** Returns the position of the record at hand, and moves on. */
  public long next() {
    return current++;
  }
}
