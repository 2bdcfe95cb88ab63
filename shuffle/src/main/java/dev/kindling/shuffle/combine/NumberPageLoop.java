package dev.kindling.shuffle.combine;

import dev.kindling.core.Tuple2;
import dev.kindling.function.Function;
import dev.kindling.function.Function2;
import dev.kindling.fuse.Specializer;
import dev.kindling.lineage.Cancellation;
import dev.kindling.objects.codec.Input;
import dev.kindling.objects.codec.LookingAhead;
import dev.kindling.objects.codec.PageCursor;
import java.lang.invoke.MethodHandles;
import org.jspecify.annotations.Nullable;

/**
 * The hot method of {@link NumberPages}: what {@link FoldSink} does for a known key, ordered so
 * that nothing can deoptimize while a box exists, which lets the JIT drop them all. A {@link
 * Specializer} template.
 */
final class NumberPageLoop implements NumberPages {
  private static final @Nullable Class<?> START = Specializer.fixedClass(MethodHandles.lookup(), 0);
  private static final @Nullable Class<?> ADD = Specializer.fixedClass(MethodHandles.lookup(), 1);
  private static final @Nullable Class<?> MERGE = Specializer.fixedClass(MethodHandles.lookup(), 2);
  private static final int KEY = Specializer.fixedValue(MethodHandles.lookup(), 3);
  private static final int VALUE = Specializer.fixedValue(MethodHandles.lookup(), 4);

  private final Function<Object, Object> start;
  private final Function2<Object, Object, Object> add;
  private final Function2<Object, Object, Object> merge;
  private final int keyKind;
  private final int valueKind;
  private final FoldTable table;
  private final Cancellation cancellation;
  private final long[] keys = new long[LookingAhead.BATCH];
  private final long[] values = new long[LookingAhead.BATCH];

  NumberPageLoop(
      Function<Object, Object> start,
      Function2<Object, Object, Object> add,
      Function2<Object, Object, Object> merge,
      Specializer.Fixed key,
      Specializer.Fixed value,
      FoldTable table,
      Cancellation cancellation) {
    this.start = start;
    this.add = add;
    this.merge = merge;
    this.keyKind = key.value();
    this.valueKind = value.value();
    this.table = table;
    this.cancellation = cancellation;
  }

  @Override
  public void fold(PageCursor cursor) throws Exception {
    Input in = cursor.input();
    while (cursor.hasNext()) {
      cancellation.check();
      int count = 0;
      for (; count < keys.length && cursor.hasNext(); count++) {
        keys[count] = Unboxed.read(KEY != 0 ? KEY : keyKind, in);
        values[count] = Unboxed.read(VALUE != 0 ? VALUE : valueKind, in);
      }
      if (table.index.isLarge()) {
        table.prefetch(table.index.prefetch(keys, count), count);
      }
      for (int i = 0; i < count; i++) {
        fold(keys[i], values[i]);
      }
    }
  }

  private void fold(long key, long value) throws Exception {
    int ofKey = KEY != 0 ? KEY : keyKind;
    int kind = VALUE != 0 ? VALUE : valueKind;
    int id = ofKey == Unboxed.INT ? table.index.findInt((int) key) : table.index.findLong(key);
    if (id < 0 || !Unboxed.holds(kind, table.cells)) {
      table.accept(new Tuple2<>(Unboxed.box(ofKey, key), Unboxed.box(kind, value)));
      return;
    }
    long open = Unboxed.get(kind, table.cells, 2 * id);
    if (table.states[id] >>> 1 == table.epoch) {
      Function2<Object, Object, Object> adding = add;
      if (ADD != null && adding.getClass() != ADD) {
        throw Specializer.unfit();
      }
      store(2 * id, adding.call(Unboxed.box(kind, open), Unboxed.box(kind, value)));
    } else {
      beginEpoch(id, open, value);
    }
    if (--table.untilReview == 0) {
      table.review(id);
    }
  }

  private void beginEpoch(int id, long open, long value) throws Exception {
    int kind = VALUE != 0 ? VALUE : valueKind;
    Function<Object, Object> starting = start;
    Function2<Object, Object, Object> merging = merge;
    if (START != null && (starting.getClass() != START || merging.getClass() != MERGE)) {
      throw Specializer.unfit();
    }
    if ((table.states[id] & 1) == 0) {
      storeBits(2 * id + 1, open);
    } else {
      long total = Unboxed.get(kind, table.cells, 2 * id + 1);
      store(2 * id + 1, merging.call(Unboxed.box(kind, total), Unboxed.box(kind, open)));
    }
    table.states[id] = table.epoch << 1 | 1;
    if (table.takesCombiners) {
      storeBits(2 * id, value);
    } else {
      store(2 * id, starting.call(Unboxed.box(kind, value)));
    }
  }

  private void store(int cell, Object result) {
    int kind = VALUE != 0 ? VALUE : valueKind;
    if (kind == Unboxed.INT && result instanceof Integer number) {
      storeBits(cell, number);
    } else if (kind == Unboxed.LONG && result instanceof Long number) {
      storeBits(cell, number);
    } else if (kind == Unboxed.DOUBLE && result instanceof Double number) {
      storeBits(cell, Double.doubleToRawLongBits(number));
    } else {
      table.cells = table.cells.put(cell, result);
    }
  }

  private void storeBits(int cell, long bits) {
    int kind = VALUE != 0 ? VALUE : valueKind;
    if (Unboxed.holds(kind, table.cells)) {
      Unboxed.set(kind, table.cells, cell, bits);
    } else {
      table.cells = table.cells.put(cell, Unboxed.box(kind, bits));
    }
  }
}
