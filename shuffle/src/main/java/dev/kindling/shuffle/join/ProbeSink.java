package dev.kindling.shuffle.join;

import dev.kindling.core.Tuple2;
import dev.kindling.fuse.Specializer;
import dev.kindling.lineage.Cancellation;
import dev.kindling.lineage.Sink;
import dev.kindling.objects.codec.LookingAhead;
import dev.kindling.shuffle.table.Column;
import dev.kindling.shuffle.table.KeyIndex;

/** Pushes the streamed side of a {@link Join} through its table. A {@link Specializer} template. */
final class ProbeSink implements Sink<Tuple2<Object, Object>>, LookingAhead {
  private final JoinProbe probe;
  private final KeyIndex index;
  private final int[] starts;
  private final Column values;
  private final Sink<Object> next;
  private final Cancellation cancellation;

  ProbeSink(JoinProbe probe, Sink<Object> next, Cancellation cancellation) {
    this.probe = probe;
    this.index = probe.table.index;
    this.starts = probe.table.sides[0].starts;
    this.values = probe.table.sides[0].values;
    this.next = next;
    this.cancellation = cancellation;
  }

  @Override
  public boolean wantsLookAhead() {
    return index.isLarge();
  }

  @Override
  public void lookAhead(Object[] pairs, int count) {
    int[] guesses = index.prefetch(pairs, count);
    for (int i = 0; i < count; i++) {
      guesses[i] = starts[guesses[i]];
    }
    values.prefetch(guesses, count, 0);
  }

  @Override
  public void accept(Tuple2<Object, Object> pair) throws Exception {
    Object key = pair._1;
    int id =
        key instanceof Long number
            ? index.findLong(number)
            : key instanceof Integer number ? index.findInt(number) : index.findObject(key);
    if (id < 0) {
      if (probe.keepStreamed) {
        next.accept(probe.joined(key, pair._2, null));
      }
      return;
    }
    if (probe.keepHashed) {
      probe.matched.set(id);
    }
    for (int i = starts[id], end = starts[id + 1]; i < end; i++) {
      cancellation.check();
      next.accept(probe.joined(key, pair._2, values.get(i)));
    }
  }
}
