package dev.kindling.io.format;

import dev.kindling.core.LongAccumulator;
import dev.kindling.io.format.CsvRecords.Row;
import dev.kindling.settings.Settings;
import dev.kindling.util.Refusal;
import dev.kindling.util.Text;
import java.util.List;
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
  private final String path;
  private final boolean padded;

  CsvTable(String path, CsvFormat format, CsvLayout layout, Settings settings) {
    this.path = path;
    this.format = format;
    this.layout = layout;
    this.settings = settings;
    this.columns = layout.columns().toArray(new String[0]);
    this.padded = layout.isPadded();
  }

  /** Returns a cell's text, or null if it is empty and unquoted. */
  @Nullable String text(Row row, int column) {
    String cell = row.cells().get(column);
    if (row.quoted().get(column)) {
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
          "text follows the closing quote. A quote inside a quoted cell must be doubled",
          row.line() == row.lastLine());
    }
    if (row.cells().size() < columns.length || row.width() > columns.length) {
      throw new BadRow(
          Math.min(row.cells().size(), columns.length),
          "the row has "
              + Text.count(row.cells().size(), "cell")
              + " for "
              + Text.count(columns.length, "column")
              + ". Quote cells that hold '"
              + layout.delimiter()
              + "', or set CsvOptions.withDelimiter",
          true);
    }
    Row header = layout.header();
    if (header != null
        && columns.length > 1
        && !row.quoted().get(0)
        && row.cells().equals(header.cells())) {
      throw new BadRow(0, "the header is repeated, as when files are joined", true);
    }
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

  /** Refuses the file if the column's name is another's too. */
  void requireUnique(int column) {
    int last = layout.columns().lastIndexOf(columns[column]);
    if (last != column) {
      throw badHeader(
          last,
          "column "
              + (column + 1)
              + " has this name too. Rename them with CsvOptions.withColumns and withHeaderLine.");
    }
  }

  private String place(long line, int column) {
    return path
        + ", line "
        + line
        + (column < 0 ? "" : ", column " + (column + 1))
        + (column >= 0 && column < columns.length
            ? " (" + Text.clip(columns[column], 80) + ")"
            : "")
        + ": ";
  }

  /** Returns what the first rows of some columns agree on, or that they say nothing or disagree. */
  char evidence(List<Integer> within, java.util.function.Function<String, Character> clue) {
    char found = CsvFormat.UNKNOWN;
    for (Row row : layout.sample()) {
      for (int column : within) {
        char next =
            row.cells().size() >= columns.length && row.width() <= columns.length
                ? clue.apply(row.cells().get(column).strip())
                : CsvFormat.UNKNOWN;
        if (next != CsvFormat.UNKNOWN && found != CsvFormat.UNKNOWN && next != found) {
          return Numbers.MIXED;
        }
        found = next == CsvFormat.UNKNOWN ? found : next;
      }
    }
    return found;
  }
}
