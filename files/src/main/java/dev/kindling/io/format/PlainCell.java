package dev.kindling.io.format;

import dev.kindling.io.text.Words;
import java.nio.charset.Charset;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Reads one column's cells straight from their bytes, where they are plainly spelt. One thread uses
 * it.
 */
final class PlainCell {
  private final @Nullable PlainValue value;
  private final boolean text;
  private final char mark;
  private final byte[][] nullValues;

  /** Carries each number in turn, if the property is an int, a long or a double. */
  private final PlainClass.@Nullable Bits bits;

  PlainCell(Cell cell, CsvFormat format, Charset charset) {
    this.value = cell.shortcut(format);
    this.text = cell.isString();
    this.mark = cell.decimalMark();
    this.nullValues =
        format.nullValues().stream().map(each -> each.getBytes(charset)).toArray(byte[][]::new);
    this.bits =
        value != null && PlainClass.Bits.fit(cell.property.type().getRawClass())
            ? new PlainClass.Bits()
            : null;
  }

  /** Takes a range with a word's room after it. Returns null to leave it to the {@link Cell}. */
  @Nullable Object read(byte[] bytes, int from, int to) {
    if (from == to || isNullValue(bytes, from, to)) {
      return null;
    }
    if (text) {
      return ascii(bytes, from, to);
    }
    if (bits == null) {
      return value == null ? null : value.read(bytes, from, to, mark);
    }
    if (value == PlainValue.DOUBLE) {
      double number = PlainValue.exactDouble(bytes, from, to, mark);
      bits.value = Double.doubleToRawLongBits(number);
      return Double.isNaN(number) ? value.read(bytes, from, to, mark) : bits;
    }
    long number = PlainValue.wholeNumber(bytes, from, to);
    bits.value = number;
    return number == PlainValue.NO_NUMBER || (value == PlainValue.INT && number != (int) number)
        ? null
        : bits;
  }

  private boolean isNullValue(byte[] bytes, int from, int to) {
    for (byte[] each : nullValues) {
      if (Arrays.equals(bytes, from, to, each, 0, each.length)) {
        return true;
      }
    }
    return false;
  }

  /** Leaves text that may be padded, guarded by an apostrophe, or hold a doubled quote. */
  @SuppressWarnings("deprecation") // That constructor is exact for ASCII.
  private static @Nullable String ascii(byte[] bytes, int from, int to) {
    if (bytes[from] <= ' ' || bytes[from] == '\'' || bytes[to - 1] <= ' ') {
      return null;
    }
    for (int at = from; at < to; at += Long.BYTES) {
      long word = Words.at(bytes, at);
      long odd = Words.beyondAscii(word) | Words.equal(word, '"');
      if (odd != 0 && at + Words.first(odd) < to) {
        return null;
      }
    }
    return new String(bytes, 0, from, to - from);
  }
}
