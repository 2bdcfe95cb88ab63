package dev.kindling.shuffle.table;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Keys that are mostly short ASCII strings, packed into two longs each. Comparing one then reads a
 * single cache line, where a string object takes three. Any other key is kept as it is, beside
 * them.
 */
final class TextColumn extends Column {
  /**
   * The most characters that are packed: nine of seven bits in one long, and eight and the length
   * in the other.
   */
  static final int LONGEST = 17;

  /**
   * What {@link #low} and {@link #high} give for text that is too long or not ASCII, and what marks
   * a key that is not packed.
   */
  static final long WIDE = -1;

  private static final int IN_LOW = 9;

  private final long[] words;
  private @Nullable Object[] others;

  TextColumn() {
    this(new long[0], new Object[0]);
  }

  private TextColumn(long[] words, @Nullable Object[] others) {
    this.words = words;
    this.others = others;
  }

  static long low(String text) {
    return text.length() > LONGEST ? WIDE : pack(text, 0, Math.min(IN_LOW, text.length()));
  }

  /** Takes the text's {@link #low}, so that its result alone says whether the text is packed. */
  static long high(String text, long low) {
    if (low == WIDE) {
      return WIDE;
    }
    long rest = text.length() > IN_LOW ? pack(text, IN_LOW, text.length()) : 0;
    return rest == WIDE ? WIDE : rest << 5 | text.length();
  }

  private static long pack(String text, int from, int to) {
    long packed = 0;
    int all = 0;
    for (int i = from; i < to; i++) {
      char character = text.charAt(i);
      all |= character;
      packed = packed << 7 | character;
    }
    return all < 128 ? packed : WIDE;
  }

  static int hash(long low, long high) {
    return (int) (((low + high * 0xD6E8FEB86659FD93L) * 0x9E3779B97F4A7C15L) >>> 32);
  }

  static int hash(String text) {
    long low = low(text);
    return hash(text, low, high(text, low));
  }

  static int hash(String text, long low, long high) {
    return high == WIDE ? text.hashCode() : hash(low, high);
  }

  boolean has(int index, long low, long high) {
    return words[2 * index] == low && words[2 * index + 1] == high;
  }

  @Override
  public @Nullable Object get(int index) {
    long high = words[2 * index + 1];
    if (high == WIDE) {
      return others[index];
    }
    byte[] characters = new byte[(int) high & 31];
    long rest = high >>> 5;
    for (int i = characters.length - 1; i >= 0; i--, rest >>>= 7) {
      if (i == Math.min(IN_LOW, characters.length) - 1) {
        rest = words[2 * index];
      }
      characters[i] = (byte) (rest & 127);
    }
    return new String(characters, StandardCharsets.ISO_8859_1);
  }

  @Override
  public boolean set(int index, @Nullable Object value) {
    if (index >= capacity()) {
      return false;
    }
    long high = WIDE;
    if (value instanceof String text) {
      words[2 * index] = low(text);
      high = high(text, words[2 * index]);
    }
    words[2 * index + 1] = high;
    if (high == WIDE) {
      if (others.length < capacity()) {
        others = Arrays.copyOf(others, capacity());
      }
      others[index] = value;
    }
    return true;
  }

  @Override
  public boolean holdsObjects() {
    return others.length > 0;
  }

  @Override
  public void prefetch(int[] indexes, int count, int scale) {
    long sum = 0;
    for (int i = 0; i < count; i++) {
      sum += words[2 * (indexes[i] << scale)];
    }
    touched = sum;
  }

  @Override
  public int capacity() {
    return words.length / 2;
  }

  @Override
  public Column slice(int from, int to) {
    return new TextColumn(
        Arrays.copyOfRange(words, 2 * from, 2 * to),
        holdsObjects() ? Arrays.copyOfRange(others, from, to) : others);
  }
}
