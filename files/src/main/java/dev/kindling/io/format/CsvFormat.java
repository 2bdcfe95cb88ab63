package dev.kindling.io.format;

import dev.kindling.core.LongAccumulator;
import dev.kindling.io.text.Decoding;
import java.io.Serializable;
import java.time.ZoneId;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What {@code CsvOptions} says, in the form that tasks get.
 *
 * @param headerLine counted from 1, or 0 if it is to be found
 * @param comment what the lines to leave out begin with
 * @param skipped counts the bad rows, or is null if one fails the job
 */
public record CsvFormat(
    Decoding decoding,
    char delimiter,
    int headerLine,
    List<String> columns,
    char decimalSeparator,
    @Nullable String datePattern,
    @Nullable ZoneId zone,
    List<String> nullValues,
    @Nullable LongAccumulator skipped,
    boolean spreadsheet,
    Quotes quotes,
    @Nullable String comment)
    implements Serializable {
  /** Stands for a character that is to be found from the file. */
  public static final char UNKNOWN = 0;

  /** The delimiters that are detected. */
  static final String DELIMITERS = ",;\t|";

  /** Apostrophes in front count too, so that taking one off again is never wrong. */
  private static final Pattern FORMULA =
      Pattern.compile("'*+(?:[\\t\\r\\n]|[\\s\\h]*+[=+\\-@\uFF1D\uFF0B\uFF0D\uFF20])");

  /** Whether a quote can open a cell. */
  public enum Quotes {
    /** It can, but a file is refused where that is in doubt. */
    LIKELY,
    YES,
    NO
  }

  CsvSyntax syntax(char found) {
    return new CsvSyntax(found, quotes != Quotes.NO, comment);
  }

  String guard(String text) {
    return spreadsheet && FORMULA.matcher(text).lookingAt() ? "'" + text : text;
  }

  String unguard(String text) {
    return spreadsheet && text.startsWith("'") && FORMULA.matcher(text).lookingAt()
        ? text.substring(1)
        : text;
  }
}
