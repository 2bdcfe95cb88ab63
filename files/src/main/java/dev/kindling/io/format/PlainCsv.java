package dev.kindling.io.format;

import dev.kindling.io.text.Lines;
import dev.kindling.io.text.Words;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The fast path of CSV: reads a row straight from the bytes of its line. It takes only a row that
 * is plainly well-formed, and gives what the general path would. Any other it leaves unread, so
 * that the general path alone decides what is a bad row, and says why.
 */
final class PlainCsv<T> {
  /**
   * What rows become.
   *
   * @param cells by column, with null for one that is left out
   * @param slots for each column, the index of its value among those that the maker gets
   */
  record Target<T>(@Nullable Cell[] cells, int[] slots, Maker<T> maker) {}

  /** Makes a row of its values, or returns null to leave it unread. */
  interface Maker<T> {
    @Nullable T make(@Nullable Object[] values);
  }

  private final CsvRecords records;
  private final Lines lines;
  private final CsvTable table;
  private final Charset charset;
  private final @Nullable Cell[] cells;
  private final int[] slots;
  private final int slotCount;
  private final Maker<T> maker;
  private final @Nullable PlainCell[] shortcuts;
  private final int delimiter;

  /** Bytes that begin a quoted cell and perhaps a comment, or a number that no byte is. */
  private final int quote;

  private final int comment;

  /** The first column's initial in lower case, or -1 if it is not plain ASCII. */
  private final int initial;

  PlainCsv(CsvRecords records, CsvTable table, Target<T> target) {
    this.records = records;
    this.lines = records.lines;
    this.table = table;
    this.charset = lines.charset();
    this.cells = target.cells();
    this.slots = target.slots();
    this.slotCount = (int) Arrays.stream(slots).filter(slot -> slot >= 0).count();
    this.maker = target.maker();
    this.shortcuts = new PlainCell[cells.length];
    for (int column = 0; column < cells.length; column++) {
      Cell cell = cells[column];
      shortcuts[column] = cell == null ? null : new PlainCell(cell, table.format, charset);
    }
    CsvSyntax syntax = table.format.syntax(table.layout.delimiter());
    this.delimiter = syntax.delimiter();
    this.quote = syntax.quotes() ? '"' : 256;
    this.comment = syntax.comment() == null ? 256 : syntax.comment().getBytes(charset)[0];
    String name = table.firstName();
    this.initial = name.isEmpty() || name.charAt(0) > 127 ? -1 : name.charAt(0) | 32;
  }

  static boolean suits(char delimiter) {
    return delimiter < 128;
  }

  /** Returns the next row, or null if it is left to the general path or there is none. */
  @Nullable T next() {
    if (records.line() < table.layout.skippedLines() || !lines.isBuffered()) {
      return null;
    }
    try {
      return row(lines.buffer(), lines.position());
    } catch (BadValue | IOException badRow) {
      return null;
    }
  }

  private @Nullable T row(byte[] bytes, int start) throws IOException {
    if (bytes[start] == comment) {
      return null;
    }
    // A new array is cheaper than one that is kept: G1 fences each store into an old object.
    @Nullable Object[] values = new Object[slotCount];
    boolean filled = false;
    int at = start;
    for (int column = 0; ; column++) {
      boolean quoted = bytes[at] == quote;
      int from = quoted ? at + 1 : at;
      int to = quoted ? closing(bytes, from) : find(bytes, from, delimiter);
      if (to < 0
          || (bytes[at] == ' ' && opensQuote(bytes, at, to))
          || (column == 0 && mayRepeatHeader(bytes, from, to, quoted))
          || !cell(column, bytes, from, to, quoted, values)) {
        return null;
      }
      // In UTF-8, the spaces beyond ASCII all begin with one of three bytes.
      filled |= quoted || (to > from && (bytes[from] & 255) > ' ' && (bytes[from] & 252) != 224);
      at = quoted ? to + 1 : to;
      if (column == cells.length - 1) {
        break;
      }
      if (bytes[at++] != delimiter) {
        return null;
      }
    }
    while (bytes[at] == delimiter) {
      at++;
    }
    int next = filled ? lines.after(at) : -1;
    T row = next < 0 ? null : maker.make(values);
    if (row != null) {
      records.moveTo(next);
    }
    return row;
  }

  /** Returns the index of the wanted byte or the line end that follows. */
  private static int find(byte[] bytes, int from, int wanted) {
    int at = from;
    while (true) {
      long word = Words.at(bytes, at);
      long found = Words.equal(word, wanted) | Words.below(word, '\r' + 1);
      if (found == 0) {
        at += Long.BYTES;
      } else {
        at += Words.first(found);
        if (bytes[at] == wanted || bytes[at] == '\n' || bytes[at] == '\r') {
          return at;
        }
        at++;
      }
    }
  }

  /** Returns the index of the closing quote, or -1 if it is not on this line. */
  private static int closing(byte[] bytes, int from) {
    int at = find(bytes, from, '"');
    while (bytes[at] == '"' && bytes[at + 1] == '"') {
      at = find(bytes, at + 2, '"');
    }
    return bytes[at] == '"' ? at : -1;
  }

  private boolean opensQuote(byte[] bytes, int from, int to) {
    int at = from;
    while (at < to && bytes[at] == ' ') {
      at++;
    }
    return at < to && bytes[at] == quote;
  }

  private boolean mayRepeatHeader(byte[] bytes, int from, int to, boolean quoted) {
    if (from < to && bytes[from] > '"' && initial >= 0 && (bytes[from] | 32) != initial) {
      return false;
    }
    return table.isFirstName(decode(bytes, from, to, quoted));
  }

  private boolean cell(
      int column, byte[] bytes, int from, int to, boolean quoted, @Nullable Object[] values)
      throws IOException {
    PlainCell shortcut = shortcuts[column];
    Object value = shortcut == null ? null : shortcut.read(bytes, from, to);
    if (value == null) {
      return cellAsText(column, bytes, from, to, quoted, values);
    }
    values[slots[column]] = value;
    return true;
  }

  private boolean cellAsText(
      int column, byte[] bytes, int from, int to, boolean quoted, @Nullable Object[] values)
      throws IOException {
    boolean wanted = slots[column] >= 0;
    if (!wanted && isAscii(bytes, from, to)) {
      return true;
    }
    String raw = decode(bytes, from, to, quoted);
    if (raw.indexOf('\uFFFD') >= 0) {
      return false;
    }
    if (wanted) {
      String text = table.text(raw, quoted);
      Cell cell = cells[column];
      values[slots[column]] = cell == null ? text : cell.value(text);
    }
    return true;
  }

  private static boolean isAscii(byte[] bytes, int from, int to) {
    int all = 0;
    for (int at = from; at < to; at++) {
      all |= bytes[at];
    }
    return all >= 0;
  }

  private String decode(byte[] bytes, int from, int to, boolean quoted) {
    String text = new String(bytes, from, to - from, charset);
    return quoted && text.indexOf('"') >= 0 ? text.replace("\"\"", "\"") : text;
  }
}
