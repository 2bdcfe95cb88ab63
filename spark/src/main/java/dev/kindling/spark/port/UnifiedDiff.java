package dev.kindling.spark.port;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Shows how two texts differ, in the form that {@code patch} and {@code git apply} read. */
final class UnifiedDiff {
  private static final int CONTEXT = 3;

  /** A line that is kept, removed or added, and how many lines of each text come before it. */
  private record Line(char sign, String text, int before, int after) {}

  private UnifiedDiff() {}

  static String of(String name, String before, String after) {
    List<Line> lines = align(before.split("(?<=\n)", 0), after.split("(?<=\n)", 0));
    // A tab ends a name that has spaces.
    String end = name.contains(" ") ? "\t\n" : "\n";
    StringBuilder diff = new StringBuilder("--- a/" + name + end + "+++ b/" + name + end);
    int[] changed =
        IntStream.range(0, lines.size()).filter(i -> lines.get(i).sign() != ' ').toArray();
    for (int first = 0, last = 0; last < changed.length; last++) {
      if (last + 1 == changed.length || changed[last + 1] - changed[last] > 2 * CONTEXT + 1) {
        hunk(
            lines.subList(
                Math.max(0, changed[first] - CONTEXT),
                Math.min(lines.size(), changed[last] + CONTEXT + 1)),
            diff);
        first = last + 1;
      }
    }
    return diff.toString();
  }

  private static void hunk(List<Line> lines, StringBuilder diff) {
    diff.append("@@ -" + range(lines.get(0).before(), lines, '+'));
    diff.append(" +" + range(lines.get(0).after(), lines, '-') + " @@\n");
    for (Line line : lines) {
      diff.append(line.sign()).append(line.text());
      diff.append(line.text().endsWith("\n") ? "" : "\n\\ No newline at end of file\n");
    }
  }

  private static String range(int preceding, List<Line> lines, char absent) {
    long count = lines.stream().filter(line -> line.sign() != absent).count();
    return (count == 0 ? preceding : preceding + 1) + "," + count;
  }

  /** After a difference, goes on from the nearest pair of equal lines. Porting moves none. */
  private static List<Line> align(String[] before, String[] after) {
    List<Line> lines = new ArrayList<>();
    for (int i = 0, j = 0; i < before.length || j < after.length; ) {
      int[] next = nearestMatch(before, i, after, j);
      for (; i < next[0]; i++) {
        lines.add(new Line('-', before[i], i, j));
      }
      for (; j < next[1]; j++) {
        lines.add(new Line('+', after[j], i, j));
      }
      if (i < before.length) {
        lines.add(new Line(' ', before[i], i++, j++));
      }
    }
    return lines;
  }

  private static int[] nearestMatch(String[] before, int i, String[] after, int j) {
    for (int distance = 0; distance < before.length - i + after.length - j; distance++) {
      for (int x = i, y = j + distance; x < before.length && y >= j; x++, y--) {
        if (y < after.length && before[x].equals(after[y])) {
          return new int[] {x, y};
        }
      }
    }
    return new int[] {before.length, after.length};
  }
}
