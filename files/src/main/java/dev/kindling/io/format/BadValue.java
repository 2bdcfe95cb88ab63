package dev.kindling.io.format;

import dev.kindling.util.Text;

/**
 * A value that cannot be read. The reader that catches it knows the file, the line and the column.
 */
final class BadValue extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final boolean ambiguous;

  private BadValue(String message, boolean ambiguous) {
    super(message, null, false, false);
    this.ambiguous = ambiguous;
  }

  static BadValue wrong(String message) {
    return new BadValue(message, false);
  }

  /**
   * A value with two readings. It is never skipped, since that would drop good rows by their
   * content.
   */
  static BadValue ambiguous(String message) {
    return new BadValue(message, true);
  }

  boolean isAmbiguous() {
    return ambiguous;
  }

  static String quote(String text) {
    return "'" + Text.clip(text, 80) + "'";
  }
}
