package dev.kindling.io.format;

import com.fasterxml.jackson.core.io.NumberInput;
import dev.kindling.io.text.Words;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Month;
import java.time.Year;
import java.time.ZoneOffset;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads numbers, truth values and ISO dates straight from bytes. It knows only the plainest
 * spelling of each, and answers null for anything else, which the general readers then read or
 * refuse.
 */
enum PlainValue {
  BYTE,
  SHORT,
  INT,
  LONG,
  FLOAT,
  DOUBLE,
  DECIMAL,
  BOOLEAN,
  DATE,
  DATE_TIME,
  INSTANT;

  private static final Map<Class<?>, PlainValue> BY_CLASS =
      Map.ofEntries(
          Map.entry(Byte.class, BYTE),
          Map.entry(Short.class, SHORT),
          Map.entry(Integer.class, INT),
          Map.entry(Long.class, LONG),
          Map.entry(Float.class, FLOAT),
          Map.entry(Double.class, DOUBLE),
          Map.entry(BigDecimal.class, DECIMAL),
          Map.entry(Boolean.class, BOOLEAN),
          Map.entry(LocalDate.class, DATE),
          Map.entry(LocalDateTime.class, DATE_TIME),
          Map.entry(Instant.class, INSTANT));

  /** What {@link #wholeNumber} gives for a text that it leaves. */
  static final long NO_NUMBER = Long.MIN_VALUE;

  /** So many digits always fit a long. */
  private static final int DIGITS = 18;

  /** So many digits always fit a double. */
  private static final int EXACT_DIGITS = 15;

  private static final int LONGEST_FRACTION = 36;

  /** Each is exact, so dividing an exact number by one rounds just once, and so correctly. */
  private static final double[] POWERS = {
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18
  };

  /** Takes a boxed class. */
  static @Nullable PlainValue of(Class<?> type) {
    return BY_CLASS.get(type);
  }

  boolean isTime() {
    return this == DATE || this == DATE_TIME || this == INSTANT;
  }

  /**
   * Reads a range that is not empty, and has a word's room after it. The mark begins a fraction,
   * unless it is unknown.
   */
  @Nullable Object read(byte[] bytes, int from, int to, char mark) {
    return switch (this) {
      case BYTE, SHORT, INT, LONG -> whole(bytes, from, to);
      case FLOAT, DOUBLE, DECIMAL -> fraction(bytes, from, to, mark);
      case BOOLEAN -> truth(bytes, from, to);
      case DATE -> to - from == 10 ? date(bytes, from) : null;
      case DATE_TIME -> dateTime(bytes, from, to);
      case INSTANT -> {
        LocalDateTime local = bytes[to - 1] == 'Z' ? dateTime(bytes, from, to - 1) : null;
        yield local == null ? null : local.toInstant(ZoneOffset.UTC);
      }
    };
  }

  static long wholeNumber(byte[] bytes, int from, int to) {
    int first = bytes[from] == '-' ? from + 1 : from;
    // A nineteenth digit can only overflow into the sign, which then shows.
    long size = first == to || to - first > DIGITS + 1 ? -1 : digits(bytes, first, to);
    return size < 0 ? NO_NUMBER : first > from ? -size : size;
  }

  private @Nullable Object whole(byte[] bytes, int from, int to) {
    long number = wholeNumber(bytes, from, to);
    if (number == NO_NUMBER) {
      return null;
    }
    if (this == LONG) {
      return number;
    }
    if (this == INT) {
      return number == (int) number ? (Object) (int) number : null;
    }
    if (this == SHORT) {
      return number == (short) number ? (Object) (short) number : null;
    }
    return number == (byte) number ? (Object) (byte) number : null;
  }

  /** Returns a negative number unless all bytes of a range, which is not empty, are digits. */
  private static long digits(byte[] bytes, int from, int to) {
    int at = from + 1 + ((to - from - 1) & 7);
    long number = Words.number(Words.at(bytes, from), at - from);
    for (; at < to && number >= 0; at += Long.BYTES) {
      long more = Words.number(Words.at(bytes, at), Long.BYTES);
      number = more < 0 ? -1 : number * 100_000_000 + more;
    }
    return number;
  }

  /** Returns the index of the first byte that is no digit. One must follow. */
  static int endOfDigits(byte[] bytes, int from) {
    int at = from;
    long others;
    while ((others = Words.noDigits(Words.at(bytes, at))) == 0) {
      at += Long.BYTES;
    }
    return at + Words.first(others);
  }

  /** Reads up to 15 digits, with or without a fraction, or else returns NaN. */
  static double exactDouble(byte[] bytes, int from, int to, char mark) {
    int first = bytes[from] == '-' ? from + 1 : from;
    int point = Math.min(to, endOfDigits(bytes, first));
    int scale = Math.max(0, to - point - 1);
    if (point == first
        || point - first + scale > EXACT_DIGITS
        || (point < to && (bytes[point] != mark || mark == CsvFormat.UNKNOWN || scale == 0))) {
      return Double.NaN;
    }
    long fraction = scale == 0 ? 0 : digits(bytes, point + 1, to);
    double size =
        ((double) digits(bytes, first, point) * POWERS[scale] + (double) fraction) / POWERS[scale];
    return fraction < 0 ? Double.NaN : first > from ? -size : size;
  }

  private @Nullable Object fraction(byte[] bytes, int from, int to, char mark) {
    int first = bytes[from] == '-' ? from + 1 : from;
    int point = Math.min(to, endOfDigits(bytes, first));
    int scale = Math.max(0, to - point - 1);
    if (point == first
        || to - from > LONGEST_FRACTION
        || (point < to
            && (bytes[point] != mark
                || mark == CsvFormat.UNKNOWN
                || scale == 0
                || endOfDigits(bytes, point + 1) < to))) {
      return null;
    }
    boolean exact = point - first + scale <= DIGITS;
    long size = exact ? digits(bytes, first, point) : 0;
    if (exact && scale > 0) {
      size = size * (long) POWERS[scale] + digits(bytes, point + 1, to);
    }
    boolean negative = first > from;
    if (exact && this == DECIMAL) {
      return BigDecimal.valueOf(negative ? -size : size, scale);
    }
    if (exact && this == DOUBLE && size <= 1L << 53) {
      double number = (double) size / POWERS[scale];
      return negative ? -number : number;
    }
    if (exact && this == FLOAT && size <= 1 << 24 && scale <= 10) {
      float number = (float) size / (float) POWERS[scale];
      return negative ? -number : number;
    }
    // With so few digits and no exponent, it is within the range of a float.
    String text = new String(bytes, from, to - from, StandardCharsets.ISO_8859_1).replace(',', '.');
    return switch (this) {
      case DOUBLE -> (Object) NumberInput.parseDouble(text, true);
      case FLOAT -> (Object) NumberInput.parseFloat(text, true);
      default -> new BigDecimal(text);
    };
  }

  private static @Nullable Boolean truth(byte[] bytes, int from, int to) {
    String word = bytes[from] == 't' ? "true" : "false";
    boolean same = to - from == word.length();
    for (int i = 0; same && i < word.length(); i++) {
      same = bytes[from + i] == word.charAt(i);
    }
    return same ? Boolean.valueOf(word.length() == 4) : null;
  }

  private static @Nullable LocalDate date(byte[] bytes, int at) {
    int century = pair(bytes, at);
    int year = pair(bytes, at + 2);
    int month = pair(bytes, at + 5);
    int day = pair(bytes, at + 8);
    if (bytes[at + 4] != '-'
        || bytes[at + 7] != '-'
        || (century | year) < 0
        || month < 1
        || month > 12
        || day < 1
        || (day > 28 && day > Month.of(month).length(Year.isLeap(100L * century + year)))) {
      return null;
    }
    return LocalDate.of(100 * century + year, month, day);
  }

  /** Reads {@code 2024-03-25T14:05:30}, with a space for the T or with a fraction too. */
  private static @Nullable LocalDateTime dateTime(byte[] bytes, int at, int to) {
    int places = to - at - 20;
    if (places < -1
        || places == 0
        || places > 9
        || (bytes[at + 10] != 'T' && bytes[at + 10] != ' ')
        || bytes[at + 13] != ':'
        || bytes[at + 16] != ':'
        || (places > 0 && bytes[at + 19] != '.')) {
      return null;
    }
    LocalDate date = date(bytes, at);
    int hour = pair(bytes, at + 11);
    int minute = pair(bytes, at + 14);
    int second = pair(bytes, at + 17);
    int nanos = places < 0 ? 0 : (int) digits(bytes, at + 20, to) * (int) POWERS[9 - places];
    return date == null
            || (hour | minute | second | nanos) < 0
            || hour > 23
            || minute > 59
            || second > 59
        ? null
        : LocalDateTime.of(date, LocalTime.of(hour, minute, second, nanos));
  }

  /** Returns the number of two digits, or -1. */
  private static int pair(byte[] bytes, int at) {
    int tens = bytes[at] - '0';
    int ones = bytes[at + 1] - '0';
    return (tens | ones | (9 - tens) | (9 - ones)) < 0 ? -1 : 10 * tens + ones;
  }
}
