package dev.kindling.objects.model;

import org.jspecify.annotations.Nullable;

/** Primitive values as a type code, which is the JVM's descriptor, and 64 bits. */
public final class Primitives {
  /** The code of anything that is not primitive. */
  public static final char REFERENCE = 'L';

  private Primitives() {}

  public static char codeOf(Class<?> type) {
    return type.isPrimitive() ? type.descriptorString().charAt(0) : REFERENCE;
  }

  /** Returns the bytes that a field takes, with compressed references. */
  public static int width(char code) {
    return switch (code) {
      case 'J', 'D' -> 8;
      case 'S', 'C' -> 2;
      case 'Z', 'B' -> 1;
      default -> 4;
    };
  }

  public static Object box(char code, long bits) {
    return switch (code) {
      case 'Z' -> (Object) (bits != 0);
      case 'B' -> (Object) (byte) bits;
      case 'S' -> (Object) (short) bits;
      case 'C' -> (Object) (char) bits;
      case 'I' -> (Object) (int) bits;
      case 'F' -> (Object) Float.intBitsToFloat((int) bits);
      case 'D' -> (Object) Double.longBitsToDouble(bits);
      default -> (Object) bits;
    };
  }

  public static long bits(@Nullable Object boxed) {
    if (boxed instanceof Double number) {
      return Double.doubleToRawLongBits(number);
    }
    if (boxed instanceof Float number) {
      return Float.floatToRawIntBits(number);
    }
    if (boxed instanceof Number number) {
      return number.longValue();
    }
    if (boxed instanceof Character character) {
      return character;
    }
    return Boolean.TRUE.equals(boxed) ? 1 : 0;
  }
}
