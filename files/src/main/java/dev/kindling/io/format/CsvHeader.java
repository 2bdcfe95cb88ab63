package dev.kindling.io.format;

import dev.kindling.io.format.CsvRecords.Row;
import dev.kindling.io.text.FileSplit;
import dev.kindling.util.Refusal;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds the header among a file's first rows. It picks the likeliest row, and {@link #verified}
 * refuses the file if a row above it could be a header or data, or if it could be a title or data
 * itself.
 */
final class CsvHeader {
  private static final int TITLE_ROWS = 30;

  /** How many rows show what a column holds. */
  private static final int WITNESSES = 50;

  private static final Pattern OTHER_DATA =
      Pattern.compile(
          "\\d\\d?:\\d\\d(:\\d\\d)?|[-+]?\\p{Sc}\\h?[\\d.,]+|[-+]?[\\d.,]+\\h?[%\\p{Sc}]");
  private static final Pattern YEAR = Pattern.compile("(19|20)\\d\\d");
  private static final Pattern NO_VALUE =
      Pattern.compile("(?i)[-\u2013\u2014?.]*|#?n/?a|nan|null|nil|none|unknown|missing|tbd|\\\\N");

  /** The header's index among the rows. */
  final int index;

  /** How many of the wanted names it has. */
  final int named;

  private final List<Row> rows;
  private final String path;
  private final CsvFormat format;
  private final boolean saved;

  /** How many rows at the start begin with {@code #}. */
  private final int comments;

  CsvHeader(List<Row> rows, FileSplit split, CsvFormat format, List<String> wanted) {
    this.rows = rows;
    this.path = split.path();
    this.format = format;
    this.saved = CsvLayout.isSavedPart(path);
    this.comments = saved ? 0 : (int) rows.stream().takeWhile(CsvHeader::isComment).count();
    Set<String> keys = wanted.stream().map(Names::key).collect(Collectors.toSet());
    boolean given = format.headerLine() > 0 || !format.columns().isEmpty();
    int candidates = Math.min(rows.size(), given ? 1 : comments + TITLE_ROWS);
    int best = 0;
    int most = 0;
    for (int tried = 0; tried < candidates && most < keys.size(); tried++) {
      // Comments are tried last, since one may repeat the names.
      int row = (tried + comments) % candidates;
      int count =
          (int)
              rows.get(row).cells().stream()
                  .map(Names::key)
                  .filter(keys::contains)
                  .distinct()
                  .count();
      if (count > most) {
        best = row;
        most = count;
      }
    }
    this.named = most;
    this.index = most > 0 || given || comments == rows.size() ? best : byShape(candidates);
  }

  /** Returns whether the first of some rows of data has words where the others have numbers. */
  static boolean beginsWithLabels(List<Row> data, FileSplit split, CsvFormat format) {
    return new CsvHeader(data, split, format, List.of()).contrast(0, 2) > 0;
  }

  static boolean isComment(Row row) {
    return !row.quoted().get(0) && row.cells().get(0).startsWith("#");
  }

  /** Returns whether a row begins with {@code # } or {@code ##}, as data hardly does. */
  private static boolean isProse(Row row) {
    return isComment(row) && row.cells().get(0).matches("(?s)#[#\\s].*");
  }

  static boolean isPadded(Row row) {
    return row.width() > 1
        && row.cells().subList(1, row.width()).stream().allMatch(cell -> cell.startsWith(" "))
        && row.quoted().isEmpty();
  }

  static boolean looksLikeData(String cell) {
    return cell.chars().anyMatch(Character::isDigit)
        ? Numbers.isNumber(cell) || Dates.isDate(cell) || OTHER_DATA.matcher(cell).matches()
        : cell.equalsIgnoreCase("true") || cell.equalsIgnoreCase("false");
  }

  /** Returns the first row that most rows below fit under. */
  private int byShape(int candidates) {
    int first =
        IntStream.range(comments, Math.min(candidates, rows.size() - 1))
            .filter(this::headsMost)
            .findFirst()
            .orElse(comments);
    if (first > comments
        || first == 0
        || (isProse(rows.get(first - 1)) && contrast(first, 1) > 0)) {
      return first;
    }
    // A header may begin with # too, and so may the rows below it.
    int header = first;
    while (header > 0 && rows.get(header - 1).width() == rows.get(first).cells().size()) {
      header--;
    }
    return header;
  }

  private boolean headsMost(int row) {
    return 2 * below(row).count() >= rows.size() - row - 1;
  }

  /** Returns the rows that fit under one. */
  private Stream<Row> below(int row) {
    int width = rows.get(row).width();
    return rows.subList(row + 1, rows.size()).stream().filter(later -> later.fits(width));
  }

  private String cell(int row, int column) {
    return rows.get(row).cells().get(column).strip();
  }

  private boolean isValue(String cell) {
    return !NO_VALUE.matcher(cell).matches() && !format.nullValues().contains(cell);
  }

  private boolean hasData(int row) {
    return rows.get(row).cells().stream().map(String::strip).anyMatch(CsvHeader::looksLikeData);
  }

  /** Returns whether a column has at least so many values below a row, all numbers or dates. */
  private boolean holdsData(int row, int column, int least) {
    int found = 0;
    for (int i = row + 1; i < rows.size() && i <= row + WITNESSES; i++) {
      if (rows.get(i).cells().size() >= rows.get(row).width() && isValue(cell(i, column))) {
        if (!looksLikeData(cell(i, column))) {
          return false;
        }
        found++;
      }
    }
    return found >= least;
  }

  /** Counts the columns in which a row of words stands over numbers or dates, as a header does. */
  private long contrast(int row, int least) {
    return hasData(row)
        ? 0
        : IntStream.range(0, rows.get(row).width())
            .filter(column -> isValue(cell(row, column)) && holdsData(row, column, least))
            .count();
  }

  /** Returns whether a blank line is above a row, in a file that has none after every row. */
  private boolean isSetApart(int row) {
    return hasGapAbove(row) && (row + 1 == rows.size() || !hasGapAbove(row + 1));
  }

  private boolean hasGapAbove(int row) {
    return rows.get(row - 1).lastLine() + 1 < rows.get(row).line();
  }

  /** Returns the header, if no other reading of the rows up to it is possible. */
  Row verified() {
    Row header = rows.get(index);
    if (format.headerLine() > 0 && header.line() != format.headerLine()) {
      throw noRowAt(path, format.headerLine());
    }
    if (format.headerLine() == 0) {
      if (named == 0) {
        requireNoData(header);
      }
      for (int row = 0; row < index; row++) {
        if (!canBePassedOver(row)) {
          throw unsure(
              header.line(),
              ": this may be the header, but line "
                  + rows.get(row).line()
                  + " above it could be a header or data too.");
        }
      }
      if (named == 0 && !saved) {
        requireNoTitle(header);
      }
    }
    if (header.malformed() >= 0) {
      throw new Refusal(
          path
              + ", line "
              + header.line()
              + ", column "
              + (header.malformed() + 1)
              + ": text follows a closing quote. Check the delimiter, and set it with"
              + " CsvOptions.withDelimiter.");
    }
    return header;
  }

  static Refusal noRowAt(String path, int line) {
    return new Refusal(
        path
            + ", line "
            + line
            + ": no row begins here. Check the line given to CsvOptions.withHeaderLine.");
  }

  private boolean canBePassedOver(int row) {
    Row above = rows.get(row);
    int width = rows.get(index).width();
    if (above.lastLine() > above.line() && (isComment(above) || above.width() > 1)) {
      // A stray quote may have swallowed the true header.
      return false;
    }
    if (isProse(above)
        || (isComment(above) && (above.width() == 1 ? width > 1 : !above.fits(width)))) {
      return true;
    }
    return named > 0 ? isNoData(row, width) : isTitle(row, width);
  }

  /** The header is known by its names, so a row above it only must not be data. */
  private boolean isNoData(int row, int width) {
    Row above = rows.get(row);
    boolean lone = above.width() == 1 && width > 1;
    return !above.fits(width)
        || (lone && (width > 2 || isSetApart(index)))
        || IntStream.range(0, width)
            .filter(column -> lone || isValue(cell(row, column)))
            .anyMatch(column -> !looksLikeData(cell(row, column)) && holdsData(index, column, 1));
  }

  /** Without names, only words over numbers show that the header is no row under the title. */
  private boolean isTitle(int row, int width) {
    if (rows.get(row).width() > 1) {
      // Two such rows could be a table of their own.
      return rows.subList(comments, index).stream().filter(each -> each.width() > 1).count() == 1
          && !rows.get(row).fits(width)
          && isSetApart(index)
          && contrast(index, 1) > 0;
    }
    long columns = contrast(index, 1);
    return columns > 1
        || (columns > 0 && (isSetApart(index) || (width > 2 && contrast(index, 2) > 0)));
  }

  private void requireNoData(Row header) {
    boolean years = isRunOfYears(header);
    for (int column = 0; column < header.width(); column++) {
      String cell = cell(index, column);
      if ((looksLikeData(cell) || (!cell.isEmpty() && format.nullValues().contains(cell)))
          && !(years && YEAR.matcher(cell).matches())
          && !isQuotedAsName(column)) {
        throw unsure(
            header.line(),
            ", column "
                + (column + 1)
                + ": "
                + BadValue.quote(cell)
                + " looks like data, not like a column's name.");
      }
    }
  }

  /** Years name columns if they count up or down in even steps, and have no years below them. */
  private boolean isRunOfYears(Row header) {
    int[] columns =
        IntStream.range(0, header.width())
            .filter(column -> YEAR.matcher(cell(index, column)).matches())
            .toArray();
    int[] years = IntStream.of(columns).map(i -> Integer.parseInt(cell(index, i))).toArray();
    return years.length > 1
        && IntStream.range(1, years.length)
            .map(i -> (years[i] - years[i - 1]) * Integer.signum(years[1] - years[0]))
            .allMatch(step -> step >= 1 && step <= 10)
        && below(index)
            .limit(1)
            .noneMatch(
                row ->
                    IntStream.of(columns)
                        .allMatch(i -> YEAR.matcher(row.cells().get(i).strip()).matches()));
  }

  /** Quotes mark a name only where they were not needed, and the values below go without. */
  private boolean isQuotedAsName(int column) {
    return rows.get(index).quoted().get(column)
        && (saved
            || (cell(index, column).indexOf(',') < 0
                && holdsData(index, column, 1)
                && below(index).noneMatch(row -> row.quoted().get(column))));
  }

  /** A title or a comment may happen to have as many cells as the rows. */
  private void requireNoTitle(Row header) {
    if (isComment(header)
        && (comments == rows.size()
            ? isProse(header)
            : !hasData(comments) || (isProse(header) && index + 1 < comments))) {
      throw unsure(header.line(), ": this may be the header, or a comment.");
    }
    for (int row = index + 1; row < Math.min(rows.size() - 1, index + TITLE_ROWS); row++) {
      if (couldBeTrueHeader(row)) {
        throw unsure(
            header.line(),
            ": this may be the header, or a title above that on line "
                + rows.get(row).line()
                + ".");
      }
    }
  }

  private boolean couldBeTrueHeader(int row) {
    Row header = rows.get(index);
    Row later = rows.get(row);
    boolean apart = isSetApart(row);
    if (!(apart || row <= index + 3)
        || later.width() != header.width()
        || later.cells().equals(header.cells())
        || !IntStream.range(0, later.width()).allMatch(column -> isValue(cell(row, column)))
        || hasData(row)) {
      return false;
    }
    return (row == index + 1 && (apart || (isPadded(header) && !isPadded(later))))
        || contrast(row, apart ? 1 : 2) > 0;
  }

  private Refusal unsure(long line, String doubt) {
    return new Refusal(
        path
            + ", line "
            + line
            + doubt
            + " Give the header's line with CsvOptions.withHeaderLine, or name the columns of a"
            + " file without one with CsvOptions.withColumns."
            + (comments > 0 ? " To leave comments out, use CsvOptions.withComments." : ""));
  }
}
