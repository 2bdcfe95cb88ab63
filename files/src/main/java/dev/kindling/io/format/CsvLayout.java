package dev.kindling.io.format;

import dev.kindling.io.FileAccess;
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
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What the start of a file says about all of it. Every task works it out for itself from the same
 * rows, so it does not depend on how the file is split.
 *
 * @param header the header's row, or null if the file has none
 * @param skippedLines the last line before the data
 * @param passedOver the rows above the header that were found to be titles or comments
 * @param sample the first rows of data
 */
record CsvLayout(
    char delimiter,
    @Nullable Row header,
    long skippedLines,
    List<String> columns,
    List<Row> passedOver,
    List<Row> sample) {
  private static final int SAMPLE_ROWS = 1000;
  private static final int SAMPLE_CHARACTERS = 1 << 18;

  /** A block of comments at the start counts for this fraction of its size. */
  private static final int COMMENT_DISCOUNT = 32;

  private static final Pattern SAVED_PART = Pattern.compile("part-\\d{5,}\\.csv(\\.\\w+)?");

  /**
   * Returns whether the file is named as {@link CsvWriter}'s are. Those begin with their header,
   * and quote whatever could be taken for something else.
   */
  static boolean isSavedPart(String path) {
    return SAVED_PART.matcher(FileAccess.nameOf(path)).matches();
  }

  /**
   * Returns whether the header was typed with a space after each delimiter, as the rows then are.
   */
  boolean isPadded() {
    return header != null && CsvHeader.isPadded(header);
  }

  /** The file as one delimiter cuts it, with the likeliest header, and how well that fits. */
  private record Reading(
      char delimiter, List<Row> rows, CsvHeader header, long misfits, @Nullable Refusal failure) {
    int width() {
      return header.index < rows.size() ? rows.get(header.index).width() : 0;
    }
  }

  /**
   * The first rows as one delimiter cuts them, and what stopped the reading if anything did.
   *
   * @param seen the usual delimiters that are in those rows
   */
  private record Sample(List<Row> rows, String seen, @Nullable Refusal failure) {}

  /**
   * Finds the layout. The wanted names, which may be none, are those of the type that rows become.
   */
  static CsvLayout of(FileSplit split, CsvFormat format, List<String> wanted, Task task)
      throws IOException {
    char declared = declaredDelimiter(split, format, task);
    int linesAbove = declared == CsvFormat.UNKNOWN ? 0 : 1;
    char known = format.delimiter() == CsvFormat.UNKNOWN ? declared : format.delimiter();
    List<Reading> readings = new ArrayList<>();
    String candidates = known == CsvFormat.UNKNOWN ? CsvFormat.DELIMITERS : String.valueOf(known);
    String seen = candidates;
    boolean triedAbsent = false;
    for (int i = 0; i < candidates.length(); i++) {
      char delimiter = candidates.charAt(i);
      // The delimiters that are not in the rows all read them alike.
      if (seen.indexOf(delimiter) >= 0 || !triedAbsent) {
        Sample sample = sample(split, format, task, delimiter, linesAbove);
        seen = i == 0 && sample.failure() == null ? sample.seen() : seen;
        triedAbsent |= seen.indexOf(delimiter) < 0;
        readings.add(judge(sample, delimiter, new CsvHeader(sample.rows(), split, format, wanted)));
      }
    }
    Reading best = best(readings, split, format);
    List<Row> rows = best.rows();
    int index = best.header().index;
    if (index >= rows.size() && best.failure() != null) {
      throw best.failure();
    }
    if (rows.isEmpty() || (!format.columns().isEmpty() && format.headerLine() == 0)) {
      long skipped = Math.max(linesAbove, format.headerLine());
      return new CsvLayout(best.delimiter(), null, skipped, format.columns(), List.of(), rows);
    }
    Row header = best.header().verified();
    return new CsvLayout(
        best.delimiter(),
        header,
        header.lastLine(),
        format.columns().isEmpty() ? names(header, format) : format.columns(),
        rows.subList(0, index),
        rows.subList(index + 1, rows.size()));
  }

  private static Reading best(List<Reading> readings, FileSplit split, CsvFormat format) {
    Comparator<Reading> better =
        Comparator.<Reading>comparingInt(reading -> -reading.header().named)
            .thenComparing(
                reading ->
                    !format.columns().isEmpty()
                        ? reading.width() != format.columns().size()
                        : reading.width() < 2)
            .thenComparingLong(reading -> reading.width() < 2 ? 0 : reading.misfits())
            .thenComparingInt(reading -> reading.width() < 2 ? 0 : reading.header().index);
    readings.sort(better);
    Reading best = readings.get(0);
    if (readings.size() > 1
        && readings.get(1).width() > 1
        && best.width() > 1
        && better.compare(best, readings.get(1)) == 0) {
      throw new Refusal(
          split.path()
              + ", line "
              + best.rows().get(best.header().index).line()
              + ": both '"
              + best.delimiter()
              + "' and '"
              + readings.get(1).delimiter()
              + "' could separate the cells. Say which does with CsvOptions.withDelimiter.");
    }
    return best;
  }

  /** Returns the delimiter that a first line such as {@code sep=;} names. */
  private static char declaredDelimiter(FileSplit split, CsvFormat format, Task task)
      throws IOException {
    try (Lines lines = split.whole().lines(task, format.decoding(), Setting.RECORD_SIZE)) {
      String first = lines.hasNext() && lines.length() < 16 ? lines.next() : "";
      return first.matches("(?i)sep=[^\"]") ? first.charAt(4) : CsvFormat.UNKNOWN;
    }
  }

  private static Sample sample(
      FileSplit split, CsvFormat format, Task task, char delimiter, int linesAbove)
      throws IOException {
    List<Row> rows = new ArrayList<>();
    StringBuilder seen = new StringBuilder();
    try (CsvRecords records = new CsvRecords(split.whole(), 0, format, delimiter, task)) {
      double count = 0;
      double size = 0;
      boolean inComments = true;
      boolean blank = true;
      while (count < SAMPLE_ROWS && (size < SAMPLE_CHARACTERS || count < 3)) {
        // Every task reads these rows, and so none of them a huge one that it can do without.
        boolean huge =
            !inComments
                && records.lines.hasNext()
                && records.lines.length() > 4 * Math.max(size, Lines.LARGE);
        Row row = huge ? null : records.next();
        if (row == null) {
          break;
        }
        blank &= row.width() == 0;
        if (row.width() > 0 && row.line() >= format.headerLine() && row.line() > linesAbove) {
          rows.add(row);
          inComments &= CsvHeader.isComment(row);
          double weight = inComments ? 1.0 / COMMENT_DISCOUNT : 1;
          count += weight;
          for (String cell : row.cells()) {
            size += weight * (cell.length() + 1);
            note(cell, seen);
          }
          if (!inComments) {
            records.lowerLimit(Lines.LARGE);
          }
          note(row.cells().size() > 1 ? String.valueOf(delimiter) : "", seen);
          // What follows a closing quote is in no cell, and may be any delimiter.
          note(row.malformed() >= 0 || !row.quoted().isEmpty() ? CsvFormat.DELIMITERS : "", seen);
        }
      }
      if (rows.isEmpty() && !blank && format.headerLine() > 0) {
        throw CsvHeader.noRowAt(split.path(), format.headerLine());
      }
    } catch (Refusal e) {
      // The delimiter may be the wrong one. If it is not, the task that gets here fails.
      return new Sample(rows, "", e);
    }
    return new Sample(rows, seen.toString(), null);
  }

  private static void note(String text, StringBuilder seen) {
    for (int i = 0; i < CsvFormat.DELIMITERS.length(); i++) {
      char delimiter = CsvFormat.DELIMITERS.charAt(i);
      if (text.indexOf(delimiter) >= 0 && seen.indexOf(String.valueOf(delimiter)) < 0) {
        seen.append(delimiter);
      }
    }
  }

  private static Reading judge(Sample sample, char delimiter, CsvHeader header) {
    List<Row> rows = sample.rows();
    long misfits = sample.failure() == null ? 0 : 1;
    for (Row row : rows.subList(header.index, rows.size())) {
      misfits += row.fits(rows.get(header.index).width()) && !hasStrayQuote(row) ? 0 : 1;
    }
    return new Reading(delimiter, rows, header, misfits, sample.failure());
  }

  private static boolean hasStrayQuote(Row row) {
    boolean stray = row.malformed() >= 0;
    for (int i = 0; i < row.cells().size() && !stray; i++) {
      stray = !row.quoted().get(i) && row.cells().get(i).indexOf('"') >= 0;
    }
    return stray;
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
