package dev.kindling.objects.model;

import org.jspecify.annotations.Nullable;

/** The array inside a string, so that text is copied in bulk and not character by character. */
public final class StringBytes {
  private static final long VALUE = offsetOf("value", byte[].class);
  private static final long CODER = offsetOf("coder", byte.class);

  private StringBytes() {}

  private static long offsetOf(String name, Class<?> type) {
    FieldModel field = FieldModel.find(String.class, name);
    return field == null || field.type() != type ? -1 : field.offset();
  }

  /**
   * Returns the string's own array, which must not be changed, if that has one Latin-1 byte for
   * each character. Otherwise returns null.
   */
  public static byte @Nullable [] latin1(String text) {
    return VALUE >= 0 && CODER >= 0 && JvmAccess.getByte(text, CODER) == 0
        ? (byte[]) JvmAccess.get(text, VALUE)
        : null;
  }
}
