package dev.kindling.shuffle.combine;

import dev.kindling.core.Partitioner;
import dev.kindling.core.Tuple2;
import dev.kindling.function.Function;
import dev.kindling.function.Function2;
import dev.kindling.fuse.Specializer;
import dev.kindling.lineage.Task;
import dev.kindling.objects.codec.LookingAhead;
import dev.kindling.objects.keys.Keys;
import dev.kindling.util.Casts;
import org.jspecify.annotations.Nullable;

/** The hot method of {@link MapSideFold}. A {@link Specializer} template. */
final class MapSideFoldSink extends MapSideFold {
  MapSideFoldSink(
      Function<Object, Object> start,
      Function2<Object, Object, Object> add,
      Partitioner partitioner,
      Task task) {
    super(start, add, partitioner, task);
  }

  @Override
  public void accept(Tuple2<Object, Object> pair) throws Exception {
    Object key = pair._1;
    Object value = pair._2;
    int valueKind = Unboxed.NONE;
    long bits = 0;
    if (value instanceof Integer number) {
      valueKind = Unboxed.INT;
      bits = number;
    } else if (value instanceof Long number) {
      valueKind = Unboxed.LONG;
      bits = number;
    } else if (value instanceof Double number) {
      valueKind = Unboxed.DOUBLE;
      bits = Double.doubleToRawLongBits(number);
    }
    if (valueKind != Unboxed.NONE && key instanceof Integer number) {
      hold(Unboxed.INT, number, null, valueKind, bits);
    } else if (valueKind != Unboxed.NONE && key instanceof Long number) {
      hold(Unboxed.LONG, number, null, valueKind, bits);
    } else if (valueKind != Unboxed.NONE && key instanceof String text) {
      hold(PairBatch.TEXT, 0, text, valueKind, bits);
    } else if (index.isLarge() && immutables.contains(value) && immutables.contains(key)) {
      (waiting instanceof ObjectBatch batch
              ? batch
              : (ObjectBatch) batchFor(PairBatch.OBJECT, PairBatch.OBJECT))
          .add(key, value);
    } else {
      catchUp();
      fold(key, value);
    }
  }

  private void hold(int keyKind, long number, @Nullable String text, int valueKind, long bits)
      throws Exception {
    PairBatch batch = waiting;
    if (batch == null || batch.keyKind != keyKind || batch.valueKind != valueKind) {
      batch = batchFor(keyKind, valueKind);
    }
    int at = batch.count++;
    if (text == null) {
      batch.numbers[at] = number;
    } else {
      batch.texts[at] = text;
    }
    batch.values[at] = bits;
    if (at == LookingAhead.BATCH - 1) {
      batch.flush();
    }
  }

  // Type tests and column calls are spelled out here, where each pipeline has its own profile.
  @Override
  void fold(Object key, Object value) throws Exception {
    int id = 0;
    if (aside) {
      if (sampled != null) {
        sample(Keys.hash(key));
      }
      router.accept(new Tuple2<>(key, value));
    } else {
      id =
          key instanceof Long number
              ? index.findLong(number)
              : key instanceof Integer number ? index.findInt(number) : index.findObject(key);
      Object combiner;
      if (id < 0) {
        combiner = start.call(value);
        id = index.add(id, key);
      } else {
        combiner = add.call(Casts.to(combiners.get(id)), value);
      }
      if (!combiners.set(id, combiner)) {
        combiners = combiners.with(id, combiner);
      }
    }
    if (--untilReview == 0) {
      review(id);
    }
  }

  @Override
  void foldInto(int id, Object value) throws Exception {
    Object combiner = add.call(Casts.to(combiners.get(id)), value);
    if (!combiners.set(id, combiner)) {
      combiners = combiners.with(id, combiner);
    }
    if (--untilReview == 0) {
      review(id);
    }
  }
}
