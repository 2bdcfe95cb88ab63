package dev.kindling.io.format;

import org.jspecify.annotations.Nullable;

/**
 * Where cells begin and end, as RFC 4180 says. Beyond that, spaces may stand around a quoted cell,
 * and a quote inside an unquoted one is text.
 *
 * <p>All that a line needs from those before it is whether it begins inside quotes. {@link
 * #endsQuoted} answers that by the rules that cut the cells, which is what lets tasks share a file.
 *
 * @param quotes whether a quote can open a cell
 * @param comment what the lines to leave out begin with
 */
record CsvSyntax(char delimiter, boolean quotes, @Nullable String comment) {
  boolean isComment(String line) {
    return comment != null && line.startsWith(comment);
  }

  boolean endsQuoted(String line, boolean beginsQuoted) {
    if (line.indexOf('"') < 0 || (!beginsQuoted && isComment(line))) {
      return beginsQuoted;
    }
    boolean quoted = beginsQuoted;
    int at = 0;
    while (true) {
      int open = quoted ? -1 : opening(line, at);
      if (quoted || open >= 0) {
        at = closing(line, open + 1);
        if (at < 0) {
          return true;
        }
      }
      quoted = false;
      at = line.indexOf(delimiter, at) + 1;
      if (at == 0) {
        return false;
      }
    }
  }

  /** Returns the index of the quote that opens the cell at an index, or -1. */
  int opening(String line, int cell) {
    int at = cell;
    while (at < line.length() && line.charAt(at) == ' ' && delimiter != ' ') {
      at++;
    }
    return quotes && at < line.length() && line.charAt(at) == '"' ? at : -1;
  }

  static int closing(String line, int from) {
    int at = line.indexOf('"', from);
    while (at >= 0 && at + 1 < line.length() && line.charAt(at + 1) == '"') {
      at = line.indexOf('"', at + 2);
    }
    return at;
  }
}
