package dev.kindling.shuffle.combine;

import dev.kindling.objects.codec.Input;
import dev.kindling.objects.codec.Output;
import dev.kindling.objects.codec.Shape;
import dev.kindling.shuffle.table.Column;
import java.util.List;

/**
 * Ints, longs and doubles as a kind and 64 bits. Where the kind is a constant, as in a template's
 * copy, each method here compiles to one of its branches.
 */
final class Unboxed {
  static final int NONE = 0;
  static final int INT = 1;
  static final int LONG = 2;
  static final int DOUBLE = 3;

  private Unboxed() {}

  /** Returns the kind of the keys (part 0) or the values (part 1) of pairs, if they have one. */
  static int kindOf(Shape pairs, int part) {
    return pairs.kind() != Shape.Kind.PAIR
        ? NONE
        : List.<Class<?>>of(Integer.class, Long.class, Double.class)
                .indexOf(pairs.parts().get(part).type())
            + 1;
  }

  /** Reads what the kind's codec wrote. */
  static long read(int kind, Input in) {
    return kind == INT ? in.readInt() : kind == LONG ? in.readCompactLong() : in.readLong();
  }

  /** Writes as the kind's codec would. */
  static void write(int kind, long bits, Output out) {
    if (kind == INT) {
      out.writeInt((int) bits);
    } else if (kind == LONG) {
      out.writeCompactLong(bits);
    } else {
      out.writeLong(bits);
    }
  }

  static Object box(int kind, long bits) {
    if (kind == INT) {
      return (int) bits;
    }
    return kind == LONG ? (Object) bits : (Object) Double.longBitsToDouble(bits);
  }

  static boolean holds(int kind, Column column) {
    return kind == INT
        ? column instanceof Column.Ints
        : kind == LONG ? column instanceof Column.Longs : column instanceof Column.Doubles;
  }

  /** Reads a column that {@link #holds} this kind. */
  static long get(int kind, Column column, int index) {
    return kind == INT
        ? ((Column.Ints) column).values[index]
        : kind == LONG
            ? ((Column.Longs) column).values[index]
            : Double.doubleToRawLongBits(((Column.Doubles) column).values[index]);
  }

  /** Writes to a column that {@link #holds} this kind. */
  static void set(int kind, Column column, int index, long bits) {
    if (kind == INT) {
      ((Column.Ints) column).values[index] = (int) bits;
    } else if (kind == LONG) {
      ((Column.Longs) column).values[index] = bits;
    } else {
      ((Column.Doubles) column).values[index] = Double.longBitsToDouble(bits);
    }
  }
}
