package dev.kindling.shuffle.group;

import dev.kindling.core.Tuple2;
import dev.kindling.fuse.Specializer;
import dev.kindling.lineage.Sink;
import dev.kindling.objects.codec.LookingAhead;
import dev.kindling.shuffle.spill.SpilledRow;
import dev.kindling.shuffle.table.KeyIndex;
import java.util.Arrays;

/** Adds one input's pairs to a {@link GroupTable}. A {@link Specializer} template. */
final class GroupSink implements Sink<Tuple2<Object, Object>>, LookingAhead {
  private final GroupTable table;
  private final int input;

  /** The last argument is there for its class, which tells one pipeline from another. */
  GroupSink(GroupTable table, Integer input, Object pipeline) {
    this.table = table;
    this.input = input;
  }

  @Override
  public boolean wantsLookAhead() {
    return table.index.isLarge();
  }

  @Override
  public void lookAhead(Object[] pairs, int count) {
    table.index.prefetch(pairs, count);
  }

  // Type tests and column calls are spelled out here, where each pipeline has its own profile.
  @Override
  public void accept(Tuple2<Object, Object> pair) {
    Object key = pair._1;
    if (table.spill != null) {
      table.spill.add(new SpilledRow(table.positions.next(), input, key, pair._2));
      return;
    }
    KeyIndex index = table.index;
    int id =
        key instanceof Long number
            ? index.findLong(number)
            : key instanceof Integer number ? index.findInt(number) : index.findObject(key);
    if (id < 0) {
      id = table.insert(id, key);
    }
    GroupedValues side = table.sides[input];
    int at = side.count++;
    if (at == side.owners.length) {
      side.owners = Arrays.copyOf(side.owners, 2 * at);
    }
    side.owners[at] = id;
    if (!side.values.set(at, pair._2)) {
      side.values = side.values.with(at, pair._2);
    }
    if (--table.untilReview == 0) {
      table.review(id);
    }
  }
}
