package dev.kindling.shuffle.combine;

import dev.kindling.objects.codec.LookingAhead;
import dev.kindling.shuffle.table.KeyIndex;
import dev.kindling.util.Casts;
import org.jspecify.annotations.Nullable;

/**
 * A few pairs of objects that cannot change, which wait for a {@link MapSideFold}'s large table.
 */
final class ObjectBatch extends PairBatch {
  private final MapSideFold fold;
  private final int[] ids = new int[LookingAhead.BATCH];
  private @Nullable Object[] keys = new Object[LookingAhead.BATCH];
  private @Nullable Object[] objects = new Object[LookingAhead.BATCH];

  ObjectBatch(MapSideFold fold) {
    super(OBJECT, OBJECT);
    this.fold = fold;
  }

  void add(Object key, Object value) throws Exception {
    keys[count] = key;
    objects[count] = value;
    if (++count == LookingAhead.BATCH) {
      flush();
    }
  }

  @Override
  void flush() throws Exception {
    int size = count;
    count = 0;
    KeyIndex index = fold.index;
    index.findAll(keys, size, ids);
    if (index.isLarge()) {
      fold.combiners.prefetch(index.guesses(), size, 0);
    }
    for (int i = 0; i < size; i++) {
      // A review may have put the table away, and with it the numbers that were found.
      if (ids[i] < 0 || fold.index != index) {
        fold.fold(Casts.to(keys[i]), Casts.to(objects[i]));
      } else {
        fold.foldInto(ids[i], Casts.to(objects[i]));
      }
    }
    // New arrays are young, so storing into them costs the collector nothing.
    keys = new Object[LookingAhead.BATCH];
    objects = new Object[LookingAhead.BATCH];
  }
}
