package dev.kindling.shuffle.join;

import dev.kindling.core.Tuple2;
import dev.kindling.fuse.Loops;
import dev.kindling.fuse.Specializer;
import dev.kindling.lineage.Inputs;
import dev.kindling.lineage.Operator;
import dev.kindling.lineage.Sink;
import dev.kindling.lineage.Task;
import dev.kindling.shuffle.group.GroupTable;
import dev.kindling.util.Casts;
import java.lang.invoke.MethodHandles;
import java.util.Iterator;

/**
 * Joins two dependencies by hashing one and streaming the other. The right one is hashed, unless
 * both are shuffles and the left has fewer than half as many records: a choice that depends on the
 * data alone, so that a rerun gives the same order.
 *
 * @param keepLeft whether a left pair with no partner is kept, which makes the right values
 *     optional
 */
public record Join<K, R>(boolean keepLeft, boolean keepRight) implements Operator<Tuple2<K, R>> {
  private static final Specializer.Template<Sink<Tuple2<Object, Object>>> TEMPLATE =
      new Specializer.Template<>(MethodHandles.lookup(), ProbeSink.class);

  @Override
  public Iterator<Tuple2<K, R>> open(Inputs in) throws Exception {
    JoinProbe probe = build(in);
    return Casts.to(probe.join(in.open(probe.streamedInput())));
  }

  @Override
  public void push(Inputs in, Sink<Tuple2<K, R>> sink) throws Exception {
    JoinProbe probe = build(in);
    Task task = in.task();
    if (probe.table.spill != null) {
      Loops.drain(Casts.to(probe.join(in.open(probe.streamedInput()))), sink, task);
    } else {
      in.push(
          probe.streamedInput(),
          task.specializer().create(TEMPLATE, probe, sink, task.cancellation()));
      Loops.drain(Casts.to(probe.unmatched()), sink, task);
    }
  }

  private JoinProbe build(Inputs in) throws Exception {
    boolean hashLeft =
        in.isShuffled(0) && in.isShuffled(1) && in.shuffledRecords(0) < in.shuffledRecords(1) / 2;
    GroupTable table = new GroupTable(1, in.task());
    table.fill(0, in, hashLeft ? 0 : 1);
    if (table.spill == null) {
      table.arrange();
    }
    return new JoinProbe(
        table, hashLeft, hashLeft ? keepRight : keepLeft, hashLeft ? keepLeft : keepRight);
  }
}
