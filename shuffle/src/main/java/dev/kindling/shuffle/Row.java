package dev.kindling.shuffle;

import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/**
 * A keyed record on its way through disk.
 *
 * @param position orders rows as they would have come out had nothing spilled
 * @param tag says what the value is, in terms of the table that wrote it
 */
record Row(long position, int tag, @Nullable Object key, @Nullable Object value) {
  static final Comparator<Row> BY_POSITION = Comparator.comparingLong(Row::position);
}
