package dev.kindling.operator;

import dev.kindling.RangePartitioner;
import dev.kindling.core.HashPartitioner;
import dev.kindling.core.Optional;
import dev.kindling.core.Partitioner;
import dev.kindling.core.Tuple2;
import dev.kindling.driver.ApiCall;
import dev.kindling.fuse.Steps;
import dev.kindling.lineage.Dependency;
import dev.kindling.lineage.MapWriter;
import dev.kindling.lineage.Operator;
import dev.kindling.lineage.RddVertex;
import dev.kindling.objects.keys.Keys;
import dev.kindling.settings.Setting;
import dev.kindling.shuffle.combine.Aggregator;
import dev.kindling.shuffle.combine.Fold;
import dev.kindling.shuffle.combine.FoldingWriter;
import dev.kindling.shuffle.group.CoGroup;
import dev.kindling.shuffle.join.Join;
import dev.kindling.shuffle.sort.Sort;
import dev.kindling.shuffle.write.MapWriters;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Data sets that bring the records of each key together. An input that is already placed is not
 * shuffled.
 */
public final class KeyedOperators {
  private KeyedOperators() {}

  /**
   * Chooses a partitioner when the user gives none: that of the input with the most partitions
   * among those that have one, unless it has under a tenth of the largest input's and fewer than
   * the default.
   */
  public static Partitioner defaultPartitioner(ApiCall call, List<? extends RddVertex<?>> inputs) {
    int most = inputs.stream().mapToInt(RddVertex::partitionCount).max().orElseThrow();
    int set = call.driver().settings().get(Setting.PARALLELISM);
    int fallback = set > 0 ? set : most;
    return inputs.stream()
        .map(RddVertex::partitioner)
        .filter(Objects::nonNull)
        .max(Comparator.comparingInt(Partitioner::numPartitions))
        .filter(
            existing ->
                existing.numPartitions() > 0
                    && (10L * existing.numPartitions() > most
                        || existing.numPartitions() >= fallback))
        .orElseGet(() -> new HashPartitioner(fallback));
  }

  /** Returns the input's own partitioner, or one that hashes into as many partitions as it has. */
  public static Partitioner ownPartitioner(RddVertex<?> input) {
    return Objects.requireNonNullElseGet(
        input.partitioner(), () -> new HashPartitioner(input.partitionCount()));
  }

  private static Dependency place(
      ApiCall call, RddVertex<?> input, Partitioner partitioner, MapWriter writer) {
    return partitioner.equals(input.partitioner())
        ? Dependency.Narrow.same(input)
        : call.shuffle(input, writer);
  }

  private static <T> RddVertex<T> gather(
      ApiCall call,
      List<? extends RddVertex<?>> inputs,
      Partitioner partitioner,
      Operator<T> operator) {
    return placed(
        call,
        operator,
        inputs.stream()
            .map(input -> place(call, input, partitioner, new MapWriters.ByKey(partitioner)))
            .toList(),
        partitioner);
  }

  private static <T> RddVertex<T> placed(
      ApiCall call, Operator<T> operator, List<Dependency> inputs, Partitioner partitioner) {
    int partitions = partitioner.numPartitions();
    // No partitions is right only for input that has none.
    if (partitions != 0 || inputs.stream().anyMatch(input -> input.parent().partitionCount() > 0)) {
      call.partitions(partitions);
    }
    RddVertex.Recipe<T> recipe = RddVertex.Recipe.derived(operator, inputs, () -> partitions);
    // A range partitioner samples when first asked, and that should be before the job is planned.
    return call.add(
        partitioner instanceof RangePartitioner<?> range
            ? recipe.preparedBy(range::bounds)
            : recipe,
        partitioner);
  }

  public static <K, V> RddVertex<Tuple2<K, V>> partitionBy(
      ApiCall call, RddVertex<Tuple2<K, V>> input, Partitioner partitioner) {
    return partitioner.equals(input.partitioner())
        ? input
        : gather(call, List.of(input), partitioner, new Steps.Concatenate<>());
  }

  public static <K, V, C> RddVertex<Tuple2<K, C>> fold(
      ApiCall call,
      RddVertex<Tuple2<K, V>> input,
      Aggregator<V, C> aggregator,
      Partitioner partitioner) {
    return placed(
        call,
        new Fold<>(aggregator),
        List.of(place(call, input, partitioner, new FoldingWriter<>(partitioner, aggregator))),
        partitioner);
  }

  public static <K, G> RddVertex<Tuple2<K, G>> group(
      ApiCall call, List<? extends RddVertex<?>> inputs, Partitioner partitioner) {
    return gather(call, inputs, partitioner, new CoGroup<>());
  }

  public static <K, R> RddVertex<Tuple2<K, R>> join(
      ApiCall call,
      RddVertex<?> left,
      RddVertex<?> right,
      Partitioner partitioner,
      boolean keepLeft,
      boolean keepRight) {
    return gather(call, List.of(left, right), partitioner, new Join<>(keepLeft, keepRight));
  }

  public static <K, V> RddVertex<Tuple2<K, V>> sort(
      ApiCall call, RddVertex<Tuple2<K, V>> input, Partitioner partitioner, Comparator<K> order) {
    return placed(
        call,
        new Sort<>(order),
        List.of(call.shuffle(input, new MapWriters.ByKey(partitioner))),
        partitioner);
  }

  public static <K, V> RddVertex<K> keys(ApiCall call, RddVertex<Tuple2<K, V>> pairs) {
    return call.map(pairs, pair -> pair._1);
  }

  public static <K, V> RddVertex<V> values(ApiCall call, RddVertex<Tuple2<K, V>> pairs) {
    return call.map(pairs, pair -> pair._2);
  }

  private static <T> RddVertex<Tuple2<T, Integer>> asKeys(ApiCall call, RddVertex<T> input) {
    return call.map(input, record -> new Tuple2<>(record, 0));
  }

  private static Aggregator<Integer, Integer> keepingOne() {
    return Aggregator.reducing((first, second) -> first);
  }

  private static <T> RddVertex<Tuple2<T, Integer>> distinctKeys(
      ApiCall call, RddVertex<T> input, Partitioner partitioner) {
    return fold(call, asKeys(call, input), keepingOne(), partitioner);
  }

  /** Equal records of a placed input are in one partition already. */
  public static <T> RddVertex<T> distinct(ApiCall call, RddVertex<T> input, int partitions) {
    Partitioner partitioner = input.partitioner();
    if (partitioner == null || partitioner.numPartitions() != partitions) {
      return keys(call, distinctKeys(call, input, new HashPartitioner(partitions)));
    }
    RddVertex<Tuple2<T, Integer>> once =
        call.narrow(asKeys(call, input), new Fold<>(keepingOne()), false);
    return call.add(
        RddVertex.Recipe.derived(
            new Steps.Map<Tuple2<T, Integer>, T>(pair -> pair._1),
            List.of(Dependency.Narrow.same(once)),
            () -> partitions),
        partitioner);
  }

  public static <T> RddVertex<T> intersection(ApiCall call, RddVertex<T> left, RddVertex<T> right) {
    int set = call.driver().settings().get(Setting.PARALLELISM);
    Partitioner partitioner =
        new HashPartitioner(
            set > 0 ? set : Math.max(left.partitionCount(), right.partitionCount()));
    return keys(
        call,
        KeyedOperators.<T, Object>join(
            call,
            distinctKeys(call, left, partitioner),
            distinctKeys(call, right, partitioner),
            partitioner,
            false,
            false));
  }

  /** A partitioner that already places the input's pairs by key goes on placing them by key. */
  public static <T> RddVertex<T> subtract(
      ApiCall call, RddVertex<T> left, RddVertex<T> right, Partitioner partitioner) {
    return keys(
        call,
        subtractByKey(
            call,
            asKeys(call, left),
            asKeys(call, right),
            partitioner.equals(left.partitioner()) ? new ByKeyOfPair(partitioner) : partitioner));
  }

  /** The right side is cut to its distinct keys, so that the join never multiplies. */
  public static <K, V, W> RddVertex<Tuple2<K, V>> subtractByKey(
      ApiCall call,
      RddVertex<Tuple2<K, V>> left,
      RddVertex<Tuple2<K, W>> right,
      Partitioner partitioner) {
    if (partitioner.numPartitions() == 0 && left.partitionCount() == 0) {
      return left;
    }
    RddVertex<Tuple2<K, Integer>> unwanted =
        fold(
            call,
            call.narrow(right, new Steps.MapValues<K, W, Integer>(value -> 0), true),
            keepingOne(),
            partitioner);
    RddVertex<Tuple2<K, Tuple2<V, Optional<Integer>>>> joined =
        join(call, left, unwanted, partitioner, true, false);
    RddVertex<Tuple2<K, Tuple2<V, Optional<Integer>>>> kept =
        call.narrow(joined, new Steps.Filter<>(pair -> !pair._2._2.isPresent()), true);
    return call.narrow(
        kept, new Steps.MapValues<K, Tuple2<V, Optional<Integer>>, V>(both -> both._1), true);
  }

  private static final class ByKeyOfPair extends Partitioner {
    private static final long serialVersionUID = 1;

    private final Partitioner ofKeys;

    ByKeyOfPair(Partitioner ofKeys) {
      this.ofKeys = ofKeys;
    }

    @Override
    public int numPartitions() {
      return ofKeys.numPartitions();
    }

    @Override
    public int getPartition(@Nullable Object pair) {
      return pair instanceof Tuple2<?, ?> tuple
          ? ofKeys.getPartition(tuple._1)
          : Keys.partition(pair, numPartitions());
    }
  }
}
