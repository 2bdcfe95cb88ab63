package dev.kindling.shuffle;

import dev.kindling.codec.Input;
import dev.kindling.codec.PageCursor;
import dev.kindling.codec.Shape;
import dev.kindling.fuse.Specializer;
import dev.kindling.lineage.Task;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Feeds a {@link FoldTable} pages whose keys and values are both numbers, as counts and sums are,
 * without making an object for any record whose key the table has. {@link NumberPageLoop} has the
 * hot method.
 */
interface NumberPages {
  int INT = 1;
  int LONG = 2;
  int DOUBLE = 3;

  /** Takes the rest of the cursor's page. */
  void fold(PageCursor cursor) throws Exception;

  /** Returns the feeder for pages of this shape, or null if they hold anything else. */
  static @Nullable NumberPages of(Shape pairs, FoldTable table, Task task) {
    int key = pairs.kind() == Shape.Kind.PAIR ? kindOf(pairs.parts().get(0)) : 0;
    int value = key == INT || key == LONG ? kindOf(pairs.parts().get(1)) : 0;
    return value == 0
        ? null
        : task.specializer()
            .create(
                Templates.NUMBER_PAGES,
                table.start,
                table.add,
                table.merge,
                new Specializer.Fixed(key),
                new Specializer.Fixed(value),
                table,
                task.cancellation());
  }

  private static int kindOf(Shape shape) {
    return List.<Class<?>>of(Integer.class, Long.class, Double.class).indexOf(shape.type()) + 1;
  }

  static long read(int kind, Input in) {
    return kind == INT ? in.readInt() : kind == LONG ? in.readCompactLong() : in.readLong();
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
}
