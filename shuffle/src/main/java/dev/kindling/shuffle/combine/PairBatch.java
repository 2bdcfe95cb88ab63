package dev.kindling.shuffle.combine;

import dev.kindling.fuse.Specializer;
import dev.kindling.lineage.Task;
import dev.kindling.objects.codec.LookingAhead;
import java.lang.invoke.MethodHandles;

/**
 * A few pairs of one kind that wait for a {@link MapSideFold}: ints, longs or strings, each with a
 * number. {@link PairBatchLoop} has the hot methods.
 *
 * <p>Waiting lets their cache misses overlap, and since only the bits are kept, the JIT need not
 * make the pair that the user's function returns. Nothing mutable may wait, as a function may reuse
 * one object for every record.
 */
abstract class PairBatch {
  private static final Specializer.Template<PairBatch> TEMPLATE =
      new Specializer.Template<>(MethodHandles.lookup(), PairBatchLoop.class);

  /** The kind of string keys, beside those of {@link Unboxed}. */
  static final int TEXT = 4;

  /** The kind of the keys and the values of an {@link ObjectBatch}. */
  static final int OBJECT = 5;

  final int keyKind;
  final int valueKind;
  final long[] numbers = new long[LookingAhead.BATCH];
  final long[] values = new long[LookingAhead.BATCH];
  String[] texts = new String[LookingAhead.BATCH];
  int count;

  PairBatch(int keyKind, int valueKind) {
    this.keyKind = keyKind;
    this.valueKind = valueKind;
  }

  static PairBatch create(int keyKind, int valueKind, MapSideFold fold, Task task) {
    if (keyKind == OBJECT) {
      return new ObjectBatch(fold);
    }
    return task.specializer()
        .create(
            TEMPLATE,
            fold.add,
            fold.router.partitioner,
            new Specializer.Fixed(keyKind),
            new Specializer.Fixed(valueKind),
            fold);
  }

  /** Hands the pairs to the fold, in order, and empties the batch. */
  abstract void flush() throws Exception;
}
