package dev.kindling.operator;

import dev.kindling.core.Partitioner;
import dev.kindling.core.Tuple2;
import dev.kindling.driver.ApiCall;
import dev.kindling.function.FlatMapFunction2;
import dev.kindling.fuse.Loops;
import dev.kindling.fuse.Steps;
import dev.kindling.lineage.Dependency;
import dev.kindling.lineage.Inputs;
import dev.kindling.lineage.Mapping;
import dev.kindling.lineage.Operator;
import dev.kindling.lineage.RddVertex;
import dev.kindling.lineage.Replay;
import dev.kindling.lineage.Task;
import dev.kindling.objects.codec.Shape;
import dev.kindling.shuffle.write.MapWriters;
import dev.kindling.util.ComputingIterator;
import dev.kindling.util.Iterators;
import dev.kindling.util.Refusal;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;

/** Data sets made by rearranging the partitions of one or more others. */
public final class PartitionLayouts {
  private PartitionLayouts() {}

  /** Inputs with one partitioner are united partition by partition, and keep it. */
  public static <T> RddVertex<T> union(ApiCall call, List<RddVertex<T>> inputs) {
    List<RddVertex<T>> parents =
        inputs.stream()
            .filter(input -> !(input.recipe().operator() instanceof Sources.Empty<?>))
            .toList();
    if (parents.isEmpty()) {
      return Sources.empty(call);
    }
    Partitioner shared = parents.get(0).partitioner();
    if (shared != null
        && parents.stream().allMatch(parent -> shared.equals(parent.partitioner()))) {
      return call.add(
          RddVertex.Recipe.derived(
              new Steps.Concatenate<>(),
              parents.stream().<Dependency>map(Dependency.Narrow::same).toList(),
              shared::numPartitions),
          shared);
    }
    // Filled when the partitions are counted, which comes before any mapping is asked for.
    int[] starts = new int[parents.size()];
    List<Dependency> windows =
        IntStream.range(0, starts.length)
            .<Dependency>mapToObj(
                i ->
                    new Dependency.Narrow(
                        parents.get(i),
                        () -> new Mapping.Window(starts[i], parents.get(i).partitionCount())))
            .toList();
    return call.add(
        RddVertex.Recipe.derived(
            new Steps.Concatenate<>(),
            windows,
            () -> {
              long total = 0;
              for (int i = 0; i < starts.length; i++) {
                starts[i] = (int) total;
                total += parents.get(i).partitionCount();
              }
              return total;
            }),
        null);
  }

  public static <T> RddVertex<T> coalesce(
      ApiCall call, RddVertex<T> parent, int partitions, boolean shuffle) {
    if (shuffle) {
      return call.add(
          RddVertex.Recipe.derived(
              new Steps.Concatenate<>(),
              List.of(call.shuffle(parent, new MapWriters.InTurn(call.partitions(partitions)))),
              () -> partitions),
          null);
    }
    call.partitions(Math.min(partitions, 1));
    IntSupplier count = () -> Math.min(partitions, parent.partitionCount());
    Dependency runs =
        new Dependency.Narrow(
            parent, () -> new Mapping.Runs(parent.partitionCount(), count.getAsInt()));
    return call.add(
        RddVertex.Recipe.derived(new Steps.Concatenate<>(), List.of(runs), count::getAsInt), null);
  }

  /** Reads the right partition for each record of the left, from a {@link Replay} if it can. */
  private record Cartesian<T, U>() implements Operator<Tuple2<T, U>> {
    @Override
    public Iterator<Tuple2<T, U>> open(Inputs in) throws Exception {
      Task task = in.task();
      Iterator<T> lefts = in.open(0);
      if (!lefts.hasNext()) {
        return Collections.emptyIterator();
      }
      Replay<U> rights = new Replay<>(task);
      boolean[] begun = {false};
      return Iterators.atEnd(
          Iterators.flatMap(
              Loops.guard(lefts, task),
              left -> {
                Iterator<U> records =
                    begun[0] ? rights.replay() : rights.record(in.open(1), Shape::isImmutable);
                begun[0] = true;
                return Iterators.map(
                    records != null ? records : in.<U>open(1), right -> new Tuple2<>(left, right));
              }),
          rights::close);
    }
  }

  public static <T, U> RddVertex<Tuple2<T, U>> cartesian(
      ApiCall call, RddVertex<T> left, RddVertex<U> right) {
    List<Dependency> axes =
        List.of(
            new Dependency.Narrow(
                left, () -> new Mapping.Axis(right.partitionCount(), left.partitionCount())),
            new Dependency.Narrow(right, () -> new Mapping.Axis(1, right.partitionCount())));
    return call.add(
        RddVertex.Recipe.derived(
            new Cartesian<>(), axes, () -> (long) left.partitionCount() * right.partitionCount()),
        null);
  }

  public static <T, U, V> RddVertex<V> zipPartitions(
      ApiCall call,
      RddVertex<T> left,
      RddVertex<U> right,
      FlatMapFunction2<Iterator<T>, Iterator<U>, V> function) {
    return call.add(
        RddVertex.Recipe.derived(
            new Partitions.Zipping<>(function),
            List.of(Dependency.Narrow.same(left), Dependency.Narrow.same(right)),
            () -> {
              if (left.partitionCount() != right.partitionCount()) {
                throw new IllegalArgumentException(
                    "The RDDs of "
                        + call.site()
                        + " have "
                        + left.partitionCount()
                        + " and "
                        + right.partitionCount()
                        + " partitions, but must have the same number.");
              }
              return left.partitionCount();
            }),
        null);
  }

  public static <T, U> RddVertex<Tuple2<T, U>> zip(
      ApiCall call, RddVertex<T> left, RddVertex<U> right) {
    String site = call.site().toString();
    return zipPartitions(
        call,
        left,
        right,
        (lefts, rights) ->
            new ComputingIterator<Tuple2<T, U>>() {
              @Override
              protected boolean advance() {
                if (lefts.hasNext() != rights.hasNext()) {
                  throw new Refusal(
                      "The RDDs of "
                          + site
                          + " must have the same number of elements in each partition. To pair by"
                          + " position regardless, join on zipWithIndex.");
                }
                return lefts.hasNext() && emit(new Tuple2<>(lefts.next(), rights.next()));
              }
            });
  }
}
