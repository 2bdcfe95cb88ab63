package dev.kindling.io.text;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * Searches eight bytes at a time. A search marks bytes by their high bit. The first mark is always
 * a true one, and those after it may not be.
 */
public final class Words {
  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long ONES = 0x0101010101010101L;
  private static final long HIGH_BITS = 0x8080808080808080L;

  private Words() {}

  public static long at(byte[] bytes, int index) {
    return (long) WORDS.get(bytes, index);
  }

  /** Marks the bytes that are less than a bound of at most 128. */
  public static long below(long word, int bound) {
    return (word - bound * ONES) & ~word & HIGH_BITS;
  }

  /** Marks the bytes that are an ASCII character. */
  public static long equal(long word, int character) {
    return below(word ^ (character * ONES), 1);
  }

  public static long beyondAscii(long word) {
    return word & HIGH_BITS;
  }

  /** As {@link #equal}, but every mark is a true one. */
  private static long exactly(long word, int character) {
    long others = word ^ (character * ONES);
    return ~(((others & ~HIGH_BITS) + ~HIGH_BITS) | others) & HIGH_BITS;
  }

  /** Marks the bytes that are no digits. */
  public static long noDigits(long word) {
    return ((word + (127 - '9') * ONES) | (word - '0' * ONES) | word) & HIGH_BITS;
  }

  /** Returns the number that a word's first 1 to 8 bytes spell, or -1 unless they are digits. */
  public static long number(long word, int length) {
    int unused = Long.SIZE - Byte.SIZE * length;
    if (noDigits(word) << unused != 0) {
      return -1;
    }
    // Joins neighbouring digits, then pairs, then fours.
    long pairs = (((word << unused) & (15 * ONES)) * (1 + (10 << 8))) >>> 8;
    long fours = ((pairs & 0x00FF00FF00FF00FFL) * (1 + (100 << 16))) >>> 16;
    return ((fours & 0x0000FFFF0000FFFFL) * (1 + (10_000L << 32))) >>> 32;
  }

  /**
   * Counts the LFs in a range, or returns 0 if it holds a quotation mark or a CR without its LF.
   * The range ends with an LF, and has a word's room after it.
   */
  static int countUnquotedLines(byte[] bytes, int from, int to) {
    int count = 0;
    for (int at = from; at < to; at += Long.BYTES) {
      long inRange = to - at < Long.BYTES ? ~(-1L << (Byte.SIZE * (to - at))) : -1L;
      long word = at(bytes, at) & inRange;
      long returns = exactly(word, '\r');
      if (equal(word, '"') != 0
          || (returns != 0 && (returns & ~exactly(at(bytes, at + 1), '\n')) != 0)) {
        return 0;
      }
      count += Long.bitCount(exactly(word, '\n'));
    }
    return count;
  }

  /** Returns the index in its word of the first marked byte. */
  public static int first(long marks) {
    return Long.numberOfTrailingZeros(marks) >>> 3;
  }
}
