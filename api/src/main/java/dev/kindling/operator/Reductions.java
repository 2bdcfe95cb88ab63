package dev.kindling.operator;

import dev.kindling.core.HashPartitioner;
import dev.kindling.core.Tuple2;
import dev.kindling.driver.ApiCall;
import dev.kindling.function.Function2;
import dev.kindling.lineage.Action;
import dev.kindling.lineage.Inputs;
import dev.kindling.lineage.Operator;
import dev.kindling.lineage.RddVertex;
import dev.kindling.lineage.Sink;
import dev.kindling.objects.codec.Snapshot;
import dev.kindling.shuffle.combine.Aggregator;
import dev.kindling.util.Iterators;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Jobs that fold all records into one value. Results merge in partition order. */
public final class Reductions {
  private Reductions() {}

  /** Folds a partition into one result, or into none if it is empty and there is no zero. */
  private record Folded<T, U>(@Nullable Snapshot<U> zero, Function2<U, T, U> function)
      implements Action<U>, Operator<U> {
    @Override
    public Iterator<U> open(Inputs in) throws Exception {
      FoldingSink<T, U> sink = FoldingSink.of(function, in.task());
      if (zero != null) {
        sink.startFrom(zero.copies(in.task().codecs()).get());
      }
      in.push(0, sink);
      return sink.hasResult() ? Iterators.of(sink.result()) : Collections.emptyIterator();
    }

    @Override
    public void run(Inputs in, Sink<U> results) throws Exception {
      for (Iterator<U> result = open(in); result.hasNext(); ) {
        results.accept(result.next());
      }
    }
  }

  public static <T> T reduce(ApiCall call, RddVertex<T> vertex, Function2<T, T, T> function) {
    return merge(call, vertex, new Folded<>(null, function), new ArrayList<>(), function);
  }

  /** The zero starts each partition, and then the merging of their results. */
  public static <T, U> U aggregate(
      ApiCall call, RddVertex<T> vertex, U zero, Function2<U, T, U> add, Function2<U, U, U> merge) {
    return merge(
        call,
        vertex,
        new Folded<>(Snapshot.of(zero, call.driver().codecs()), add),
        startingFrom(call, zero),
        merge);
  }

  private static <U> List<U> startingFrom(ApiCall call, U zero) {
    return new ArrayList<>(Collections.singletonList(call.driver().codecs().copy(zero)));
  }

  /** The list is empty, or holds the running result. */
  private static <U> U merge(
      ApiCall call,
      RddVertex<?> vertex,
      Action<U> action,
      List<U> running,
      Function2<U, U, U> merge) {
    call.run(
        vertex,
        action,
        (task, results) -> {
          while (results.hasNext()) {
            running.add(
                running.isEmpty() ? results.next() : merge.call(running.remove(0), results.next()));
          }
        });
    if (running.isEmpty()) {
      throw Actions.empty(call);
    }
    return running.get(0);
  }

  public static <T> T treeReduce(
      ApiCall call, RddVertex<T> vertex, Function2<T, T, T> function, int depth) {
    return reduce(
        call,
        narrowDown(
            call, call.narrow(vertex, new Folded<>(null, function), false), function, depth, false),
        function);
  }

  public static <T, U> U treeAggregate(
      ApiCall call,
      RddVertex<T> vertex,
      U zero,
      Function2<U, T, U> add,
      Function2<U, U, U> merge,
      int depth,
      boolean toOne) {
    RddVertex<U> partial =
        narrowDown(
            call,
            call.narrow(
                vertex, new Folded<>(Snapshot.of(zero, call.driver().codecs()), add), false),
            merge,
            depth,
            toOne);
    return merge(call, partial, new Actions.Collect<>(), startingFrom(call, zero), merge);
  }

  /**
   * Merges runs of neighbouring partitions on the executors, level by level, which keeps their
   * order.
   */
  private static <U> RddVertex<U> narrowDown(
      ApiCall call, RddVertex<U> partial, Function2<U, U, U> merge, int depth, boolean toOne) {
    if (depth < 1) {
      throw new IllegalArgumentException(
          "The depth given to " + call.site() + " must be at least 1, not " + depth + ".");
    }
    int fanIn = Math.max(2, (int) Math.ceil(Math.pow(partial.partitionCount(), 1.0 / depth)));
    RddVertex<U> level = partial;
    while (level.partitionCount() > (toOne ? 1 : fanIn + 2)) {
      RddVertex<Tuple2<Integer, U>> keyed =
          call.narrow(
              level,
              new Partitions.MapWithIndex<U, Tuple2<Integer, U>>(
                  (index, values) ->
                      Iterators.map(values, value -> new Tuple2<>(index / fanIn, value))),
              false);
      level =
          KeyedOperators.values(
              call,
              KeyedOperators.fold(
                  call,
                  keyed,
                  Aggregator.reducing(merge),
                  new HashPartitioner((level.partitionCount() + fanIn - 1) / fanIn)));
    }
    return level;
  }
}
