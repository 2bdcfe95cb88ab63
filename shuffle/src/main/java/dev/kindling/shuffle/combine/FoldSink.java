package dev.kindling.shuffle.combine;

import dev.kindling.core.Tuple2;
import dev.kindling.function.Function;
import dev.kindling.function.Function2;
import dev.kindling.fuse.Specializer;
import dev.kindling.lineage.Task;
import dev.kindling.util.Casts;
import java.lang.invoke.MethodHandles;
import org.jspecify.annotations.Nullable;

/** The hot method of {@link FoldTable}. A {@link Specializer} template. */
final class FoldSink extends FoldTable {
  private static final @Nullable Class<?> ADD = Specializer.fixedClass(MethodHandles.lookup(), 1);
  private static final @Nullable Class<?> MERGE = Specializer.fixedClass(MethodHandles.lookup(), 2);

  FoldSink(
      Function<Object, Object> start,
      Function2<Object, Object, Object> add,
      Function2<Object, Object, Object> merge,
      Task task,
      Integer level) {
    super(start, add, merge, task, level);
  }

  // Type tests and column calls are spelled out here, where each pipeline has its own profile.
  @Override
  public void accept(Tuple2<Object, Object> pair) throws Exception {
    if (overflow != null) {
      divert(overflow, pair);
      return;
    }
    Object key = pair._1;
    int id =
        key instanceof Long number
            ? index.findLong(number)
            : key instanceof Integer number ? index.findInt(number) : index.findObject(key);
    if (id < 0) {
      id = insert(id, key, takesCombiners ? pair._2 : start.call(pair._2));
    } else {
      Function2<Object, Object, Object> adding = add;
      Function2<Object, Object, Object> merging = merge;
      if (ADD != null && (adding.getClass() != ADD || merging.getClass() != MERGE)) {
        throw Specializer.unfit();
      }
      int state = states[id];
      Object open;
      if (state >>> 1 == epoch) {
        open = adding.call(Casts.to(cells.get(2 * id)), pair._2);
      } else {
        Object total =
            (state & 1) == 0
                ? cells.get(2 * id)
                : merging.call(Casts.to(cells.get(2 * id + 1)), Casts.to(cells.get(2 * id)));
        if (!cells.set(2 * id + 1, total)) {
          cells = cells.with(2 * id + 1, total);
        }
        states[id] = epoch << 1 | 1;
        open = takesCombiners ? pair._2 : start.call(pair._2);
      }
      if (!cells.set(2 * id, open)) {
        cells = cells.with(2 * id, open);
      }
    }
    if (--untilReview == 0) {
      review(id);
    }
  }
}
