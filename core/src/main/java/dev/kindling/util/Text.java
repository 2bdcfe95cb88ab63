package dev.kindling.util;

import java.util.List;
import java.util.Locale;
import java.util.concurrent.ThreadLocalRandom;

/** Wording that messages share. */
public final class Text {
  private static final List<String> UNITS = List.of("KiB", "MiB", "GiB", "TiB");

  private Text() {}

  /** Returns a size such as {@code 1.5 MiB}. */
  public static String bytes(long count) {
    if (count < 1024) {
      return count + " B";
    }
    int unit = Math.min(UNITS.size(), (63 - Long.numberOfLeadingZeros(count)) / 10);
    return String.format(Locale.ROOT, "%.1f %s", count / Math.pow(1024, unit), UNITS.get(unit - 1));
  }

  /** Returns a count with its noun, such as {@code 1 task} or {@code 2 tasks}. */
  public static String count(long count, String noun) {
    return count + " " + noun + (count == 1 ? "" : "s");
  }

  /** Returns the text, cut short with a note if it is longer than the limit. */
  public static String clip(String text, int limit) {
    return text.length() <= limit
        ? text
        : text.substring(0, limit) + "... (" + (text.length() - limit) + " more characters)";
  }

  /** Returns letters and digits that no other call, in any process, is likely to return. */
  public static String uniqueName() {
    return Long.toString(ThreadLocalRandom.current().nextLong() >>> 1, 36);
  }
}
