package dev.kindling;

import dev.kindling.core.HashPartitioner;
import dev.kindling.core.Partitioner;
import dev.kindling.core.StorageLevel;
import dev.kindling.core.StorageLevels;
import dev.kindling.core.Tuple2;
import dev.kindling.function.DoubleFlatMapFunction;
import dev.kindling.function.DoubleFunction;
import dev.kindling.function.FlatMapFunction;
import dev.kindling.function.FlatMapFunction2;
import dev.kindling.function.Function;
import dev.kindling.function.Function2;
import dev.kindling.function.PairFlatMapFunction;
import dev.kindling.function.PairFunction;
import dev.kindling.fuse.Steps;
import dev.kindling.lineage.Checkpoint;
import dev.kindling.lineage.Operator;
import dev.kindling.lineage.RddVertex;
import dev.kindling.operator.KeyedOperators;
import dev.kindling.operator.LocalCheckpoint;
import dev.kindling.operator.PartitionLayouts;
import dev.kindling.operator.Partitions;
import dev.kindling.operator.Pipe;
import dev.kindling.operator.Sampling;
import dev.kindling.util.Casts;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * The transformations that every kind of RDD has. Each only adds to the lineage: nothing runs
 * before an action does. Functions are copied for each task when the action is called.
 *
 * @param <T> the elements, which may be null
 * @param <R> the kind of RDD
 */
public abstract class RDDLike<T extends @Nullable Object, R extends RDDLike<T, R>>
    extends RDDActions<T> {
  private static final long serialVersionUID = 1;
  private static final int PIPE_BUFFER = 8192;

  RDDLike(KindlingContext context, RddVertex<T> vertex) {
    super(context, vertex);
  }

  /** Wraps a data set as this kind of RDD. */
  abstract R same(RddVertex<T> vertex);

  private R itself() {
    return Casts.to(this);
  }

  final <U> RDD<U> plain(RddVertex<U> vertex) {
    return new RDD<>(context(), vertex);
  }

  final <K, V> PairRDD<K, V> pairs(RddVertex<Tuple2<K, V>> vertex) {
    return new PairRDD<>(context(), vertex);
  }

  final <U> RddVertex<U> then(Operator<U> operator, boolean keepsPartitioner) {
    return call().narrow(vertex(), operator, keepsPartitioner);
  }

  /** Returns the same data as a plain RDD. */
  public RDD<T> rdd() {
    return plain(vertex());
  }

  /** Names it, for {@link #toDebugString}, and returns it. */
  public R setName(@Nullable String name) {
    vertex().setName(name);
    return itself();
  }

  /** Persists it at {@code MEMORY_ONLY}, and returns it. */
  public R cache() {
    return persist(StorageLevels.MEMORY_ONLY);
  }

  /**
   * Keeps each partition once it has been computed, and returns this RDD. Functions must not change
   * the elements of a level that holds objects.
   *
   * @throws UnsupportedOperationException if it is persisted at another level
   */
  public R persist(StorageLevel level) {
    RddVertex<T> vertex = vertex();
    synchronized (vertex) {
      StorageLevel before = getStorageLevel();
      boolean local =
          vertex.recipe().checkpoint() instanceof LocalCheckpoint<?>
              || (isCheckpointed() && vertex.checkpointFile() == null);
      if (before.isValid() && !before.equals(level) && !local) {
        throw new UnsupportedOperationException(
            "Cannot change the storage level of "
                + this
                + " from "
                + before
                + " to "
                + level
                + ". Call unpersist first.");
      }
      if (level.isValid()) {
        context()
            .driver()
            .resources()
            .persist(vertex, local ? LocalCheckpoint.withDisk(level) : level);
      }
    }
    return itself();
  }

  /** Frees what was persisted, in the background, and returns this RDD. */
  public R unpersist() {
    return unpersist(false);
  }

  /** Frees what was persisted, waits for that if {@code blocking}, and returns this RDD. */
  public R unpersist(boolean blocking) {
    if (vertex().recipe().checkpoint() instanceof LocalCheckpoint<?>) {
      vertex().setCheckpoint(null);
    }
    context().driver().resources().unpersist(vertex(), blocking);
    return itself();
  }

  /**
   * Has the next action that uses it write it to the checkpoint folder, in the pass that computes
   * it. The files then replace its lineage.
   */
  public void checkpoint() {
    RddVertex<T> vertex = vertex();
    synchronized (vertex) {
      Checkpoint<T> pending = vertex.recipe().checkpoint();
      if (vertex.checkpointFile() == null && (pending == null || pending.location() == null)) {
        vertex.setCheckpoint(context().checkpoints().begin(vertex));
        context().driver().resources().keep(vertex);
      }
    }
  }

  /**
   * As {@link #checkpoint}, but into the cache, and returns this RDD. It is faster and needs no
   * folder, and the data is lost if it is unpersisted or a node dies.
   */
  public R localCheckpoint() {
    RddVertex<T> vertex = vertex();
    synchronized (vertex) {
      if (!isCheckpointed() && vertex.recipe().checkpoint() == null) {
        LocalCheckpoint.request(vertex, context().driver().resources());
      }
    }
    return itself();
  }

  /** Applies a function to each element. */
  public <U extends @Nullable Object> RDD<U> map(Function<T, U> function) {
    return plain(call().map(vertex(), function));
  }

  /** Turns each element into a pair. */
  public <K2 extends @Nullable Object, V2 extends @Nullable Object> PairRDD<K2, V2> mapToPair(
      PairFunction<T, K2, V2> function) {
    return pairs(then(new Steps.MapToPair<>(function), false));
  }

  /** Turns each element into a number. */
  public DoubleRDD mapToDouble(DoubleFunction<T> function) {
    return new DoubleRDD(context(), then(new Steps.MapToDouble<>(function), false));
  }

  /** Turns each element into any number of elements. */
  public <U extends @Nullable Object> RDD<U> flatMap(FlatMapFunction<T, U> function) {
    return plain(then(new Steps.FlatMap<>(function), false));
  }

  /** Turns each element into any number of pairs. */
  public <K2 extends @Nullable Object, V2 extends @Nullable Object> PairRDD<K2, V2> flatMapToPair(
      PairFlatMapFunction<T, K2, V2> function) {
    return pairs(then(new Steps.FlatMapToPair<>(function), false));
  }

  /** Turns each element into any number of numbers. */
  public DoubleRDD flatMapToDouble(DoubleFlatMapFunction<T> function) {
    return new DoubleRDD(context(), then(new Steps.FlatMap<T, Double>(function::call), false));
  }

  /** Keeps the elements that pass a test. */
  public R filter(Function<T, Boolean> test) {
    return same(then(new Steps.Filter<>(test), true));
  }

  /** Applies a function to each partition, which it reads lazily. */
  public <U extends @Nullable Object> RDD<U> mapPartitions(
      FlatMapFunction<Iterator<T>, U> function) {
    return mapPartitions(function, false);
  }

  /**
   * As {@link #mapPartitions(FlatMapFunction)}. Set the flag only if the function leaves keys as
   * they are.
   */
  public <U extends @Nullable Object> RDD<U> mapPartitions(
      FlatMapFunction<Iterator<T>, U> function, boolean preservesPartitioning) {
    return mapPartitionsWithIndex(
        (index, elements) -> function.call(elements), preservesPartitioning);
  }

  /**
   * As {@link #mapPartitions(FlatMapFunction, boolean)}; the function also gets the partition's
   * number.
   */
  public <U extends @Nullable Object> RDD<U> mapPartitionsWithIndex(
      Function2<Integer, Iterator<T>, Iterator<U>> function, boolean preservesPartitioning) {
    return plain(then(new Partitions.MapWithIndex<>(function), preservesPartitioning));
  }

  /** As {@link #mapPartitions(FlatMapFunction)}, giving pairs. */
  public <K2 extends @Nullable Object, V2 extends @Nullable Object>
      PairRDD<K2, V2> mapPartitionsToPair(PairFlatMapFunction<Iterator<T>, K2, V2> function) {
    return mapPartitionsToPair(function, false);
  }

  /** As {@link #mapPartitions(FlatMapFunction, boolean)}, giving pairs. */
  public <K2 extends @Nullable Object, V2 extends @Nullable Object>
      PairRDD<K2, V2> mapPartitionsToPair(
          PairFlatMapFunction<Iterator<T>, K2, V2> function, boolean preservesPartitioning) {
    return pairs(
        this.<Tuple2<K2, V2>>mapPartitions(function::call, preservesPartitioning).vertex());
  }

  /** As {@link #mapPartitions(FlatMapFunction)}, giving numbers. */
  public DoubleRDD mapPartitionsToDouble(DoubleFlatMapFunction<Iterator<T>> function) {
    return mapPartitionsToDouble(function, false);
  }

  /** As {@link #mapPartitions(FlatMapFunction, boolean)}, giving numbers. */
  public DoubleRDD mapPartitionsToDouble(
      DoubleFlatMapFunction<Iterator<T>> function, boolean preservesPartitioning) {
    return new DoubleRDD(
        context(), this.<Double>mapPartitions(function::call, preservesPartitioning).vertex());
  }

  /** Turns each partition into one list, which must fit in memory. */
  public RDD<List<T>> glom() {
    return plain(then(new Partitions.Glom<>(), false));
  }

  /** Pairs each element with a key computed from it. */
  public <U extends @Nullable Object> PairRDD<U, T> keyBy(Function<T, U> function) {
    return pairs(then(new Steps.KeyBy<>(function), false));
  }

  /** Groups the elements by a key computed from each. */
  public <U extends @Nullable Object> PairRDD<U, Iterable<T>> groupBy(Function<T, U> function) {
    return keyBy(function)
        .groupByKey(
            new HashPartitioner(
                KeyedOperators.defaultPartitioner(call(), List.of(vertex())).numPartitions()));
  }

  /** As {@link #groupBy(Function)}, into that many partitions. */
  public <U extends @Nullable Object> PairRDD<U, Iterable<T>> groupBy(
      Function<T, U> function, int numPartitions) {
    return keyBy(function).groupByKey(numPartitions);
  }

  /** Keeps the first of each set of equal elements. */
  public R distinct() {
    return same(KeyedOperators.distinct(call(), vertex(), getNumPartitions()));
  }

  /** As {@link #distinct()}, into that many partitions. */
  public R distinct(int numPartitions) {
    return same(KeyedOperators.distinct(call(), vertex(), call().partitions(numPartitions)));
  }

  /** Joins neighbouring partitions, without a shuffle, until there are at most that many. */
  public R coalesce(int numPartitions) {
    return coalesce(numPartitions, false);
  }

  /** As {@link #coalesce(int)}, or with {@code shuffle} as {@link #repartition}. */
  public R coalesce(int numPartitions, boolean shuffle) {
    return same(PartitionLayouts.coalesce(call(), vertex(), numPartitions, shuffle));
  }

  /** Deals the elements out evenly to exactly that many partitions. */
  public R repartition(int numPartitions) {
    return coalesce(numPartitions, true);
  }

  /** Samples each element with a probability or, with replacement, an expected number of times. */
  public R sample(boolean withReplacement, double fraction) {
    return sample(withReplacement, fraction, ThreadLocalRandom.current().nextLong());
  }

  /** As {@link #sample(boolean, double)}; the same seed gives the same sample. */
  public R sample(boolean withReplacement, double fraction, long seed) {
    return same(Sampling.sample(call(), vertex(), withReplacement, fraction, seed));
  }

  /** Gives the elements of this RDD and then those of another. */
  public R union(R other) {
    return same(context().unite(List.<RDDActions<T>>of(this, other)));
  }

  /** Gives each element that both RDDs have, once. */
  public R intersection(R other) {
    return same(KeyedOperators.intersection(call(), vertex(), context().own(other)));
  }

  /** Keeps the elements that another RDD does not have. */
  public R subtract(R other) {
    return subtract(other, KeyedOperators.ownPartitioner(vertex()));
  }

  /** As {@link #subtract(RDDLike)}, into that many partitions. */
  public R subtract(R other, int numPartitions) {
    return subtract(other, hash(numPartitions));
  }

  /** As {@link #subtract(RDDLike)}, placed by a partitioner. */
  public R subtract(R other, Partitioner partitioner) {
    return same(KeyedOperators.subtract(call(), vertex(), context().own(other), partitioner));
  }

  final Partitioner hash(int partitions) {
    return new HashPartitioner(call().partitions(partitions));
  }

  /** Pairs each element with each of another RDD's. */
  public <U extends @Nullable Object> PairRDD<T, U> cartesian(RDDLike<U, ?> other) {
    return pairs(PartitionLayouts.cartesian(call(), vertex(), context().own(other)));
  }

  /**
   * Pairs elements by position. Both RDDs must have as many partitions, and as many elements in
   * each.
   */
  public <U extends @Nullable Object> PairRDD<T, U> zip(RDDLike<U, ?> other) {
    return pairs(PartitionLayouts.zip(call(), vertex(), context().own(other)));
  }

  /**
   * Applies a function to each partition and the same one of another RDD, which must have as many.
   */
  public <U extends @Nullable Object, V2 extends @Nullable Object> RDD<V2> zipPartitions(
      RDDLike<U, ?> other, FlatMapFunction2<Iterator<T>, Iterator<U>, V2> function) {
    return plain(PartitionLayouts.zipPartitions(call(), vertex(), context().own(other), function));
  }

  /**
   * Pairs each element with its position. The first action that uses it runs a job to count the
   * partitions.
   */
  public PairRDD<T, Long> zipWithIndex() {
    return pairs(Partitions.withIndex(call(), vertex()));
  }

  /**
   * Pairs each element with a number of its own: in partition k of n, the numbers k, k + n, k + 2n
   * and so on.
   */
  public PairRDD<T, Long> zipWithUniqueId() {
    return pairs(Partitions.withUniqueId(call(), vertex()));
  }

  /**
   * As {@link #pipe(List)}. The command is split into words as a shell would, but nothing is
   * expanded.
   */
  public RDD<String> pipe(String command) {
    return pipe(Pipe.words(command));
  }

  /**
   * Runs a command for each partition, writes each element to it as a line, and gives the lines it
   * writes. If it ends with a status other than 0, the task fails with the end of its stderr.
   */
  public RDD<String> pipe(List<String> command) {
    return pipe(command, Map.of());
  }

  /** As {@link #pipe(List)}, with more environment variables. */
  public RDD<String> pipe(List<String> command, Map<String, String> env) {
    return pipe(command, env, false, PIPE_BUFFER);
  }

  /** As {@link #pipe(List, Map, boolean, int, String)}, in UTF-8. */
  public RDD<String> pipe(
      List<String> command, Map<String, String> env, boolean separateWorkingDir, int bufferSize) {
    return pipe(command, env, separateWorkingDir, bufferSize, "UTF-8");
  }

  /**
   * As {@link #pipe(List, Map)}.
   *
   * @param separateWorkingDir whether each task runs it in a new folder, with links to what the
   *     working one holds
   * @param bufferSize how many characters of input are handed over at a time
   * @param encoding the charset of its input and output
   */
  public RDD<String> pipe(
      List<String> command,
      Map<String, String> env,
      boolean separateWorkingDir,
      int bufferSize,
      String encoding) {
    return plain(then(new Pipe(command, env, separateWorkingDir, bufferSize, encoding), false));
  }
}
