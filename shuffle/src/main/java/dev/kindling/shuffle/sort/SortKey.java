package dev.kindling.shuffle.sort;

import dev.kindling.core.Tuple2;
import dev.kindling.core.Tuple3;
import dev.kindling.core.Tuple4;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A key as bytes that sort, unsigned, as the key does in natural order. It knows boxed numbers,
 * characters, booleans, enums, strings, byte arrays and tuples of those. No key's bytes begin with
 * another's, so tuples are their fields end to end, and padding never decides an order.
 */
final class SortKey {
  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

  /** The class of each field of the first key. Keys with others might not be comparable to it. */
  private final List<Class<?>> classes = new ArrayList<>();

  private byte[] bytes = new byte[64];
  private int length;
  private int field;

  /**
   * Becomes the key's bytes, or returns false if it has none that compare with the earlier keys'.
   */
  boolean set(@Nullable Object key) {
    length = 0;
    field = 0;
    boolean known = append(key);
    room(Long.BYTES);
    WORDS.set(bytes, length, 0L);
    return known;
  }

  int length() {
    return length;
  }

  /** Returns eight bytes from an offset, padded with zeros. */
  long word(int offset) {
    return offset >= length ? 0 : (long) WORDS.get(bytes, offset);
  }

  /** Returns the offset of the first byte that differs from another key's, or -1 if none does. */
  int mismatch(byte[] other) {
    return Arrays.mismatch(bytes, 0, length, other, 0, other.length);
  }

  byte[] toArray() {
    return Arrays.copyOf(bytes, length);
  }

  private boolean append(@Nullable Object key) {
    if (key == null) {
      return false;
    }
    Class<?> type = key instanceof Enum<?> constant ? constant.getDeclaringClass() : key.getClass();
    if (field == classes.size()) {
      classes.add(type);
    }
    if (classes.get(field++) != type) {
      return false;
    }
    if (key instanceof String text) {
      return appendText(text);
    }
    if (key instanceof Long number) {
      return appendBits(number ^ Long.MIN_VALUE, 8);
    }
    if (key instanceof Integer || key instanceof Short || key instanceof Byte) {
      return appendBits(((Number) key).intValue() ^ Integer.MIN_VALUE, 4);
    }
    if (key instanceof Double || key instanceof Float) {
      long bits = Double.doubleToLongBits(((Number) key).doubleValue());
      return appendBits(bits ^ (bits >> 63 | Long.MIN_VALUE), 8);
    }
    if (key instanceof Tuple2<?, ?> tuple) {
      return append(tuple._1) && append(tuple._2);
    }
    if (key instanceof Tuple3<?, ?, ?> tuple) {
      return append(tuple._1) && append(tuple._2) && append(tuple._3);
    }
    if (key instanceof Tuple4<?, ?, ?, ?> tuple) {
      return append(tuple._1) && append(tuple._2) && append(tuple._3) && append(tuple._4);
    }
    if (key instanceof Enum<?> constant) {
      return appendBits(constant.ordinal(), 4);
    }
    if (key instanceof Character character) {
      return appendBits(character, 2);
    }
    if (key instanceof Boolean flag) {
      return appendBits(flag ? 1 : 0, 1);
    }
    if (key instanceof LocalDate date) {
      return appendBits(date.toEpochDay() ^ Long.MIN_VALUE, 8);
    }
    if (key instanceof Instant time) {
      return appendBits(time.getEpochSecond() ^ Long.MIN_VALUE, 8) && appendBits(time.getNano(), 4);
    }
    return key instanceof byte[] array
        && appendText(new String(array, StandardCharsets.ISO_8859_1));
  }

  private boolean appendBits(long bits, int width) {
    room(Long.BYTES);
    WORDS.set(bytes, length, bits << (64 - 8 * width));
    length += width;
    return true;
  }

  /** Characters below 254 take a byte, others three; a zero ends the text. */
  private boolean appendText(String text) {
    if (text.length() > 1 << 24) {
      return false;
    }
    room(3 * text.length() + 1);
    byte[] to = bytes;
    int at = length;
    for (int i = 0; i < text.length(); i++) {
      char character = text.charAt(i);
      if (character < 254) {
        to[at++] = (byte) (character + 1);
      } else {
        to[at++] = (byte) 255;
        to[at++] = (byte) (character >>> 8);
        to[at++] = (byte) character;
      }
    }
    to[at] = 0;
    length = at + 1;
    return true;
  }

  private void room(int more) {
    if (length + more > bytes.length) {
      bytes = Arrays.copyOf(bytes, 2 * (length + more));
    }
  }
}
