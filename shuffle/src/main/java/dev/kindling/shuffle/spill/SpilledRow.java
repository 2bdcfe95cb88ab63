package dev.kindling.shuffle.spill;

import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/**
 * A keyed record on its way through disk.
 *
 * @param position orders rows as they would have come out had nothing spilled
 * @param tag says what the value is, in terms of the table that wrote it
 */
public record SpilledRow(long position, int tag, @Nullable Object key, @Nullable Object value) {
  public static final Comparator<SpilledRow> BY_POSITION =
      Comparator.comparingLong(SpilledRow::position);
}
