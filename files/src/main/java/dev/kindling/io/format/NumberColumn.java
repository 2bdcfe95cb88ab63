package dev.kindling.io.format;

import com.fasterxml.jackson.core.io.NumberInput;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Set;

/** Reads the numbers of one column, all with the same decimal mark, and rounds no whole one. */
final class NumberColumn {
  private static final Set<Class<?>> FRACTIONS =
      Set.of(Double.class, Float.class, BigDecimal.class);

  private final Class<?> type;
  private final Convention marks;
  private final boolean betweenCommas;

  /** The type is a boxed one. */
  NumberColumn(Class<?> type, Convention marks, boolean betweenCommas) {
    this.type = type;
    this.marks = marks;
    this.betweenCommas = betweenCommas;
  }

  static boolean reads(Class<?> type) {
    return Numbers.WHOLE.contains(type) || FRACTIONS.contains(type);
  }

  /** Returns the mark that begins a fraction in any number of the column, if one is known. */
  char mark() {
    return marks.way;
  }

  Number read(String text) {
    if (type == BigDecimal.class) {
      return new BigDecimal(plain(text));
    }
    return FRACTIONS.contains(type) ? fraction(text) : whole(text);
  }

  /** Returns the number as Java spells it. */
  private String plain(String text) {
    if (Numbers.isPlain(text, marks.way == '.' && FRACTIONS.contains(type))) {
      return text;
    }
    char shown = Numbers.separatorOf(text);
    if (shown != CsvFormat.UNKNOWN) {
      if (!marks.allows(shown)) {
        throw marks.contradiction(
            BadValue.quote(text)
                + " has the decimal separator '"
                + shown
                + "', but this column is read with the other. Set it with"
                + " CsvOptions.withDecimalSeparator");
      }
      return Numbers.plain(text, shown);
    }
    if (!Numbers.isNumber(text)) {
      throw BadValue.wrong(
          BadValue.quote(text)
              + " is not a number. If it stands for no value, name it with"
              + " CsvOptions.withNullValues");
    }
    if (Numbers.isAmbiguous(text) && !settles(text)) {
      throw BadValue.ambiguous(
          BadValue.quote(text)
              + " may have a fraction or grouped thousands. Say which with"
              + " CsvOptions.withDecimalSeparator");
    }
    return Numbers.plain(text, marks.way);
  }

  /**
   * A guess never makes 48137 of 48.137. It may only begin a fraction, or between commas group a
   * whole number such as 1,234.
   */
  private boolean settles(String ambiguous) {
    if (marks.way == CsvFormat.UNKNOWN || marks.source != Convention.Source.GUESS) {
      return marks.way != CsvFormat.UNKNOWN;
    }
    boolean fraction = ambiguous.indexOf(marks.way) >= 0;
    return FRACTIONS.contains(type) ? fraction : !fraction && betweenCommas && marks.way == '.';
  }

  private Number whole(String text) {
    String plain = plain(text);
    int point = plain.indexOf('.');
    // An exponent is what a spreadsheet makes of a long id, whose last digits are then lost.
    if (plain.indexOf('E') >= 0
        || plain.indexOf('e') >= 0
        || (point >= 0 && !plain.matches(".*\\d\\.0*"))) {
      throw BadValue.wrong(
          BadValue.quote(text)
              + " is not a whole number with all its digits. Declare it as double or BigDecimal, or"
              + " set CsvOptions.withDecimalSeparator");
    }
    BigInteger number = new BigInteger(point < 0 ? plain : plain.substring(0, point));
    try {
      if (type == Long.class) {
        return number.longValueExact();
      }
      if (type == Integer.class) {
        return number.intValueExact();
      }
      if (type == Short.class) {
        return number.shortValueExact();
      }
      return type == Byte.class ? (Number) number.byteValueExact() : number;
    } catch (ArithmeticException e) {
      throw Numbers.outOfRange(text, type);
    }
  }

  private Number fraction(String text) {
    boolean special = text.equals("NaN") || text.equals("Infinity") || text.equals("-Infinity");
    String plain = special ? text : plain(text);
    Number number =
        type == Float.class
            ? (Number) NumberInput.parseFloat(plain, true)
            : (Number) NumberInput.parseDouble(plain, true);
    Numbers.requireInRange(plain, number.doubleValue(), type);
    return number;
  }
}
