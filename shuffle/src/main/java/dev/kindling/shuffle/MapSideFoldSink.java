package dev.kindling.shuffle;

import dev.kindling.codec.LookingAhead;
import dev.kindling.core.Partitioner;
import dev.kindling.core.Tuple2;
import dev.kindling.function.Function;
import dev.kindling.function.Function2;
import dev.kindling.fuse.Specializer;
import dev.kindling.keys.Keys;
import dev.kindling.lineage.Task;
import dev.kindling.util.Casts;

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
    // Only what cannot change may wait: a function may reuse one mutable object for every record.
    boolean mayWait =
        index.isLarge()
            && (pair._1 instanceof String || pair._1 instanceof Long || pair._1 instanceof Integer)
            && (pair._2 instanceof Integer || pair._2 instanceof Long || pair._2 instanceof Double);
    if (mayWait) {
      waiting[waitingCount++] = pair;
      if (waitingCount == waiting.length) {
        catchUp();
      }
    } else {
      if (waitingCount > 0) {
        catchUp();
      }
      fold(pair);
    }
  }

  @Override
  void catchUp() throws Exception {
    Object[] pairs = waiting;
    int count = waitingCount;
    // A new array is young, so storing into it costs the collector nothing.
    waiting = new Object[LookingAhead.BATCH];
    waitingCount = 0;
    if (index.isLarge()) {
      combiners.prefetch(index.prefetch(pairs, count), count, 0);
    }
    for (int i = 0; i < count; i++) {
      fold(Casts.to(pairs[i]));
    }
  }

  // Type tests and column calls are spelled out here, where each pipeline has its own profile.
  @Override
  void fold(Tuple2<Object, Object> pair) throws Exception {
    Object key = pair._1;
    int id = 0;
    if (aside) {
      if (sampled != null) {
        int hash = Keys.hash(key) * 0x9E3779B9;
        if (hash >>> SAMPLE_SHIFT == 0) {
          sampled.add(hash);
        }
      }
      router.accept(pair);
    } else {
      id =
          key instanceof Long number
              ? index.findLong(number)
              : key instanceof Integer number ? index.findInt(number) : index.findObject(key);
      Object combiner;
      if (id < 0) {
        combiner = start.call(pair._2);
        id = index.add(id, key);
      } else {
        combiner = add.call(Casts.to(combiners.get(id)), pair._2);
      }
      if (!combiners.set(id, combiner)) {
        combiners = combiners.with(id, combiner);
      }
    }
    if (--untilReview == 0) {
      review(id);
    }
  }
}
