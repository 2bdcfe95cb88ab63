package dev.kindling.io.format;

import dev.kindling.io.text.Lines;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import dev.kindling.util.Refusal;
import dev.kindling.util.Text;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Cuts lines into records and cells, as RFC 4180 says. Beyond that, spaces may stand around a
 * quoted cell, and a quote inside an unquoted one is text.
 *
 * <p>All that a line needs from those before it is whether it begins inside quotes. {@link
 * #endsQuoted} answers that by the same rules as {@link #next}, which is what lets tasks share a
 * file.
 */
final class CsvRecords {
  /**
   * One record, which begins on a line counted from 1.
   *
   * @param malformed the index of a cell that goes on after its closing quote, or -1
   */
  record Row(long line, long lastLine, List<String> cells, BitSet quoted, int malformed) {
    /** Returns the number of cells up to the last that holds anything: 0 for a blank row. */
    int width() {
      int width = cells.size();
      while (width > 0 && !quoted.get(width - 1) && cells.get(width - 1).isBlank()) {
        width--;
      }
      return width;
    }
  }

  /** The quotes of the many rows that have none. Nobody changes it. */
  private final BitSet unquoted = new BitSet(0);

  private final Lines lines;
  private final char delimiter;
  private final String path;
  private final long limit;
  private long line;
  private int expected = 8;

  CsvRecords(Lines lines, char delimiter, String path, long linesBefore, Settings settings) {
    this.lines = lines;
    this.delimiter = delimiter;
    this.path = path;
    this.line = linesBefore;
    this.limit = settings.get(Setting.RECORD_SIZE);
  }

  static boolean endsQuoted(String text, boolean beginsQuoted, char delimiter) {
    if (text.indexOf('"') < 0) {
      return beginsQuoted;
    }
    boolean quoted = beginsQuoted;
    int at = 0;
    while (true) {
      int open = quoted ? -1 : opening(text, at, delimiter);
      if (quoted || open >= 0) {
        at = closing(text, open + 1);
        if (at < 0) {
          return true;
        }
      }
      quoted = false;
      at = text.indexOf(delimiter, at) + 1;
      if (at == 0) {
        return false;
      }
    }
  }

  /** Returns the index of the quote that opens the cell at an index, or -1. */
  private static int opening(String text, int cell, char delimiter) {
    int at = cell;
    while (at < text.length() && text.charAt(at) == ' ' && delimiter != ' ') {
      at++;
    }
    return at < text.length() && text.charAt(at) == '"' ? at : -1;
  }

  private static int closing(String text, int from) {
    int at = text.indexOf('"', from);
    while (at >= 0 && at + 1 < text.length() && text.charAt(at + 1) == '"') {
      at = text.indexOf('"', at + 2);
    }
    return at;
  }

  /** Passes over the rest of a record that began before the split, inside quotes. */
  void skipOpenRecord() {
    for (boolean quoted = true; quoted && lines.hasNext(); line++) {
      quoted = endsQuoted(lines.next(), true, delimiter);
    }
  }

  /** Returns the next record that begins in the split, or null. */
  @Nullable Row next() {
    if (!lines.hasNext()) {
      return null;
    }
    String text = lines.next();
    long first = ++line;
    long size = text.length();
    List<String> cells = new ArrayList<>(expected);
    BitSet quoted = text.indexOf('"') < 0 ? unquoted : new BitSet();
    int malformed = -1;
    for (int at = 0; at <= text.length(); ) {
      int open = opening(text, at, delimiter);
      StringBuilder content = null;
      if (open >= 0) {
        content = new StringBuilder();
        int from = open + 1;
        int close;
        while ((close = closing(text, from)) < 0) {
          content.append(text.substring(from).replace("\"\"", "\"")).append(lines.ending());
          text = following(first, cells.size());
          from = 0;
          size += text.length() + 1;
          if (size > limit) {
            throw tooLarge(
                path,
                first,
                limit,
                "Look for an unclosed quote in column "
                    + (cells.size() + 1)
                    + ", or raise that setting.");
          }
        }
        content.append(text.substring(from, close).replace("\"\"", "\""));
        at = close + 1;
      }
      int end = text.indexOf(delimiter, at);
      String rest = text.substring(at, end < 0 ? text.length() : end);
      if (content != null) {
        quoted.set(cells.size());
        malformed = malformed < 0 && !rest.isBlank() ? cells.size() : malformed;
      }
      cells.add(content == null ? rest : content.toString());
      at += rest.length() + 1;
    }
    expected = Math.min(cells.size(), 1024);
    return new Row(first, line, cells, quoted, malformed);
  }

  private String following(long first, int cell) {
    String text = lines.following();
    if (text == null) {
      throw new Refusal(
          path
              + ", line "
              + first
              + ", column "
              + (cell + 1)
              + ": the quote that opens the cell is never closed. The file was cut short, or the"
              + " quote must be doubled inside a quoted cell.");
    }
    line++;
    return text;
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
