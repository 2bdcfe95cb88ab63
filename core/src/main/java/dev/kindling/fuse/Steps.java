package dev.kindling.fuse;

import dev.kindling.core.Tuple2;
import dev.kindling.function.DoubleFunction;
import dev.kindling.function.FlatMapFunction;
import dev.kindling.function.Function;
import dev.kindling.function.PairFlatMapFunction;
import dev.kindling.function.PairFunction;
import dev.kindling.function.VoidFunction;
import dev.kindling.lineage.Inputs;
import dev.kindling.lineage.Operator;
import dev.kindling.lineage.Sink;
import dev.kindling.util.Casts;
import dev.kindling.util.Iterators;
import java.lang.invoke.MethodHandles;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;

/** The operators that work record by record, and so fuse with their neighbours. */
public final class Steps {

  private static final Specializer.Template<Sink<Object>> FLAT_MAP_SINK =
      template(FlatMapSink.class);
  private static final Specializer.Template<Iterator<Object>> MAP_ITERATOR =
      template(MapIterator.class);
  private static final Specializer.Template<Iterator<Object>> FILTER_ITERATOR =
      template(FilterIterator.class);
  private static final Specializer.Template<Iterator<Object>> FLAT_MAP_ITERATOR =
      template(FlatMapIterator.class);
  private static final Specializer.Template<Function<Object, Object>> FROM_PAIR_FUNCTION =
      template(PairCall.class);
  private static final Specializer.Template<Function<Object, Object>> FROM_DOUBLE_FUNCTION =
      template(DoubleCall.class);
  private static final Specializer.Template<Function<Object, Object>> ON_VALUE =
      template(ValueCall.class);
  private static final Specializer.Template<Function<Object, Object>> AS_KEY =
      template(KeyCall.class);

  private static final Specializer.Template<Function<Object, Boolean>> FROM_VOID_FUNCTION =
      template(VoidCall.class);

  private static final Specializer.Template<FlatMapFunction<?, ?>> FROM_PAIR_FLAT_FUNCTION =
      template(PairFlatCall.class);

  private Steps() {}

  private static <T> Specializer.Template<T> template(Class<?> type) {
    return new Specializer.Template<>(MethodHandles.lookup(), type);
  }

  /** Gives one record for each. */
  public interface Mapper<U> extends Operator<U> {
    /** Returns the function to apply, in one task. */
    Function<?, ?> function(Inputs in) throws Exception;

    @Override
    default Iterator<U> open(Inputs in) throws Exception {
      return Casts.to(in.task().specializer().create(MAP_ITERATOR, in.open(0), function(in)));
    }

    @Override
    default void push(Inputs in, Sink<U> sink) throws Exception {
      in.push(0, FusedSteps.before(sink, FusedSteps.MAP, function(in), in.task()));
    }
  }

  /** Keeps some of the records. */
  public interface Keeper<T> extends Operator<T> {
    /** Returns the test to apply, in one task. */
    Function<T, Boolean> test(Inputs in);

    @Override
    default Iterator<T> open(Inputs in) {
      return Casts.to(
          in.task()
              .specializer()
              .create(FILTER_ITERATOR, in.open(0), test(in), in.task().cancellation()));
    }

    @Override
    default void push(Inputs in, Sink<T> sink) throws Exception {
      in.push(0, FusedSteps.before(sink, FusedSteps.FILTER, test(in), in.task()));
    }
  }

  /** Gives any number of records for each. */
  public interface Expander<U> extends Operator<U> {
    /** Returns the function to apply, in one task. */
    FlatMapFunction<?, ?> function(Inputs in);

    @Override
    default Iterator<U> open(Inputs in) {
      return Casts.to(
          in.task()
              .specializer()
              .create(FLAT_MAP_ITERATOR, in.open(0), function(in), in.task().cancellation()));
    }

    @Override
    default void push(Inputs in, Sink<U> sink) throws Exception {
      in.push(
          0,
          in.task()
              .specializer()
              .create(FLAT_MAP_SINK, function(in), sink, in.task().cancellation()));
    }
  }

  public record Map<T, U>(Function<T, U> given) implements Mapper<U> {
    @Override
    public Function<?, ?> function(Inputs in) {
      return given;
    }
  }

  public record MapToPair<T, K, V>(PairFunction<T, K, V> given) implements Mapper<Tuple2<K, V>> {
    @Override
    public Function<?, ?> function(Inputs in) {
      return in.task().specializer().create(FROM_PAIR_FUNCTION, given);
    }
  }

  public record MapToDouble<T>(DoubleFunction<T> given) implements Mapper<Double> {
    @Override
    public Function<?, ?> function(Inputs in) {
      return in.task().specializer().create(FROM_DOUBLE_FUNCTION, given);
    }
  }

  public record MapValues<K, V, U>(Function<V, U> given) implements Mapper<Tuple2<K, U>> {
    @Override
    public Function<?, ?> function(Inputs in) {
      return in.task().specializer().create(ON_VALUE, given);
    }
  }

  public record KeyBy<K, T>(Function<T, K> given) implements Mapper<Tuple2<K, T>> {
    @Override
    public Function<?, ?> function(Inputs in) {
      return in.task().specializer().create(AS_KEY, given, false);
    }
  }

  /** As {@link KeyBy}, but an element that is its own key is not written twice by a shuffle. */
  public record KeyOnce<K, T>(Function<T, K> given) implements Mapper<Tuple2<K, Object>> {
    @Override
    public Function<?, ?> function(Inputs in) {
      return in.task().specializer().create(AS_KEY, given, true);
    }

    /** Returns the element that a pair was made from. */
    @SuppressWarnings("TypeParameterUnusedInFormals")
    public static <T> T element(Tuple2<?, Object> pair) {
      return Casts.to(pair._2 == Itself.KEY ? pair._1 : pair._2);
    }
  }

  /** The value that stands for a pair's key. */
  enum Itself {
    KEY
  }

  public record Filter<T>(Function<T, Boolean> given) implements Keeper<T> {
    @Override
    public Function<T, Boolean> test(Inputs in) {
      return given;
    }
  }

  /** Calls a function on each record, and keeps none. */
  public record ForEach<T>(VoidFunction<T> given) implements Keeper<T> {
    @Override
    public Function<T, Boolean> test(Inputs in) {
      return Casts.to(in.task().specializer().create(FROM_VOID_FUNCTION, given));
    }
  }

  public record FlatMap<T, U>(FlatMapFunction<T, U> given) implements Expander<U> {
    @Override
    public FlatMapFunction<?, ?> function(Inputs in) {
      return given;
    }
  }

  public record FlatMapToPair<T, K, V>(PairFlatMapFunction<T, K, V> given)
      implements Expander<Tuple2<K, V>> {
    @Override
    public FlatMapFunction<?, ?> function(Inputs in) {
      return in.task().specializer().create(FROM_PAIR_FLAT_FUNCTION, given);
    }
  }

  /** Passes on the records of its dependencies, one dependency after another. */
  public record Concatenate<T>() implements Operator<T> {
    @Override
    public Iterator<T> open(Inputs in) {
      List<Integer> read = IntStream.range(0, in.dependencies()).filter(in::reads).boxed().toList();
      return read.size() == 1
          ? in.open(read.get(0))
          : Iterators.flatMap(read.iterator(), in::<T>open);
    }

    @Override
    public void push(Inputs in, Sink<T> sink) throws Exception {
      for (int dependency = 0; dependency < in.dependencies(); dependency++) {
        in.push(dependency, sink);
      }
    }
  }
}
