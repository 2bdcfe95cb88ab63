package dev.kindling.operator;

import static java.util.Objects.requireNonNull;

import dev.kindling.core.Tuple2;
import dev.kindling.driver.ApiCall;
import dev.kindling.function.FlatMapFunction2;
import dev.kindling.function.Function;
import dev.kindling.function.Function2;
import dev.kindling.fuse.Loops;
import dev.kindling.fuse.Steps;
import dev.kindling.lineage.Dependency;
import dev.kindling.lineage.Inputs;
import dev.kindling.lineage.Operator;
import dev.kindling.lineage.RddVertex;
import dev.kindling.lineage.Sink;
import dev.kindling.lineage.Splits;
import dev.kindling.util.AskedOnce;
import dev.kindling.util.Iterators;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/** Operators that work on a partition as a whole, or on its records' positions. */
public final class Partitions {
  private Partitions() {}

  /** An operator whose records come from a user's iterator. */
  interface Iterating<T> extends Operator<T> {
    Iterator<T> iterator(Inputs in) throws Exception;

    @Override
    default Iterator<T> open(Inputs in) throws Exception {
      return new AskedOnce<>(iterator(in));
    }

    @Override
    default void push(Inputs in, Sink<T> sink) throws Exception {
      Loops.drain(iterator(in), sink, in.task());
    }
  }

  public record MapWithIndex<T, U>(Function2<Integer, Iterator<T>, Iterator<U>> function)
      implements Iterating<U> {
    @Override
    public Iterator<U> iterator(Inputs in) throws Exception {
      return requireNonNull(
          function.call(in.partition(), guarded(in, 0)),
          "The function given to mapPartitions returned null");
    }
  }

  public record Zipping<T, U, V>(FlatMapFunction2<Iterator<T>, Iterator<U>, V> function)
      implements Iterating<V> {
    @Override
    public Iterator<V> iterator(Inputs in) throws Exception {
      return requireNonNull(
          function.call(guarded(in, 0), guarded(in, 1)),
          "The function given to zipPartitions returned null");
    }
  }

  /** Opens a dependency for a user's own loop, which then ends when the task is cancelled. */
  static <T> Iterator<T> guarded(Inputs in, int dependency) {
    return Loops.guard(in.open(dependency), in.task());
  }

  public record Glom<T>() implements Operator<List<T>> {
    @Override
    public Iterator<List<T>> open(Inputs in) throws Exception {
      List<T> all = new ArrayList<>();
      in.<T>push(0, all::add);
      return Iterators.of(all);
    }
  }

  /**
   * Numbers records from a start in steps: the split's start by 1, or the partition by {@code
   * stride}.
   */
  private record Numbering<T>(int stride) implements Steps.Mapper<Tuple2<T, Long>> {
    @Override
    public Function<T, Tuple2<T, Long>> function(Inputs in) {
      long step = Math.max(1, stride);
      long[] last = {(stride == 0 ? (Long) in.split() : in.partition()) - step};
      return record -> {
        last[0] += step;
        return new Tuple2<>(record, last[0]);
      };
    }
  }

  /**
   * Counts the partitions in a job of its own, just before the first job that needs the numbers.
   */
  public static <T> RddVertex<Tuple2<T, Long>> withIndex(ApiCall call, RddVertex<T> parent) {
    RddVertex.Recipe<Tuple2<T, Long>> recipe =
        RddVertex.Recipe.derived(
            new Numbering<>(0), List.of(Dependency.Narrow.same(parent)), parent::partitionCount);
    return call.add(
        recipe.listing(
            () -> {
              List<Long> starts = new ArrayList<>(List.of(0L));
              if (parent.partitionCount() > 1) {
                call.probe(parent, new Actions.Count())
                    .forEach(count -> starts.add(starts.get(starts.size() - 1) + count));
              }
              return Splits.anywhere(starts);
            }),
        null);
  }

  public static <T> RddVertex<Tuple2<T, Long>> withUniqueId(ApiCall call, RddVertex<T> parent) {
    return call.narrow(parent, new Numbering<>(Math.max(1, parent.partitionCount())), false);
  }
}
