package dev.kindling.shuffle.combine;

import dev.kindling.core.Partitioner;
import dev.kindling.function.Function2;
import dev.kindling.fuse.Specializer;
import dev.kindling.objects.codec.LookingAhead;
import dev.kindling.objects.codec.Output;
import dev.kindling.objects.codec.RecordWriter;
import dev.kindling.objects.codec.Shape;
import dev.kindling.shuffle.table.Column;
import dev.kindling.shuffle.table.KeyIndex;
import dev.kindling.shuffle.write.PartitionedWriter;
import dev.kindling.util.Casts;
import java.lang.invoke.MethodHandles;
import org.jspecify.annotations.Nullable;

/**
 * The hot methods of {@link PairBatch}: the commonest cases of {@link MapSideFold#fold}, ordered so
 * that the JIT can drop every box. A {@link Specializer} template.
 */
final class PairBatchLoop extends PairBatch {
  private static final @Nullable Class<?> ADD = Specializer.fixedClass(MethodHandles.lookup(), 0);
  private static final @Nullable Class<?> PARTITIONER =
      Specializer.fixedClass(MethodHandles.lookup(), 1);
  private static final int KEY = Specializer.fixedValue(MethodHandles.lookup(), 2);
  private static final int VALUE = Specializer.fixedValue(MethodHandles.lookup(), 3);

  private final Function2<Object, Object, Object> add;
  private final Partitioner partitioner;
  private final MapSideFold fold;
  private final int[] ids = new int[LookingAhead.BATCH];

  /** The shape of these pairs, once the writer has been seen to have it. */
  private @Nullable Shape written;

  PairBatchLoop(
      Function2<Object, Object, Object> add,
      Partitioner partitioner,
      Specializer.Fixed key,
      Specializer.Fixed value,
      MapSideFold fold) {
    super(key.value(), value.value());
    this.add = add;
    this.partitioner = partitioner;
    this.fold = fold;
  }

  @Override
  void flush() throws Exception {
    int size = count;
    count = 0;
    if (!fold.aside) {
      combine(size);
    } else if (fold.untilReview > size && writerTakesBits()) {
      route(size);
    } else {
      for (int i = 0; i < size; i++) {
        foldBoxed(i);
      }
    }
    if (keyKind == TEXT) {
      // A new array is young, so storing into it costs the collector nothing.
      texts = new String[LookingAhead.BATCH];
    }
  }

  private void foldBoxed(int at) throws Exception {
    int ofKey = KEY != 0 ? KEY : keyKind;
    fold.fold(
        ofKey == TEXT ? texts[at] : Unboxed.box(ofKey, numbers[at]),
        Unboxed.box(VALUE != 0 ? VALUE : valueKind, values[at]));
  }

  private void combine(int size) throws Exception {
    int ofKey = KEY != 0 ? KEY : keyKind;
    int kind = VALUE != 0 ? VALUE : valueKind;
    KeyIndex index = fold.index;
    if (ofKey == TEXT) {
      index.findAll(texts, size, ids);
    } else {
      index.findAll(numbers, ofKey == Unboxed.INT, size, ids);
    }

    for (int i = 0; i < size; i++) {
      // A review may have put the table away, and with it the numbers that were found.
      if (ids[i] < 0 || fold.index != index) {
        foldBoxed(i);
      } else {
        if (Unboxed.holds(kind, fold.combiners)) {
          add(ids[i], values[i]);
        } else {
          addToObject(ids[i], values[i]);
        }
        if (--fold.untilReview == 0) {
          fold.review(ids[i]);
        }
      }
    }
  }

  private void addToObject(int id, long value) throws Exception {
    Column combiners = fold.combiners;
    Object sum =
        add.call(Casts.to(combiners.get(id)), Unboxed.box(VALUE != 0 ? VALUE : valueKind, value));
    if (!combiners.set(id, sum)) {
      fold.combiners = combiners.with(id, sum);
    }
  }

  private void add(int id, long value) throws Exception {
    int kind = VALUE != 0 ? VALUE : valueKind;
    Column combiners = fold.combiners;
    long combiner = Unboxed.get(kind, combiners, id);
    Function2<Object, Object, Object> adding = add;
    if (ADD != null && adding.getClass() != ADD) {
      throw Specializer.unfit();
    }
    Object sum = adding.call(Unboxed.box(kind, combiner), Unboxed.box(kind, value));
    if (kind == Unboxed.INT && sum instanceof Integer number) {
      Unboxed.set(kind, combiners, id, number);
    } else if (kind == Unboxed.LONG && sum instanceof Long number) {
      Unboxed.set(kind, combiners, id, number);
    } else if (kind == Unboxed.DOUBLE && sum instanceof Double number) {
      Unboxed.set(kind, combiners, id, Double.doubleToRawLongBits(number));
    } else {
      fold.combiners = combiners.put(id, sum);
    }
  }

  @SuppressWarnings("ReferenceEquality") // It only saves the tests that follow.
  private boolean writerTakesBits() {
    Shape shape = fold.router.writer.shape();
    if (shape != written
        && keyKind != TEXT
        && Unboxed.kindOf(shape, 0) == keyKind
        && Unboxed.kindOf(shape, 1) == valueKind) {
      written = shape;
    }
    return shape == written;
  }

  private void route(int size) {
    int ofKey = KEY != 0 ? KEY : keyKind;
    PartitionedWriter router = fold.router;
    RecordWriter writer = router.writer;
    for (int i = 0; i < size; i++) {
      long key = numbers[i];
      fold.sample(ofKey == Unboxed.INT ? (int) key : Long.hashCode(key));
      int partition = partitionOf(key);
      if (partition < 0 || partition >= router.partitions) {
        throw router.outOfRange(partition, key);
      }
      Output out = writer.beginRecord(partition);
      Unboxed.write(ofKey, key, out);
      Unboxed.write(VALUE != 0 ? VALUE : valueKind, values[i], out);
      writer.endRecord(partition, out);
    }
    router.records += size;
    fold.untilReview -= size;
  }

  private int partitionOf(long key) {
    Partitioner placing = partitioner;
    if (PARTITIONER != null && placing.getClass() != PARTITIONER) {
      throw Specializer.unfit();
    }
    return placing.getPartition(Unboxed.box(KEY != 0 ? KEY : keyKind, key));
  }
}
