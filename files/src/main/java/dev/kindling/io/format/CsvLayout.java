package dev.kindling.io.format;

import dev.kindling.io.format.CsvRecords.Row;
import dev.kindling.io.text.FileSplit;
import dev.kindling.io.text.Lines;
import dev.kindling.lineage.Task;
import dev.kindling.settings.Setting;
import dev.kindling.util.Refusal;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What the start of a file says about all of it. Every task works it out for itself from the same
 * rows, so it does not depend on how the file is split.
 *
 * @param header the header's row, or null if the file has none
 * @param sample the first rows of data
 */
record CsvLayout(char delimiter, @Nullable Row header, List<String> columns, List<Row> sample) {
  private static final int SAMPLE_ROWS = 1000;
  private static final int SAMPLE_CHARACTERS = 1 << 18;
  private static final int TITLE_ROWS = 30;

  /** Returns the last line before the data. */
  long skippedLines() {
    return header == null ? 0 : header.lastLine();
  }

  /**
   * Returns whether the header was typed with a space after each delimiter, as the rows then are.
   */
  boolean isPadded() {
    return header != null
        && header.width() > 1
        && header.cells().subList(1, header.width()).stream().allMatch(cell -> cell.startsWith(" "))
        && header.quoted().isEmpty();
  }

  /**
   * The file as one delimiter cuts it, with the index of the likeliest header, and how well that
   * fits.
   */
  private record Reading(
      char delimiter,
      List<Row> rows,
      int header,
      int named,
      long misfits,
      @Nullable Refusal failure) {
    int width() {
      return header < rows.size() ? rows.get(header).width() : 0;
    }
  }

  /**
   * Finds the layout. The wanted names, which may be none, are those of the type that rows become.
   */
  static CsvLayout of(FileSplit split, CsvFormat format, List<String> wanted, Task task)
      throws IOException {
    String first = firstLine(split, format, task);
    boolean declared = first.matches("(?i)sep=[^\"]");
    String candidates =
        format.delimiter() != CsvFormat.UNKNOWN
            ? String.valueOf(format.delimiter())
            : declared ? first.substring(4) : CsvFormat.DELIMITERS;
    List<Reading> readings = new ArrayList<>();
    for (int i = 0; i < candidates.length(); i++) {
      readings.add(read(split, format, wanted, task, candidates.charAt(i), declared));
    }
    Comparator<Reading> better =
        Comparator.<Reading>comparingInt(reading -> -reading.named())
            .thenComparing(
                reading ->
                    !format.columns().isEmpty()
                        ? reading.width() != format.columns().size()
                        : reading.width() < 2)
            .thenComparingLong(reading -> reading.width() < 2 ? 0 : reading.misfits())
            .thenComparingInt(Reading::header);
    readings.sort(better);
    Reading best = readings.get(0);
    if (best.header() >= best.rows().size()) {
      if (best.failure() != null) {
        throw best.failure();
      }
      if (format.headerLine() > 0 && !best.rows().isEmpty()) {
        throw noHeaderAt(split, format);
      }
      return new CsvLayout(best.delimiter(), null, format.columns(), List.of());
    }
    Row header = best.rows().get(best.header());
    String place = split.path() + ", line " + header.line();
    if (readings.size() > 1
        && readings.get(1).width() > 1
        && best.width() > 1
        && better.compare(best, readings.get(1)) == 0) {
      throw new Refusal(
          place
              + ": both '"
              + best.delimiter()
              + "' and '"
              + readings.get(1).delimiter()
              + "' could separate the cells. Say which does with CsvOptions.withDelimiter.");
    }
    if (!format.columns().isEmpty() && format.headerLine() == 0) {
      return new CsvLayout(best.delimiter(), null, format.columns(), best.rows());
    }
    if (format.headerLine() > 0 && header.line() != format.headerLine()) {
      throw noHeaderAt(split, format);
    }
    if (format.headerLine() == 0 && best.named() == 0 && wanted.isEmpty()) {
      requireHeader(best, place);
    }
    if (header.malformed() >= 0) {
      throw new Refusal(
          place
              + ", column "
              + (header.malformed() + 1)
              + ": text follows a closing quote. Check the delimiter, and set it with"
              + " CsvOptions.withDelimiter.");
    }
    return new CsvLayout(
        best.delimiter(),
        header,
        format.columns().isEmpty() ? names(header, format) : format.columns(),
        best.rows().subList(best.header() + 1, best.rows().size()));
  }

  private static Refusal noHeaderAt(FileSplit split, CsvFormat format) {
    return new Refusal(
        split.path()
            + ", line "
            + format.headerLine()
            + ": no row begins here. Check the line given to CsvOptions.withHeaderLine.");
  }

  private static String firstLine(FileSplit split, CsvFormat format, Task task) throws IOException {
    try (Lines lines = split.whole().lines(task, format.decoding(), Setting.RECORD_SIZE)) {
      return lines.hasNext() ? lines.next() : "";
    }
  }

  private static Reading read(
      FileSplit split,
      CsvFormat format,
      List<String> wanted,
      Task task,
      char delimiter,
      boolean declared)
      throws IOException {
    List<Row> rows = new ArrayList<>();
    Refusal failure = null;
    try (Lines lines = split.whole().lines(task, format.decoding(), Setting.RECORD_SIZE)) {
      CsvRecords records = new CsvRecords(lines, delimiter, split.path(), 0, task.settings());
      long size = 0;
      for (Row row;
          rows.size() < SAMPLE_ROWS
              && (size < SAMPLE_CHARACTERS || rows.size() < 3)
              && (row = records.next()) != null; ) {
        if (row.width() > 0
            && row.line() >= format.headerLine()
            && !(declared && row.line() == 1)) {
          rows.add(row);
          for (String cell : row.cells()) {
            size += cell.length() + 1;
          }
        }
      }
    } catch (Refusal e) {
      // The delimiter may be the wrong one. If it is not, the task that gets here fails.
      failure = e;
    }
    int header = 0;
    int named = rows.isEmpty() ? 0 : named(rows.get(0), wanted);
    if (format.headerLine() == 0 && format.columns().isEmpty()) {
      for (int i = 1; i < Math.min(TITLE_ROWS, rows.size()); i++) {
        if (named(rows.get(i), wanted) > named) {
          header = i;
          named = named(rows.get(i), wanted);
        }
      }
      if (named == 0) {
        header =
            IntStream.range(0, Math.min(TITLE_ROWS, rows.size() - 1))
                .filter(i -> heads(rows, i))
                .findFirst()
                .orElse(0);
      }
    }
    long misfits = failure == null ? 0 : 1;
    for (int i = header; i < rows.size(); i++) {
      misfits += fits(rows.get(i), rows.get(header)) && !hasStrayQuote(rows.get(i)) ? 0 : 1;
    }
    return new Reading(delimiter, rows, header, named, misfits, failure);
  }

  private static int named(Row row, List<String> wanted) {
    return (int)
        wanted.stream()
            .filter(name -> row.cells().stream().anyMatch(cell -> Names.similar(cell, name)))
            .count();
  }

  private static boolean fits(Row row, Row header) {
    return row.cells().size() >= header.width() && row.width() <= header.width();
  }

  private static boolean hasStrayQuote(Row row) {
    return row.malformed() >= 0
        || IntStream.range(0, row.cells().size())
            .anyMatch(i -> !row.quoted().get(i) && row.cells().get(i).indexOf('"') >= 0);
  }

  /**
   * Returns whether at least half of the rows below one fit under it, the header that a title may
   * have below it aside.
   */
  private static boolean heads(List<Row> rows, int index) {
    List<Row> below = rows.subList(index + 1, rows.size());
    return 2 * below.stream().filter(row -> fits(row, rows.get(index))).count() >= below.size();
  }

  /**
   * With no names to look for, a row of data could pass for the header, and rows above it for a
   * title.
   */
  private static void requireHeader(Reading reading, String place) {
    Row header = reading.rows().get(reading.header());
    String advice =
        " Give the header's line with CsvOptions.withHeaderLine, or name the columns of a file"
            + " without one with CsvOptions.withColumns.";
    for (int i = 0; i < header.width(); i++) {
      String cell = header.cells().get(i).strip();
      if (!header.quoted().get(i) && looksLikeData(cell) && !cell.matches("(19|20)\\d\\d")) {
        throw new Refusal(
            place
                + ", column "
                + (i + 1)
                + ": "
                + BadValue.quote(cell)
                + " looks like data, not like a column's name."
                + advice);
      }
    }
    if (reading.header() > 0) {
      Row title = reading.rows().get(reading.header() - 1);
      Row below = reading.rows().get(reading.header() + 1);
      boolean setApart =
          title.lastLine() + 1 < header.line()
              || title.cells().get(0).startsWith("#")
              || (title.width() == 1 && title.cells().size() >= header.width());
      boolean narrower =
          reading.rows().subList(0, reading.header()).stream()
              .allMatch(row -> row.width() < header.width());
      if (!narrower
          || !(setApart || below.cells().stream().anyMatch(cell -> looksLikeData(cell.strip())))) {
        throw new Refusal(
            place
                + ": this may be the header, or a row that does not fit the one on line "
                + reading.rows().get(0).line()
                + "."
                + advice);
      }
    }
  }

  static boolean looksLikeData(String cell) {
    return Numbers.isNumber(cell) || Dates.isDate(cell);
  }

  private static List<String> names(Row header, CsvFormat format) {
    return IntStream.range(0, header.width())
        .mapToObj(
            i -> {
              String cell = header.cells().get(i);
              return header.quoted().get(i)
                  ? format.unguard(cell)
                  : cell.isBlank() ? "column" + (i + 1) : format.unguard(cell.strip());
            })
        .toList();
  }
}
