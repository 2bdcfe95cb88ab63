package dev.kindling.shuffle.combine;

import dev.kindling.fuse.Specializer;
import dev.kindling.lineage.Task;
import dev.kindling.objects.codec.PageCursor;
import dev.kindling.objects.codec.Shape;
import java.lang.invoke.MethodHandles;
import org.jspecify.annotations.Nullable;

/**
 * Feeds a {@link FoldTable} pages whose keys and values are both numbers, as counts and sums are,
 * without making an object for any record whose key the table has. {@link NumberPageLoop} has the
 * hot method.
 */
interface NumberPages {
  Specializer.Template<NumberPages> TEMPLATE =
      new Specializer.Template<>(MethodHandles.lookup(), NumberPageLoop.class);

  /** Takes the rest of the cursor's page. */
  void fold(PageCursor cursor) throws Exception;

  /** Returns the feeder for pages of this shape, or null if they hold anything else. */
  static @Nullable NumberPages of(Shape pairs, FoldTable table, Task task) {
    int key = Unboxed.kindOf(pairs, 0);
    int value = Unboxed.kindOf(pairs, 1);
    return key == Unboxed.NONE || key == Unboxed.DOUBLE || value == Unboxed.NONE
        ? null
        : task.specializer()
            .create(
                TEMPLATE,
                table.start,
                table.add,
                table.merge,
                new Specializer.Fixed(key),
                new Specializer.Fixed(value),
                table,
                task.cancellation());
  }
}
