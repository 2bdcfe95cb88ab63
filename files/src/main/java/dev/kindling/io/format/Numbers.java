package dev.kindling.io.format;

import java.util.regex.Pattern;

/** Reads numbers with either decimal separator, and with or without grouped thousands. */
final class Numbers {
  /** The separator of a column whose cells use both. */
  static final char MIXED = '?';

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
    boolean point = fits(POINT, text);
    return point == fits(COMMA, text) ? CsvFormat.UNKNOWN : point ? '.' : ',';
  }

  /** Returns whether the text is like 1.234, which is two numbers. */
  static boolean isAmbiguous(String text) {
    return (text.indexOf('.') >= 0 || text.indexOf(',') >= 0)
        && fits(POINT, text)
        && fits(COMMA, text);
  }

  /** Returns the number as Java spells it. The separator may be unknown or mixed. */
  static String plain(String text, char separator) {
    if (isPlain(text, separator == '.')) {
      return text;
    }
    boolean known = separator == '.' || separator == ',';
    if (!isNumber(text)) {
      throw BadValue.wrong(
          BadValue.quote(text)
              + " is not a number. If it stands for no value, name it with"
              + " CsvOptions.withNullValues");
    }
    if (!known && isAmbiguous(text)) {
      throw BadValue.ambiguous(
          BadValue.quote(text)
              + " may have a fraction or grouped thousands. Say which with"
              + " CsvOptions.withDecimalSeparator");
    }
    char own = separatorOf(text);
    if (known && own != CsvFormat.UNKNOWN && own != separator) {
      throw BadValue.wrong(
          BadValue.quote(text)
              + " does not have this column's decimal separator '"
              + separator
              + "'. Set that with CsvOptions.withDecimalSeparator");
    }
    char used = known ? separator : own;
    StringBuilder plain = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      char next = text.charAt(i);
      if (next == used) {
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
  private static boolean isPlain(String text, boolean pointAllowed) {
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
