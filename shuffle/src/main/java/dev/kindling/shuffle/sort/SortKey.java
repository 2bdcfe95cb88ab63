package dev.kindling.shuffle.sort;

import dev.kindling.core.Tuple2;
import dev.kindling.core.Tuple3;
import dev.kindling.core.Tuple4;
import dev.kindling.objects.model.StringBytes;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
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
  static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

  private static final long ONES = 0x0101010101010101L;

  /** The class of each field of the first key. Keys with others might not be comparable to it. */
  private final List<Class<?>> classes = new ArrayList<>();

  private byte[] bytes = new byte[64];
  private int length;
  private int field;

  void clear() {
    length = 0;
    field = 0;
  }

  /** Appends a value, or returns false if it has no bytes that compare with the earlier keys'. */
  boolean add(@Nullable Object value, boolean descending) {
    int start = length;
    boolean known = append(value);
    room(Long.BYTES);
    for (int at = start; descending && at < length; at += Long.BYTES) {
      WORDS.set(bytes, at, ~(long) WORDS.get(bytes, at));
    }
    WORDS.set(bytes, length, 0L);
    return known;
  }

  int length() {
    return length;
  }

  /** Returns the buffer, in which eight zeros follow the key. */
  byte[] bytes() {
    return bytes;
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
    if (key instanceof LocalDateTime time) {
      return append(time.toInstant(ZoneOffset.UTC));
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

  /** Characters from 2 to 254 are their own byte, and others take more. A zero ends the text. */
  private boolean appendText(String text) {
    if (text.length() > 1 << 24) {
      return false;
    }
    room(3 * text.length() + Long.BYTES);
    byte[] latin1 = StringBytes.latin1(text);
    length = latin1 != null && copyPlain(latin1) ? length + latin1.length : escape(text);
    bytes[length++] = 0;
    return true;
  }

  /** Copies characters, and returns true only if each is its own byte. */
  private boolean copyPlain(byte[] latin1) {
    int end = length + latin1.length;
    System.arraycopy(latin1, 0, bytes, length, latin1.length);
    WORDS.set(bytes, end, 2 * ONES);
    long marks = 0;
    for (int at = length; at < end; at += Long.BYTES) {
      long word = (long) WORDS.get(bytes, at);
      marks |= word | (word - 2 * ONES);
    }
    return (marks & (ONES << 7)) == 0;
  }

  private int escape(String text) {
    byte[] to = bytes;
    int at = length;
    for (int i = 0; i < text.length(); i++) {
      char character = text.charAt(i);
      if (character < 2) {
        to[at++] = 1;
      } else if (character > 254) {
        to[at++] = (byte) 255;
        to[at++] = (byte) (character >>> 8);
      }
      to[at++] = (byte) character;
    }
    return at;
  }

  private void room(int more) {
    if (length + more > bytes.length) {
      bytes = Arrays.copyOf(bytes, 2 * (length + more));
    }
  }
}
