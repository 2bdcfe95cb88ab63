package dev.kindling;

import dev.kindling.core.BoundedDouble;
import dev.kindling.core.Optional;
import dev.kindling.core.Partitioner;
import dev.kindling.core.Tuple2;
import dev.kindling.core.Tuple3;
import dev.kindling.core.Tuple4;
import dev.kindling.driver.ApiCall;
import dev.kindling.function.FlatMapFunction;
import dev.kindling.function.Function;
import dev.kindling.function.Function2;
import dev.kindling.fuse.Steps;
import dev.kindling.lineage.RddVertex;
import dev.kindling.objects.codec.Snapshot;
import dev.kindling.objects.keys.NaturalOrder;
import dev.kindling.operator.Actions;
import dev.kindling.operator.DistinctCounter;
import dev.kindling.operator.KeyedOperators;
import dev.kindling.operator.Sampling;
import dev.kindling.shuffle.combine.Aggregator;
import dev.kindling.util.Iterators;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * An RDD of keys with values.
 *
 * <p>Keys compare by value, arrays and enums too, and may be null. Within a partition of a result,
 * keys come in the order they first appeared and a key's values in the order of their input,
 * whatever spilled or failed. A method that is given no partitioner keeps that of its largest
 * placed input, or else hashes into as many partitions as its largest input has. An input that is
 * already placed is not shuffled.
 *
 * @param <K> the keys
 * @param <V> the values
 */
public final class PairRDD<K extends @Nullable Object, V extends @Nullable Object>
    extends RDDLike<Tuple2<K, V>, PairRDD<K, V>> {
  private static final long serialVersionUID = 1;

  PairRDD(KindlingContext context, RddVertex<Tuple2<K, V>> vertex) {
    super(context, vertex);
  }

  /** Returns an RDD of tuples as one of pairs. */
  public static <K extends @Nullable Object, V extends @Nullable Object> PairRDD<K, V> fromJavaRDD(
      RDD<Tuple2<K, V>> rdd) {
    return new PairRDD<>(rdd.context(), rdd.vertex());
  }

  @Override
  PairRDD<K, V> same(RddVertex<Tuple2<K, V>> vertex) {
    return pairs(vertex);
  }

  private List<RddVertex<?>> with(PairRDD<?, ?>... others) {
    List<RddVertex<?>> inputs = new ArrayList<>(List.of(vertex()));
    Arrays.stream(others).forEach(other -> inputs.add(context().own(other)));
    return inputs;
  }

  private Partitioner chosen(PairRDD<?, ?>... others) {
    return KeyedOperators.defaultPartitioner(call(), with(others));
  }

  /** Gives the keys. */
  public RDD<K> keys() {
    return plain(KeyedOperators.keys(call(), vertex()));
  }

  /** Gives the values. */
  public RDD<V> values() {
    return plain(KeyedOperators.values(call(), vertex()));
  }

  /** Applies a function to each value, and keeps the partitioner. */
  public <U extends @Nullable Object> PairRDD<K, U> mapValues(Function<V, U> function) {
    return pairs(then(new Steps.MapValues<>(function), true));
  }

  /** Turns each value into any number of values, and keeps the partitioner. */
  public <U extends @Nullable Object> PairRDD<K, U> flatMapValues(FlatMapFunction<V, U> function) {
    return pairs(
        then(
            new Steps.FlatMap<Tuple2<K, V>, Tuple2<K, U>>(
                pair ->
                    Iterators.map(function.call(pair._2), value -> new Tuple2<>(pair._1, value))),
            true));
  }

  /** Moves each pair to its key's partition, unless an equal partitioner has placed them. */
  public PairRDD<K, V> partitionBy(Partitioner partitioner) {
    return same(KeyedOperators.partitionBy(call(), vertex(), partitioner));
  }

  /**
   * Combines each key's values with an associative function, in each partition before the shuffle.
   */
  public PairRDD<K, V> reduceByKey(Function2<V, V, V> function) {
    return reduceByKey(chosen(), function);
  }

  /** As {@link #reduceByKey(Function2)}, into that many partitions. */
  public PairRDD<K, V> reduceByKey(Function2<V, V, V> function, int numPartitions) {
    return reduceByKey(hash(numPartitions), function);
  }

  /** As {@link #reduceByKey(Function2)}, placed by a partitioner. */
  public PairRDD<K, V> reduceByKey(Partitioner partitioner, Function2<V, V, V> function) {
    return pairs(KeyedOperators.fold(call(), vertex(), Aggregator.reducing(function), partitioner));
  }

  /** As {@link #aggregateByKey(Object, Function2, Function2)}, with one function for both steps. */
  public PairRDD<K, V> foldByKey(V zeroValue, Function2<V, V, V> function) {
    return foldByKey(zeroValue, chosen(), function);
  }

  /** As {@link #foldByKey(Object, Function2)}, into that many partitions. */
  public PairRDD<K, V> foldByKey(V zeroValue, int numPartitions, Function2<V, V, V> function) {
    return foldByKey(zeroValue, hash(numPartitions), function);
  }

  /** As {@link #foldByKey(Object, Function2)}, placed by a partitioner. */
  public PairRDD<K, V> foldByKey(
      V zeroValue, Partitioner partitioner, Function2<V, V, V> function) {
    return aggregateByKey(zeroValue, partitioner, function, function);
  }

  /**
   * Folds each key's values in each partition with {@code seqOp}, from a copy of the zero, and
   * merges those results with {@code combOp}.
   */
  public <U extends @Nullable Object> PairRDD<K, U> aggregateByKey(
      U zeroValue, Function2<U, V, U> seqOp, Function2<U, U, U> combOp) {
    return aggregateByKey(zeroValue, chosen(), seqOp, combOp);
  }

  /** As {@link #aggregateByKey(Object, Function2, Function2)}, into that many partitions. */
  public <U extends @Nullable Object> PairRDD<K, U> aggregateByKey(
      U zeroValue, int numPartitions, Function2<U, V, U> seqOp, Function2<U, U, U> combOp) {
    return aggregateByKey(zeroValue, hash(numPartitions), seqOp, combOp);
  }

  /** As {@link #aggregateByKey(Object, Function2, Function2)}, placed by a partitioner. */
  public <U extends @Nullable Object> PairRDD<K, U> aggregateByKey(
      U zeroValue, Partitioner partitioner, Function2<U, V, U> seqOp, Function2<U, U, U> combOp) {
    return pairs(
        KeyedOperators.fold(
            call(),
            vertex(),
            Aggregator.from(Snapshot.of(zeroValue, call().driver().codecs()), seqOp, combOp),
            partitioner));
  }

  /**
   * Makes a combiner from a key's first value in each partition, adds the others to it, and merges
   * the combiners in partition order. Each combiner must fit in memory.
   */
  public <C extends @Nullable Object> PairRDD<K, C> combineByKey(
      Function<V, C> createCombiner,
      Function2<C, V, C> mergeValue,
      Function2<C, C, C> mergeCombiners) {
    return combineByKey(createCombiner, mergeValue, mergeCombiners, chosen());
  }

  /** As {@link #combineByKey(Function, Function2, Function2)}, into that many partitions. */
  public <C extends @Nullable Object> PairRDD<K, C> combineByKey(
      Function<V, C> createCombiner,
      Function2<C, V, C> mergeValue,
      Function2<C, C, C> mergeCombiners,
      int numPartitions) {
    return combineByKey(createCombiner, mergeValue, mergeCombiners, hash(numPartitions));
  }

  /** As {@link #combineByKey(Function, Function2, Function2)}, placed by a partitioner. */
  public <C extends @Nullable Object> PairRDD<K, C> combineByKey(
      Function<V, C> createCombiner,
      Function2<C, V, C> mergeValue,
      Function2<C, C, C> mergeCombiners,
      Partitioner partitioner) {
    return pairs(
        KeyedOperators.fold(
            call(),
            vertex(),
            Aggregator.of(createCombiner, mergeValue, mergeCombiners),
            partitioner));
  }

  /**
   * Estimates the number of distinct values of each key, with about this relative standard
   * deviation.
   */
  public PairRDD<K, Long> countApproxDistinctByKey(double relativeSD) {
    return countApproxDistinctByKey(relativeSD, chosen());
  }

  /** As {@link #countApproxDistinctByKey(double)}, into that many partitions. */
  public PairRDD<K, Long> countApproxDistinctByKey(double relativeSD, int numPartitions) {
    return countApproxDistinctByKey(relativeSD, hash(numPartitions));
  }

  /** As {@link #countApproxDistinctByKey(double)}, placed by a partitioner. */
  public PairRDD<K, Long> countApproxDistinctByKey(double relativeSD, Partitioner partitioner) {
    return aggregateByKey(
            new DistinctCounter(relativeSD),
            partitioner,
            DistinctCounter::add,
            DistinctCounter::merge)
        .mapValues(DistinctCounter::estimate);
  }

  /**
   * Gathers each key's values. They can be read any number of times, and need not fit in memory.
   */
  public PairRDD<K, Iterable<V>> groupByKey() {
    return groupByKey(chosen());
  }

  /** As {@link #groupByKey()}, into that many partitions. */
  public PairRDD<K, Iterable<V>> groupByKey(int numPartitions) {
    return groupByKey(hash(numPartitions));
  }

  /** As {@link #groupByKey()}, placed by a partitioner. */
  public PairRDD<K, Iterable<V>> groupByKey(Partitioner partitioner) {
    return pairs(KeyedOperators.group(call(), with(), partitioner));
  }

  /** Pairs each value with each of another RDD's that has the same key. */
  public <W extends @Nullable Object> PairRDD<K, Tuple2<V, W>> join(PairRDD<K, W> other) {
    return join(other, chosen(other));
  }

  /** As {@link #join(PairRDD)}, into that many partitions. */
  public <W extends @Nullable Object> PairRDD<K, Tuple2<V, W>> join(
      PairRDD<K, W> other, int numPartitions) {
    return join(other, hash(numPartitions));
  }

  /** As {@link #join(PairRDD)}, placed by a partitioner. */
  public <W extends @Nullable Object> PairRDD<K, Tuple2<V, W>> join(
      PairRDD<K, W> other, Partitioner partitioner) {
    return pairs(
        KeyedOperators.join(call(), vertex(), context().own(other), partitioner, false, false));
  }

  /** As {@link #join(PairRDD)}, and keeps this RDD's pairs that have no partner. */
  public <W extends @Nullable Object> PairRDD<K, Tuple2<V, Optional<W>>> leftOuterJoin(
      PairRDD<K, W> other) {
    return leftOuterJoin(other, chosen(other));
  }

  /** As {@link #leftOuterJoin(PairRDD)}, into that many partitions. */
  public <W extends @Nullable Object> PairRDD<K, Tuple2<V, Optional<W>>> leftOuterJoin(
      PairRDD<K, W> other, int numPartitions) {
    return leftOuterJoin(other, hash(numPartitions));
  }

  /** As {@link #leftOuterJoin(PairRDD)}, placed by a partitioner. */
  public <W extends @Nullable Object> PairRDD<K, Tuple2<V, Optional<W>>> leftOuterJoin(
      PairRDD<K, W> other, Partitioner partitioner) {
    return pairs(
        KeyedOperators.join(call(), vertex(), context().own(other), partitioner, true, false));
  }

  /** As {@link #join(PairRDD)}, and keeps the other RDD's pairs that have no partner. */
  public <W extends @Nullable Object> PairRDD<K, Tuple2<Optional<V>, W>> rightOuterJoin(
      PairRDD<K, W> other) {
    return rightOuterJoin(other, chosen(other));
  }

  /** As {@link #rightOuterJoin(PairRDD)}, into that many partitions. */
  public <W extends @Nullable Object> PairRDD<K, Tuple2<Optional<V>, W>> rightOuterJoin(
      PairRDD<K, W> other, int numPartitions) {
    return rightOuterJoin(other, hash(numPartitions));
  }

  /** As {@link #rightOuterJoin(PairRDD)}, placed by a partitioner. */
  public <W extends @Nullable Object> PairRDD<K, Tuple2<Optional<V>, W>> rightOuterJoin(
      PairRDD<K, W> other, Partitioner partitioner) {
    return pairs(
        KeyedOperators.join(call(), vertex(), context().own(other), partitioner, false, true));
  }

  /** As {@link #join(PairRDD)}, and keeps the pairs of either RDD that have no partner. */
  public <W extends @Nullable Object> PairRDD<K, Tuple2<Optional<V>, Optional<W>>> fullOuterJoin(
      PairRDD<K, W> other) {
    return fullOuterJoin(other, chosen(other));
  }

  /** As {@link #fullOuterJoin(PairRDD)}, into that many partitions. */
  public <W extends @Nullable Object> PairRDD<K, Tuple2<Optional<V>, Optional<W>>> fullOuterJoin(
      PairRDD<K, W> other, int numPartitions) {
    return fullOuterJoin(other, hash(numPartitions));
  }

  /** As {@link #fullOuterJoin(PairRDD)}, placed by a partitioner. */
  public <W extends @Nullable Object> PairRDD<K, Tuple2<Optional<V>, Optional<W>>> fullOuterJoin(
      PairRDD<K, W> other, Partitioner partitioner) {
    return pairs(
        KeyedOperators.join(call(), vertex(), context().own(other), partitioner, true, true));
  }

  /** Gathers each key's values from this RDD and from another. */
  public <W extends @Nullable Object> PairRDD<K, Tuple2<Iterable<V>, Iterable<W>>> cogroup(
      PairRDD<K, W> other) {
    return cogroup(other, chosen(other));
  }

  /** As {@link #cogroup(PairRDD)}, into that many partitions. */
  public <W extends @Nullable Object> PairRDD<K, Tuple2<Iterable<V>, Iterable<W>>> cogroup(
      PairRDD<K, W> other, int numPartitions) {
    return cogroup(other, hash(numPartitions));
  }

  /** As {@link #cogroup(PairRDD)}, placed by a partitioner. */
  public <W extends @Nullable Object> PairRDD<K, Tuple2<Iterable<V>, Iterable<W>>> cogroup(
      PairRDD<K, W> other, Partitioner partitioner) {
    return pairs(KeyedOperators.group(call(), with(other), partitioner));
  }

  /** The same as {@link #cogroup(PairRDD)}. */
  public <W extends @Nullable Object> PairRDD<K, Tuple2<Iterable<V>, Iterable<W>>> groupWith(
      PairRDD<K, W> other) {
    return cogroup(other);
  }

  /** Gathers each key's values from this RDD and from two others. */
  public <W1 extends @Nullable Object, W2 extends @Nullable Object>
      PairRDD<K, Tuple3<Iterable<V>, Iterable<W1>, Iterable<W2>>> cogroup(
          PairRDD<K, W1> other1, PairRDD<K, W2> other2) {
    return cogroup(other1, other2, chosen(other1, other2));
  }

  /** As {@link #cogroup(PairRDD, PairRDD)}, into that many partitions. */
  public <W1 extends @Nullable Object, W2 extends @Nullable Object>
      PairRDD<K, Tuple3<Iterable<V>, Iterable<W1>, Iterable<W2>>> cogroup(
          PairRDD<K, W1> other1, PairRDD<K, W2> other2, int numPartitions) {
    return cogroup(other1, other2, hash(numPartitions));
  }

  /** As {@link #cogroup(PairRDD, PairRDD)}, placed by a partitioner. */
  public <W1 extends @Nullable Object, W2 extends @Nullable Object>
      PairRDD<K, Tuple3<Iterable<V>, Iterable<W1>, Iterable<W2>>> cogroup(
          PairRDD<K, W1> other1, PairRDD<K, W2> other2, Partitioner partitioner) {
    return pairs(KeyedOperators.group(call(), with(other1, other2), partitioner));
  }

  /** The same as {@link #cogroup(PairRDD, PairRDD)}. */
  public <W1 extends @Nullable Object, W2 extends @Nullable Object>
      PairRDD<K, Tuple3<Iterable<V>, Iterable<W1>, Iterable<W2>>> groupWith(
          PairRDD<K, W1> other1, PairRDD<K, W2> other2) {
    return cogroup(other1, other2);
  }

  /** Gathers each key's values from this RDD and from three others. */
  public <W1 extends @Nullable Object, W2 extends @Nullable Object, W3 extends @Nullable Object>
      PairRDD<K, Tuple4<Iterable<V>, Iterable<W1>, Iterable<W2>, Iterable<W3>>> cogroup(
          PairRDD<K, W1> other1, PairRDD<K, W2> other2, PairRDD<K, W3> other3) {
    return cogroup(other1, other2, other3, chosen(other1, other2, other3));
  }

  /** As {@link #cogroup(PairRDD, PairRDD, PairRDD)}, into that many partitions. */
  public <W1 extends @Nullable Object, W2 extends @Nullable Object, W3 extends @Nullable Object>
      PairRDD<K, Tuple4<Iterable<V>, Iterable<W1>, Iterable<W2>, Iterable<W3>>> cogroup(
          PairRDD<K, W1> other1, PairRDD<K, W2> other2, PairRDD<K, W3> other3, int numPartitions) {
    return cogroup(other1, other2, other3, hash(numPartitions));
  }

  /** As {@link #cogroup(PairRDD, PairRDD, PairRDD)}, placed by a partitioner. */
  public <W1 extends @Nullable Object, W2 extends @Nullable Object, W3 extends @Nullable Object>
      PairRDD<K, Tuple4<Iterable<V>, Iterable<W1>, Iterable<W2>, Iterable<W3>>> cogroup(
          PairRDD<K, W1> other1,
          PairRDD<K, W2> other2,
          PairRDD<K, W3> other3,
          Partitioner partitioner) {
    return pairs(KeyedOperators.group(call(), with(other1, other2, other3), partitioner));
  }

  /** The same as {@link #cogroup(PairRDD, PairRDD, PairRDD)}. */
  public <W1 extends @Nullable Object, W2 extends @Nullable Object, W3 extends @Nullable Object>
      PairRDD<K, Tuple4<Iterable<V>, Iterable<W1>, Iterable<W2>, Iterable<W3>>> groupWith(
          PairRDD<K, W1> other1, PairRDD<K, W2> other2, PairRDD<K, W3> other3) {
    return cogroup(other1, other2, other3);
  }

  /** Keeps the pairs whose key another RDD does not have. */
  public <W extends @Nullable Object> PairRDD<K, V> subtractByKey(PairRDD<K, W> other) {
    return subtractByKey(other, KeyedOperators.ownPartitioner(vertex()));
  }

  /** As {@link #subtractByKey(PairRDD)}, into that many partitions. */
  public <W extends @Nullable Object> PairRDD<K, V> subtractByKey(
      PairRDD<K, W> other, int numPartitions) {
    return subtractByKey(other, hash(numPartitions));
  }

  /** As {@link #subtractByKey(PairRDD)}, placed by a partitioner. */
  public <W extends @Nullable Object> PairRDD<K, V> subtractByKey(
      PairRDD<K, W> other, Partitioner partitioner) {
    return same(KeyedOperators.subtractByKey(call(), vertex(), context().own(other), partitioner));
  }

  /** Sorts by key in natural order: nulls first, and tuples, lists and arrays by their elements. */
  public PairRDD<K, V> sortByKey() {
    return sortByKey(true);
  }

  /** Sorts by key in natural order or its reverse. */
  public PairRDD<K, V> sortByKey(boolean ascending) {
    return sortByKey(NaturalOrder.get(), ascending);
  }

  /** Sorts by key in natural order or its reverse, into that many partitions. */
  public PairRDD<K, V> sortByKey(boolean ascending, int numPartitions) {
    return sortByKey(NaturalOrder.get(), ascending, numPartitions);
  }

  /** Sorts by key in a comparator's order. */
  public PairRDD<K, V> sortByKey(Comparator<K> comparator) {
    return sortByKey(comparator, true);
  }

  /** Sorts by key in a comparator's order or its reverse. */
  public PairRDD<K, V> sortByKey(Comparator<K> comparator, boolean ascending) {
    return sortByKey(comparator, ascending, Math.max(1, getNumPartitions()));
  }

  /**
   * Sorts by key into that many partitions. The sort is stable. The first action that uses it runs
   * a job to sample the keys.
   */
  public PairRDD<K, V> sortByKey(Comparator<K> comparator, boolean ascending, int numPartitions) {
    ApiCall call = call();
    Comparator<K> order = NaturalOrder.directed(comparator, ascending);
    return same(
        KeyedOperators.sort(
            call,
            vertex(),
            new RangePartitioner<>(call, call.partitions(numPartitions), vertex(), order),
            order));
  }

  /** Moves each pair to its key's partition, and sorts each partition by key in natural order. */
  public PairRDD<K, V> repartitionAndSortWithinPartitions(Partitioner partitioner) {
    return repartitionAndSortWithinPartitions(partitioner, NaturalOrder.get());
  }

  /**
   * Moves each pair to its key's partition, and sorts each partition by key in a comparator's
   * order.
   */
  public PairRDD<K, V> repartitionAndSortWithinPartitions(
      Partitioner partitioner, Comparator<K> comparator) {
    return same(
        KeyedOperators.sort(
            call(), vertex(), partitioner, NaturalOrder.directed(comparator, true)));
  }

  /** Keeps the pairs whose key lies in a range, both ends included, in natural order. */
  public PairRDD<K, V> filterByRange(K lower, K upper) {
    return filterByRange(NaturalOrder.get(), lower, upper);
  }

  /** Keeps the pairs whose key lies in a range, both ends included, in a comparator's order. */
  public PairRDD<K, V> filterByRange(Comparator<K> comparator, K lower, K upper) {
    return filter(
        pair -> comparator.compare(pair._1, lower) >= 0 && comparator.compare(pair._1, upper) <= 0);
  }

  /** Samples each key's pairs at its own rate. Every key needs a fraction. */
  public PairRDD<K, V> sampleByKey(boolean withReplacement, Map<K, Double> fractions) {
    return sampleByKey(withReplacement, fractions, ThreadLocalRandom.current().nextLong());
  }

  /** As {@link #sampleByKey(boolean, Map)}; the same seed gives the same sample. */
  public PairRDD<K, V> sampleByKey(boolean withReplacement, Map<K, Double> fractions, long seed) {
    return same(Sampling.byKey(call(), vertex(), withReplacement, fractions, seed));
  }

  /**
   * Samples exactly {@code ceil(count * fraction)} of each key's pairs, at the cost of a job to
   * count them.
   */
  public PairRDD<K, V> sampleByKeyExact(boolean withReplacement, Map<K, Double> fractions) {
    return sampleByKeyExact(withReplacement, fractions, ThreadLocalRandom.current().nextLong());
  }

  /** As {@link #sampleByKeyExact(boolean, Map)}; the same seed gives the same sample. */
  public PairRDD<K, V> sampleByKeyExact(
      boolean withReplacement, Map<K, Double> fractions, long seed) {
    return same(Sampling.byKeyExactly(call(), vertex(), withReplacement, fractions, seed));
  }

  /** Returns the pairs as a map, in which the last value of a key stands. */
  public Map<K, V> collectAsMap() {
    return Actions.toMap(call(), vertex());
  }

  /** Returns how many pairs each key has. */
  public Map<K, Long> countByKey() {
    return Actions.countByKey(call(), vertex());
  }

  /** As {@link #countByKeyApprox(long, double)}, at a confidence of 0.95. */
  public PartialResult<Map<K, BoundedDouble>> countByKeyApprox(long timeout) {
    return countByKeyApprox(timeout, USUAL_CONFIDENCE);
  }

  /** As {@link #countApprox(long, double)}, for each key that has been seen. */
  public PartialResult<Map<K, BoundedDouble>> countByKeyApprox(long timeout, double confidence) {
    return keys().countByValueApprox(timeout, confidence);
  }

  /** Returns the result of {@link #reduceByKey(Function2)} as a map. */
  public Map<K, V> reduceByKeyLocally(Function2<V, V, V> function) {
    return Actions.foldToMap(call(), vertex(), Aggregator.reducing(function));
  }

  /** Returns a key's values. If the pairs are placed, it reads only that key's partition. */
  public List<V> lookup(K key) {
    return Actions.lookup(call(), vertex(), key);
  }
}
