package dev.kindling.io.format;

import java.math.BigInteger;
import java.util.Set;
import java.util.regex.Pattern;

/** Reads numbers with either decimal separator, and with or without grouped thousands. */
final class Numbers {
  static final Set<Class<?>> WHOLE =
      Set.of(Byte.class, Short.class, Integer.class, Long.class, BigInteger.class);

  private static final Pattern NOT_ZERO = Pattern.compile("[^eE1-9]*[1-9]");
  private static final int LONGEST = 1000;
  private static final Pattern POINT = spelling("\\.", ",");
  private static final Pattern COMMA = spelling(",", "\\.");

  private Numbers() {}

  /** Groups of two before the last three are the Indian way. */
  private static Pattern spelling(String separator, String grouping) {
    return Pattern.compile(
        "[-+\u2212]?(?="
            + separator
            + "?\\d)(\\d*|(?!.*[eE])[1-9]\\d{0,2}(["
            + grouping
            + "'\u2019\\h])(\\d{3}\\2)*\\d{3}|[1-9]\\d?(,\\d\\d)+,\\d{3}(?=\\.|$))("
            + separator
            + "\\d*)?([eE][-+]?\\d{1,9})?");
  }

  static boolean isNumber(String text) {
    return fits(POINT, text) || fits(COMMA, text);
  }

  private static boolean fits(Pattern spelling, String text) {
    return text.length() <= LONGEST && spelling.matcher(text).matches();
  }

  /** Returns the only decimal separator with which the text is a number, if there is just one. */
  static char separatorOf(String text) {
    if (text.indexOf('.') < 0 && text.indexOf(',') < 0) {
      return CsvFormat.UNKNOWN;
    }
    // Grouped thousands end in three digits, so most numbers need no regular expression.
    int mark = Math.max(text.indexOf('.'), text.indexOf(','));
    if (text.length() - mark != 4 && isPlain(text.replace(',', '.'), true)) {
      return text.charAt(mark);
    }
    boolean point = fits(POINT, text);
    return point == fits(COMMA, text) ? CsvFormat.UNKNOWN : point ? '.' : ',';
  }

  /** Returns whether the text is like 1.234, which is two numbers. */
  static boolean isAmbiguous(String text) {
    return (text.indexOf('.') >= 0 || text.indexOf(',') >= 0)
        && fits(POINT, text)
        && fits(COMMA, text);
  }

  /** Refuses a number that became infinite or zero only because the type cannot hold it. */
  static void requireInRange(String text, double number, Class<?> type) {
    if ((number == 0 || Double.isInfinite(number)) && NOT_ZERO.matcher(text).lookingAt()) {
      throw outOfRange(text, type);
    }
  }

  static BadValue outOfRange(String text, Class<?> type) {
    return BadValue.wrong(
        BadValue.quote(text)
            + " is out of range for "
            + type.getSimpleName()
            + ". Declare a wider type");
  }

  /** Returns a number with a decimal separator, which it need not hold, as Java spells it. */
  static String plain(String text, char separator) {
    StringBuilder plain = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      char next = text.charAt(i);
      if (next == separator) {
        plain.append('.');
      } else if (next == '\u2212') {
        plain.append('-');
      } else if (Character.isLetterOrDigit(next) || next == '-' || next == '+') {
        plain.append(next);
      }
    }
    return plain.toString();
  }

  /** The common case, without a regular expression. */
  static boolean isPlain(String text, boolean pointAllowed) {
    boolean point = pointAllowed;
    boolean digits = false;
    for (int i = text.startsWith("-") ? 1 : 0; i < text.length(); i++) {
      char next = text.charAt(i);
      if (next >= '0' && next <= '9') {
        digits = true;
      } else if (next == '.' && point) {
        point = false;
      } else {
        return false;
      }
    }
    return digits && text.length() <= LONGEST;
  }
}
