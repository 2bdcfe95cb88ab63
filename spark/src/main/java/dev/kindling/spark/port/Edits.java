package dev.kindling.spark.port;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Replacements within one text. None removes a comment, and all else stays as it is. */
final class Edits {
  /** Comments, and the literals in which their marks mean nothing. */
  private static final Pattern TOKENS =
      Pattern.compile(
          "(?<comment>//[^\\r"
              + "\\n"
              + "]*+(?:\\r"
              + "\\n"
              + "?|\\n"
              + ")?|/\\*.*?\\*/)|\"\"\"(?:\\\\.|[^\\\\])*?\"\"\"|\"(?:[^\"\\\\]++|\\\\.)*+\"|'(?:[^'\\\\]|\\\\.)*+'",
          Pattern.DOTALL);

  /** Puts text in place of that from the start up to the end. */
  record Edit(int start, int end, String text) {}

  private final String text;
  private final List<Edit> edits = new ArrayList<>();

  Edits(String text) {
    this.text = text;
  }

  /** Adds all of them, or none if one overlaps an earlier edit. */
  void add(Edit... together) {
    for (Edit edit : together) {
      if (edits.stream()
          .anyMatch(other -> edit.start() < other.end() && other.start() < edit.end())) {
        return;
      }
    }
    edits.addAll(List.of(together));
  }

  /** Removes a statement or an import, and its lines if they hold nothing else. */
  void removeLines(int start, int end) {
    int from = start - indentation(start).length();
    Matcher rest = Pattern.compile("[ \\t]*(\\r\\n?|\\n)").matcher(text).region(end, text.length());
    boolean alone =
        (from == 0 || "\r\n".indexOf(text.charAt(from - 1)) >= 0)
            && rest.lookingAt()
            && comments(start, end).isEmpty();
    add(alone ? new Edit(from, rest.end(), "") : new Edit(start, end, ""));
  }

  /** Returns what starts a line like the one at a position: its line end and its indentation. */
  String newLine(int position) {
    Matcher ending = Pattern.compile("\\r\\n?|\\n").matcher(text);
    return (ending.find(position) || ending.find(0) ? ending.group() : "\n")
        + indentation(position);
  }

  private String indentation(int position) {
    int from = position;
    while (from > 0 && " \t".indexOf(text.charAt(from - 1)) >= 0) {
      from--;
    }
    return text.substring(from, position);
  }

  private String comments(int start, int end) {
    StringBuilder kept = new StringBuilder();
    for (Matcher token = TOKENS.matcher(text).region(start, end); token.find(); ) {
      if (token.group("comment") != null) {
        kept.append(' ').append(token.group());
      }
    }
    return kept.toString();
  }

  String apply() {
    edits.sort(Comparator.comparingInt(Edit::start).thenComparingInt(Edit::end));
    StringBuilder result = new StringBuilder();
    int copied = 0;
    for (Edit edit : edits) {
      result
          .append(text, copied, edit.start())
          .append(edit.text())
          .append(comments(edit.start(), edit.end()));
      copied = edit.end();
    }
    return result.append(text, copied, text.length()).toString();
  }
}
