package dev.kindling.io.format;

import java.util.HashMap;
import java.util.Map;

/**
 * An index of names that matches them as people spell them: {@code First Name}, {@code first_name}
 * and {@code firstName} are one. Any thread may use it.
 */
public final class Names {
  public static final int NONE = -1;
  public static final int SEVERAL = -2;

  private final String[] names;
  private final Map<String, Integer> exact = new HashMap<>();
  private final Map<String, Integer> similar = new HashMap<>();

  /** Keeps the array. */
  public Names(String[] names) {
    this.names = names;
    for (int i = 0; i < names.length; i++) {
      exact.putIfAbsent(names[i], i);
      similar.merge(key(names[i]), i, (first, second) -> SEVERAL);
    }
  }

  public String[] array() {
    return names;
  }

  /** Returns the first index of the exact name, or else that of the only similar one. */
  public int find(String wanted) {
    Integer index = exact.get(wanted);
    return index != null ? index : similar.getOrDefault(key(wanted), NONE);
  }

  static boolean similar(String first, String second) {
    return key(first).equals(key(second));
  }

  /** Returns what similar names have in common. */
  static String key(String name) {
    char[] key = new char[name.length()];
    int length = 0;
    for (int i = 0; i < name.length(); i++) {
      char next = name.charAt(i);
      if (next >= 'a' && next <= 'z') {
        key[length++] = next;
      } else if (" _-.\t\r\n\u00A0\uFEFF".indexOf(next) < 0) {
        key[length++] = Character.toLowerCase(Character.toUpperCase(next));
      }
    }
    return new String(key, 0, length);
  }
}
