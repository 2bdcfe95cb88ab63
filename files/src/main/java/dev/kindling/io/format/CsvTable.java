package dev.kindling.io.format;

import dev.kindling.core.LongAccumulator;
import dev.kindling.io.format.CsvRecords.Row;
import dev.kindling.io.text.FileSplit;
import dev.kindling.lineage.Task;
import dev.kindling.settings.Settings;
import dev.kindling.util.Refusal;
import dev.kindling.util.Text;
import java.io.IOException;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One file as one task reads it: the text of its cells, and what becomes of a bad row. */
public final class CsvTable {
  /** A fault in a row, at a column counted from 0, or -1 if it is in none. */
  static final class BadRow extends RuntimeException {
    private static final long serialVersionUID = 1;
    private final int column;
    private final boolean skippable;

    BadRow(int column, String message, boolean skippable) {
      super(message, null, false, false);
      this.column = column;
      this.skippable = skippable;
    }
  }

  final CsvFormat format;
  final CsvLayout layout;
  final Settings settings;
  final String[] columns;
  final Names names;
  private final FileSplit split;
  private final Task task;
  private final boolean padded;
  private final boolean saved;

  /** The cells that a second header would have. */
  private final List<String> heading;

  CsvTable(FileSplit split, CsvFormat format, CsvLayout layout, Task task) {
    this.split = split;
    this.task = task;
    this.format = format;
    this.layout = layout;
    this.settings = task.settings();
    this.columns = layout.columns().toArray(new String[0]);
    this.names = new Names(columns);
    this.padded = layout.isPadded();
    this.saved = CsvLayout.isSavedPart(split.path());
    Row header = layout.header();
    this.heading =
        (header == null ? layout.columns() : header.cells().subList(0, header.width()))
            .stream().map(CsvTable::bare).toList();
  }

  @Nullable String text(Row row, int column) {
    return text(row.cells().get(column), row.quoted().get(column));
  }

  /** Returns a cell's text, or null if it is empty and unquoted. */
  @Nullable String text(String cell, boolean quoted) {
    if (quoted) {
      return format.unguard(cell);
    }
    String text = padded ? cell.strip() : cell;
    return text.isEmpty() || format.nullValues().contains(text) ? null : format.unguard(text);
  }

  void requireShape(Row row) {
    if (row.malformed() >= 0) {
      // Over several lines, a stray quote may have swallowed good rows, which nobody could count.
      throw new BadRow(
          row.malformed(),
          "text follows the closing quote. A quote inside a quoted cell must be doubled. If quotes"
              + " are only text here, use CsvOptions.withoutQuotes",
          row.line() == row.lastLine());
    }
    if (row.lastLine() > row.line() && mayBeSeveralRows(row)) {
      throw new BadRow(
          row.quoted().nextSetBit(0),
          "a quoted cell runs on to line "
              + row.lastLine()
              + ", but each of these lines could be a row whose quotes are only text. Say which"
              + " with CsvOptions.withQuotes or withoutQuotes",
          false);
    }
    if (!row.fits(columns.length)) {
      throw new BadRow(
          Math.min(row.cells().size(), columns.length),
          "the row has "
              + Text.count(row.cells().size(), "cell")
              + " for "
              + Text.count(columns.length, "column")
              + ". Quote cells that hold '"
              + layout.delimiter()
              + "', or set CsvOptions.withDelimiter"
              + (CsvHeader.isComment(row) ? " or withComments" : ""),
          true);
    }
    if (repeatsHeader(row)) {
      throw new BadRow(
          0,
          layout.header() == null
              ? "the row repeats the columns' names. If it is a header, add"
                  + " CsvOptions.withHeaderLine"
              : "the header is repeated, as when files are joined"
                  + (columns.length == 1 ? ". If it is data, set CsvOptions.withHeaderLine" : ""),
          true);
    }
  }

  /** Files with tabs or bars often know no quoting, and then two stray quotes would merge rows. */
  private boolean mayBeSeveralRows(Row row) {
    char delimiter = layout.delimiter();
    return format.quotes() == CsvFormat.Quotes.LIKELY
        && (delimiter == '\t' || delimiter == '|')
        && columns.length > 1
        && !saved
        && String.join(String.valueOf(delimiter), row.cells())
            .lines()
            .allMatch(
                line ->
                    line.isEmpty()
                        || line.chars().filter(next -> next == delimiter).count()
                            >= columns.length - 1);
  }

  private boolean repeatsHeader(Row row) {
    Row header = layout.header();
    if (!isFirstName(row.cells().get(0))
        || row.width() != heading.size()
        || (columns.length == 1 && (header == null || format.headerLine() > 0))) {
      return false;
    }
    if (header != null && saved) {
      return !row.quoted().get(0) && row.cells().equals(header.cells());
    }
    // Quotes around the first cell alone are how a saved row tells itself from the header.
    if (header != null && row.quoted().get(0) && !header.quoted().get(0)) {
      BitSet others = (BitSet) row.quoted().clone();
      others.clear(0);
      if (others.equals(header.quoted())) {
        return false;
      }
    }
    return IntStream.range(0, heading.size())
        .allMatch(i -> bare(row.cells().get(i)).equalsIgnoreCase(heading.get(i)));
  }

  String firstName() {
    return heading.get(0);
  }

  boolean isFirstName(String cell) {
    return bare(cell).equalsIgnoreCase(firstName());
  }

  /** A joined file brings its byte-order mark along, and a quote after that opens no cell. */
  private static String bare(String cell) {
    return (cell.startsWith("\uFEFF") ? cell.substring(1).replace("\"", "") : cell).strip();
  }

  void skipOrRefuse(Row row, BadRow bad) {
    LongAccumulator skipped = format.skipped();
    if (skipped == null || !bad.skippable) {
      throw new Refusal(
          place(row.line(), bad.column)
              + bad.getMessage()
              + "."
              + (bad.skippable ? " To leave bad rows out, use CsvOptions.skippingBadRows." : ""));
    }
    skipped.add(1);
  }

  /** Refuses the file for its header. */
  Refusal badHeader(int column, String message) {
    return new Refusal(place(Math.max(1, layout.skippedLines()), column) + message);
  }

  /** Refuses the file if one of the wanted columns has the name of another. */
  void requireUnique(IntPredicate wanted) {
    for (int column = 0; column < columns.length; column++) {
      int first = names.find(columns[column]);
      if (first != column && wanted.test(first)) {
        throw badHeader(
            column,
            "column "
                + (first + 1)
                + " has this name too. Rename them with CsvOptions.withColumns and"
                + " withHeaderLine.");
      }
    }
  }

  private String place(long line, int column) {
    return split.path()
        + ", line "
        + line
        + (column < 0 ? "" : ", column " + (column + 1))
        + (column >= 0 && column < columns.length
            ? " (" + Text.clip(columns[column], 80) + ")"
            : "")
        + ": ";
  }

  /** Returns what the first rows of a column agree on, or that they say nothing or disagree. */
  char shownByFirstRows(int column, Function<String, Character> clue) {
    return Convention.agreed(layout.sample().stream().map(row -> clue(row, column, clue)).toList());
  }

  /**
   * Refuses a column whose first rows disagree, at a value that this leaves open if there is one.
   */
  Refusal mixed(
      int column,
      Function<String, Character> clue,
      Predicate<String> open,
      String what,
      String option) {
    List<Row> rows = layout.sample();
    Map<Character, Long> firstLines = new LinkedHashMap<>();
    rows.forEach(row -> firstLines.putIfAbsent(clue(row, column, clue), row.line()));
    firstLines.remove(CsvFormat.UNKNOWN);
    List<Long> lines = List.copyOf(firstLines.values());
    long line =
        rows.stream()
            .filter(row -> row.fits(columns.length) && open.test(row.cells().get(column).strip()))
            .mapToLong(Row::line)
            .findFirst()
            .orElse(lines.get(1));
    return new Refusal(
        place(line, column)
            + "the column cannot be read in one way, since line "
            + lines.get(0)
            + " and line "
            + lines.get(1)
            + " differ in their "
            + what
            + ". Say which is right with CsvOptions."
            + option
            + ".");
  }

  /** Returns the first clue in all of a column. It reads the file from its start up to there. */
  char shownFirst(int column, Function<String, Character> clue) {
    try (CsvRecords records = new CsvRecords(split.whole(), 0, format, layout.delimiter(), task)) {
      char found = CsvFormat.UNKNOWN;
      for (Row row; found == CsvFormat.UNKNOWN && (row = records.next()) != null; ) {
        task.cancellation().check();
        found = row.line() > layout.skippedLines() ? clue(row, column, clue) : found;
      }
      return found;
    } catch (IOException e) {
      throw FileSplit.unreadable(split.path(), e);
    }
  }

  private char clue(Row row, int column, Function<String, Character> clue) {
    String text = row.fits(columns.length) && row.malformed() < 0 ? text(row, column) : null;
    return text == null ? CsvFormat.UNKNOWN : clue.apply(text.strip());
  }
}
