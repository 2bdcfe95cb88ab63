package dev.kindling.io.format;

import dev.kindling.io.text.FileSplit;
import dev.kindling.io.text.Lines;
import dev.kindling.lineage.Task;
import dev.kindling.settings.Setting;
import dev.kindling.util.Refusal;
import dev.kindling.util.Text;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Cuts the lines of a split into records and cells. */
final class CsvRecords implements Closeable {
  /**
   * One record, which begins on a line counted from 1.
   *
   * @param width the number of cells up to the last that holds anything: 0 for a blank row
   * @param malformed the index of a cell that goes on after its closing quote, or -1
   */
  record Row(
      long line, long lastLine, List<String> cells, int width, BitSet quoted, int malformed) {
    /** Returns whether the row has a cell for each of so many columns, and nothing beyond them. */
    boolean fits(int columns) {
      return cells.size() >= columns && width <= columns;
    }
  }

  final Lines lines;

  /** The quotes of the many rows that have none. Nobody changes it. */
  private final BitSet unquoted = new BitSet(0);

  private final CsvSyntax syntax;
  private final String path;
  private long limit;
  private long line;
  private int expected = 8;

  /** The characters of the record that is being read, so far. */
  private long size;

  CsvRecords(FileSplit split, long linesBefore, CsvFormat format, char delimiter, Task task)
      throws IOException {
    this.lines = split.lines(task, format.decoding(), Setting.RECORD_SIZE);
    this.syntax = format.syntax(delimiter);
    this.path = split.path();
    this.line = linesBefore;
    this.limit = task.settings().get(Setting.RECORD_SIZE);
  }

  /** Refuses the following records already at this size, if they span lines. */
  void lowerLimit(long characters) {
    limit = Math.min(limit, characters);
  }

  /** Returns the number of the last line that was read. */
  long line() {
    return line;
  }

  /** Moves past a line that was read from the buffer of {@link #lines}, to the next one's index. */
  void moveTo(int next) {
    lines.moveTo(next);
    line++;
  }

  /** Passes over the rest of a record that began before the split, inside quotes. */
  void skipOpenRecord() {
    for (boolean quoted = true; quoted && lines.hasNext(); line++) {
      quoted = syntax.endsQuoted(lines.next(), true);
    }
  }

  /** Returns the next record that begins in the split, or null. A comment is a blank row. */
  @Nullable Row next() {
    if (!lines.hasNext()) {
      return null;
    }
    String text = lines.next();
    long first = ++line;
    size = text.length();
    try {
      return cut(syntax.isComment(text) ? "" : text, first);
    } catch (OutOfMemoryError e) {
      if (size < Lines.LARGE) {
        throw e;
      }
      throw Lines.beyondHeap(path + ", line " + first + ": the record", Setting.RECORD_SIZE);
    }
  }

  private Row cut(String firstLine, long first) {
    String text = firstLine;
    List<String> cells = new ArrayList<>(expected);
    BitSet quoted = text.indexOf('"') < 0 ? unquoted : new BitSet();
    int malformed = -1;
    for (int at = 0; at <= text.length(); ) {
      int open = syntax.opening(text, at);
      String content = null;
      if (open >= 0) {
        int close = CsvSyntax.closing(text, open + 1);
        if (close >= 0) {
          content = text.substring(open + 1, close);
        } else {
          StringBuilder tall = new StringBuilder().append(text, open + 1, text.length());
          do {
            tall.append(lines.ending());
            text = following(first, cells.size());
            close = CsvSyntax.closing(text, 0);
            tall.append(text, 0, close < 0 ? text.length() : close);
          } while (close < 0);
          content = tall.toString();
        }
        at = close + 1;
      }
      int end = text.indexOf(syntax.delimiter(), at);
      String rest = text.substring(at, end < 0 ? text.length() : end);
      if (content != null) {
        quoted.set(cells.size());
        malformed = malformed < 0 && !rest.isBlank() ? cells.size() : malformed;
      }
      cells.add(content == null ? rest : content.replace("\"\"", "\""));
      at += rest.length() + 1;
    }
    expected = Math.min(cells.size(), 1024);
    int width = cells.size();
    while (width > 0 && !quoted.get(width - 1) && cells.get(width - 1).isBlank()) {
      width--;
    }
    return new Row(first, line, cells, width, quoted, malformed);
  }

  /** Returns the next line of a quoted cell. */
  private String following(long first, int cell) {
    String text = within(lines.following(), size, first, cell);
    line++;
    boolean wasSmall = size < Lines.LARGE;
    size += text.length() + 1;
    Lines ahead =
        wasSmall && size >= Lines.LARGE && syntax.endsQuoted(text, true) ? lines.scout() : null;
    // If the quote is never closed, that is found here, without keeping what it would swallow.
    for (long length = size; ahead != null; ) {
      String later = within(ahead.following(), length, first, cell);
      length += later.length() + 1;
      ahead = syntax.endsQuoted(later, true) ? ahead : null;
    }
    return text;
  }

  /** Returns a line that a quoted cell goes on with, if there is one and the limit has room. */
  private String within(@Nullable String text, long sizeBefore, long first, int cell) {
    if (text == null) {
      throw new Refusal(
          path
              + ", line "
              + first
              + ", column "
              + (cell + 1)
              + ": the quote that opens the cell is never closed. The file was cut short, or the"
              + " quote must be doubled inside a quoted cell. If quotes are only text here, use"
              + " CsvOptions.withoutQuotes.");
    }
    if (sizeBefore + text.length() + 1 > limit) {
      throw tooLarge(
          path,
          first,
          limit,
          "Look for an unclosed quote in column " + (cell + 1) + ", or raise that setting.");
    }
    return text;
  }

  @Override
  public void close() throws IOException {
    lines.close();
  }

  static Refusal tooLarge(String path, long line, long limit, String advice) {
    return new Refusal(
        path
            + ", line "
            + line
            + ": the record is larger than the "
            + Text.bytes(limit)
            + " that "
            + Setting.RECORD_SIZE
            + " allows. "
            + advice);
  }
}
