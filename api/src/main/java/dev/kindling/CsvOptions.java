package dev.kindling;

import static java.util.Objects.requireNonNull;

import dev.kindling.core.LongAccumulator;
import dev.kindling.io.format.CsvFormat;
import dev.kindling.io.format.Dates;
import dev.kindling.io.text.Decoding;
import java.nio.charset.Charset;
import java.time.ZoneId;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * How CSV files are read and saved. Most files need none of this: an error names the option when a
 * file does. Each method returns a changed copy. Saving heeds the delimiter, the decimal separator,
 * {@link #withoutQuotes} and {@link #forSpreadsheets}, and always writes a header, UTF-8 and ISO
 * dates.
 */
public final class CsvOptions {
  private @Nullable String charset;
  private boolean replace;
  private char delimiter = CsvFormat.UNKNOWN;
  private int headerLine;
  private List<String> columns = List.of();
  private char decimalSeparator = CsvFormat.UNKNOWN;
  private @Nullable String datePattern;
  private @Nullable ZoneId zone;
  private List<String> nullValues = List.of();
  private @Nullable LongAccumulator skipped;
  private boolean spreadsheet;
  private CsvFormat.Quotes quotes = CsvFormat.Quotes.LIKELY;
  private @Nullable String comment;

  private CsvOptions() {}

  /** Returns the options that find the layout from each file, and fail on a bad row. */
  public static CsvOptions defaults() {
    return new CsvOptions();
  }

  private CsvOptions with(Consumer<CsvOptions> change) {
    CsvOptions copy = new CsvOptions();
    copy.charset = charset;
    copy.replace = replace;
    copy.delimiter = delimiter;
    copy.headerLine = headerLine;
    copy.columns = columns;
    copy.decimalSeparator = decimalSeparator;
    copy.datePattern = datePattern;
    copy.zone = zone;
    copy.nullValues = nullValues;
    copy.skipped = skipped;
    copy.spreadsheet = spreadsheet;
    copy.quotes = quotes;
    copy.comment = comment;
    change.accept(copy);
    return copy;
  }

  private static void require(boolean holds, String rule) {
    if (!holds) {
      throw new IllegalArgumentException(rule);
    }
  }

  /** Reads files that have no byte-order mark in this charset rather than UTF-8. */
  public CsvOptions withCharset(Charset value) {
    return with(copy -> copy.charset = value.name());
  }

  /** Reads undecodable bytes as U+FFFD. */
  public CsvOptions withReplacement() {
    return with(copy -> copy.replace = true);
  }

  /**
   * Sets what separates cells. Otherwise a comma, a semicolon, a tab or a bar is detected, and a
   * comma saved.
   */
  public CsvOptions withDelimiter(char value) {
    require(
        "\"\r\n\0".indexOf(value) < 0 && !Character.isSurrogate(value),
        "The delimiter cannot be a quote, a line end, NUL or a surrogate.");
    return with(copy -> copy.delimiter = value);
  }

  /**
   * Leaves out each line that begins with this text, such as {@code #}, wherever it is, unless it
   * is inside a quoted cell.
   */
  public CsvOptions withComments(String prefix) {
    require(
        prefix.matches("[^\"\\r\\n]+"),
        "A comment's prefix cannot be empty, or hold a quote or a line end.");
    return with(copy -> copy.comment = prefix);
  }

  /**
   * Reads quotes as text like any other, so that each line is one row. Saving then refuses a value
   * that would need quotes.
   */
  public CsvOptions withoutQuotes() {
    return with(copy -> copy.quotes = CsvFormat.Quotes.NO);
  }

  /**
   * Says that quotes do enclose cells. That is assumed anyway, but a file with tabs or bars is
   * otherwise refused where the lines of a quoted cell could as well be rows.
   */
  public CsvOptions withQuotes() {
    return with(copy -> copy.quotes = CsvFormat.Quotes.YES);
  }

  /** Says which line, counted from 1, holds the header. The lines above it are ignored. */
  public CsvOptions withHeaderLine(int line) {
    require(line >= 1, "The header's line is counted from 1, so it cannot be " + line + ".");
    return with(copy -> copy.headerLine = line);
  }

  /**
   * Names the columns of files without a header. With {@link #withHeaderLine}, the names replace
   * that line's.
   */
  public CsvOptions withColumns(String... names) {
    require(names.length > 0, "Name at least one column.");
    return with(copy -> copy.columns = List.of(names));
  }

  /**
   * Says whether {@code '.'} or {@code ','} begins a number's fraction. The other then groups
   * thousands.
   */
  public CsvOptions withDecimalSeparator(char value) {
    require(
        value == '.' || value == ',', "The decimal separator is '.' or ',', not '" + value + "'.");
    return with(copy -> copy.decimalSeparator = value);
  }

  /**
   * Gives the spelling of dates as a {@link java.time.format.DateTimeFormatter} pattern, such as
   * {@code d/M/yyyy}.
   */
  public CsvOptions withDatePattern(String pattern) {
    var unused = Dates.formatter(pattern);
    return with(copy -> copy.datePattern = pattern);
  }

  /**
   * Gives the zone of times that name none, for columns such as an {@code Instant}'s that need one.
   */
  public CsvOptions withZone(ZoneId value) {
    return with(copy -> copy.zone = requireNonNull(value));
  }

  /** Reads unquoted cells with one of these texts, such as {@code N/A}, as empty ones. */
  public CsvOptions withNullValues(String... texts) {
    return with(copy -> copy.nullValues = List.of(texts));
  }

  /**
   * Leaves bad rows out, and adds 1 to the counter for each. What is ambiguous still fails the job.
   */
  public CsvOptions skippingBadRows(LongAccumulator counter) {
    return with(copy -> copy.skipped = requireNonNull(counter));
  }

  /**
   * Saves with a byte-order mark and CRLF, and puts an apostrophe before text that a spreadsheet
   * would run as a formula. Reading with this option takes that apostrophe off.
   */
  public CsvOptions forSpreadsheets() {
    return with(copy -> copy.spreadsheet = true);
  }

  CsvFormat format() {
    return new CsvFormat(
        Decoding.setBy("CsvOptions", charset, replace),
        delimiter,
        headerLine,
        columns,
        decimalSeparator,
        datePattern,
        zone,
        nullValues,
        skipped,
        spreadsheet,
        quotes,
        comment);
  }
}
