package dev.kindling.io.format;

/**
 * Matches names as people spell them: {@code First Name}, {@code first_name} and {@code firstName}
 * are one.
 */
public final class Names {
  public static final int NONE = -1;
  public static final int SEVERAL = -2;

  private Names() {}

  /** Returns the index of the exact name, or else of the only similar one. */
  public static int find(String[] names, String wanted) {
    for (int i = 0; i < names.length; i++) {
      if (names[i].equals(wanted)) {
        return i;
      }
    }
    int found = NONE;
    for (int i = 0; i < names.length; i++) {
      if (similar(names[i], wanted)) {
        found = found == NONE ? i : SEVERAL;
      }
    }
    return found;
  }

  /** Allocates nothing, since a row may be asked for a cell by a similar name. */
  static boolean similar(String first, String second) {
    int i = skip(first, 0);
    int j = skip(second, 0);
    while (i < first.length()
        && j < second.length()
        && first.regionMatches(true, i, second, j, 1)) {
      i = skip(first, i + 1);
      j = skip(second, j + 1);
    }
    return i == first.length() && j == second.length();
  }

  private static int skip(String name, int from) {
    int at = from;
    while (at < name.length() && " _-.\t\r\n\u00A0\uFEFF".indexOf(name.charAt(at)) >= 0) {
      at++;
    }
    return at;
  }
}
