package dev.kindling;

import akka.NotUsed;
import dev.kindling.core.BoundedDouble;
import dev.kindling.core.KindlingException;
import dev.kindling.core.Optional;
import dev.kindling.core.Partition;
import dev.kindling.core.Partitioner;
import dev.kindling.core.StorageLevel;
import dev.kindling.core.Tuple2;
import dev.kindling.driver.ApiCall;
import dev.kindling.function.Function;
import dev.kindling.function.Function2;
import dev.kindling.function.VoidFunction;
import dev.kindling.io.CompressedFiles;
import dev.kindling.io.Saving;
import dev.kindling.io.Staging;
import dev.kindling.io.format.CsvWriter;
import dev.kindling.io.format.JsonWriter;
import dev.kindling.io.stored.ObjectFiles;
import dev.kindling.lineage.Dependency;
import dev.kindling.lineage.RddVertex;
import dev.kindling.objects.keys.NaturalOrder;
import dev.kindling.objects.serial.EarlyCopies;
import dev.kindling.operator.Actions;
import dev.kindling.operator.ChunkedIterator;
import dev.kindling.operator.DistinctCounter;
import dev.kindling.operator.Estimate;
import dev.kindling.operator.LineageText;
import dev.kindling.operator.Reductions;
import dev.kindling.operator.Sampling;
import dev.kindling.operator.Streaming;
import dev.kindling.util.Casts;
import dev.kindling.util.Refusal;
import java.io.Serializable;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What every kind of RDD can tell of itself, and the actions, which run jobs. Results of partitions
 * are always merged in partition order. A failed job throws a {@link KindlingException} whose cause
 * is what the task threw.
 *
 * <p>An RDD may be a field of an object that a function captures, but only the driver can use it.
 *
 * @param <T> the elements, which may be null
 */
public abstract class RDDActions<T extends @Nullable Object> implements Serializable {
  private static final long serialVersionUID = 1;
  static final double USUAL_CONFIDENCE = 0.95;

  private final transient @Nullable KindlingContext context;
  private final transient @Nullable RddVertex<T> vertex;

  RDDActions(KindlingContext context, RddVertex<T> vertex) {
    this.context = context;
    this.vertex = vertex;
  }

  private static <V> V onDriver(@Nullable V value) {
    if (value == null) {
      throw new Refusal(
          "An RDD was used inside a task. Only the driver can transform RDDs and run actions: join"
              + " the RDDs, or broadcast what one collects.");
    }
    return value;
  }

  final RddVertex<T> vertex() {
    return onDriver(vertex);
  }

  final ApiCall call() {
    return context().call();
  }

  /** Returns the context that made it. */
  public KindlingContext context() {
    return onDriver(context);
  }

  /** Returns a number that no other RDD of its context has. */
  public int id() {
    return vertex().id().value();
  }

  /** Returns its name, or null if it has none. */
  public @Nullable String name() {
    return vertex().name();
  }

  /** Returns the number of partitions. It may list files, but runs no job. */
  public int getNumPartitions() {
    return vertex().partitionCount();
  }

  private record NumberedPartition(int index) implements Partition {}

  /** Returns the partitions. */
  public List<Partition> partitions() {
    return IntStream.range(0, getNumPartitions())
        .<Partition>mapToObj(NumberedPartition::new)
        .toList();
  }

  /** Returns the partitioner by which its keys are placed, if they are. */
  public Optional<Partitioner> partitioner() {
    return Optional.ofNullable(vertex().partitioner());
  }

  /** Returns the RDDs it is computed from: none for a source or a checkpoint. */
  public List<RDDDependency> dependencies() {
    return vertex().recipe().dependencies().stream()
        .map(
            on ->
                new RDDDependency(
                    new RDD<>(context(), on.parent()), on instanceof Dependency.Shuffle))
        .toList();
  }

  /** Returns the level at which it is persisted, or {@code NONE}. */
  public StorageLevel getStorageLevel() {
    return vertex().recipe().level();
  }

  /** Returns whether a checkpoint has replaced its lineage. */
  public boolean isCheckpointed() {
    return vertex().isCheckpointed();
  }

  /**
   * Returns the folder of its checkpoint, once that is complete. {@code objectFile} can read it.
   */
  public Optional<String> getCheckpointFile() {
    return Optional.ofNullable(vertex().checkpointFile());
  }

  /** Draws its lineage: stages, call sites, cached sizes and checkpoints. */
  public String toDebugString() {
    return LineageText.of(vertex(), context().driver().resources());
  }

  @Override
  public String toString() {
    return vertex == null ? "RDD" : LineageText.name(vertex);
  }

  /** Returns all the elements, in order. */
  public List<T> collect() {
    return call().gather(vertex(), null, new Actions.Collect<>());
  }

  /** Returns the elements of some partitions, a list for each. */
  public List<T>[] collectPartitions(int[] partitionIds) {
    return Casts.to(Actions.collectEach(call(), vertex(), partitionIds).toArray(List<?>[]::new));
  }

  /**
   * Returns the elements in order, computing each partition when it is reached and holding only a
   * few megabytes.
   */
  public Iterator<T> toLocalIterator() {
    return new ChunkedIterator<>(call(), vertex()).iterator();
  }

  /**
   * Returns the elements as an Akka Streams source. As with {@link #toLocalIterator}, a partition
   * is computed when demand reaches it. A slow consumer holds no slot, and cancelling the stream
   * cancels the job.
   */
  public akka.stream.javadsl.Source<T, NotUsed> toSource() {
    return Streaming.source(call(), vertex());
  }

  /** Returns the number of elements. */
  public long count() {
    return Actions.count(call(), vertex());
  }

  /** Returns whether there are no elements. */
  public boolean isEmpty() {
    return Actions.take(call(), call().map(vertex(), element -> true), 1).isEmpty();
  }

  /**
   * Returns the first element.
   *
   * @throws UnsupportedOperationException if there is none
   */
  public T first() {
    return Actions.first(call(), vertex());
  }

  /** Returns the first elements, computing little more than it needs. */
  public List<T> take(int num) {
    return Actions.take(call(), vertex(), num);
  }

  /** Returns the least elements in natural order, least first. */
  public List<T> takeOrdered(int num) {
    return takeOrdered(num, NaturalOrder.get());
  }

  /** Returns the least elements, least first. */
  public List<T> takeOrdered(int num, Comparator<T> comparator) {
    return Actions.least(call(), vertex(), num, comparator);
  }

  /** Returns the greatest elements in natural order, greatest first. */
  public List<T> top(int num) {
    return top(num, NaturalOrder.get());
  }

  /** Returns the greatest elements, greatest first. */
  public List<T> top(int num, Comparator<T> comparator) {
    return takeOrdered(num, NaturalOrder.directed(comparator, false));
  }

  /**
   * Returns a random sample of exactly that size, or all the elements if there are too few to draw
   * without replacement.
   */
  public List<T> takeSample(boolean withReplacement, int num) {
    return takeSample(withReplacement, num, ThreadLocalRandom.current().nextLong());
  }

  /** As {@link #takeSample(boolean, int)}; the same seed gives the same sample. */
  public List<T> takeSample(boolean withReplacement, int num, long seed) {
    return Sampling.take(call(), vertex(), withReplacement, num, seed);
  }

  /** Returns the first of the least elements. */
  public T min(Comparator<T> comparator) {
    return reduce((least, next) -> comparator.compare(least, next) <= 0 ? least : next);
  }

  /** Returns the first of the greatest elements. */
  public T max(Comparator<T> comparator) {
    return reduce((greatest, next) -> comparator.compare(greatest, next) >= 0 ? greatest : next);
  }

  /**
   * Combines all the elements with an associative function, which need not be commutative.
   *
   * @throws UnsupportedOperationException if there are none
   */
  public T reduce(Function2<T, T, T> function) {
    return Reductions.reduce(call(), vertex(), function);
  }

  /** As {@link #aggregate}, with one function for both steps. */
  public T fold(T zeroValue, Function2<T, T, T> function) {
    return aggregate(zeroValue, function, function);
  }

  /**
   * Folds each partition with {@code seqOp}, and then their results with {@code combOp}. Each of
   * those folds starts from its own copy of the zero, so the functions may change their first
   * argument and return it.
   */
  public <U extends @Nullable Object> U aggregate(
      U zeroValue, Function2<U, T, U> seqOp, Function2<U, U, U> combOp) {
    return Reductions.aggregate(call(), vertex(), zeroValue, seqOp, combOp);
  }

  /** As {@link #reduce}, in a tree of two levels. */
  public T treeReduce(Function2<T, T, T> function) {
    return treeReduce(function, 2);
  }

  /**
   * As {@link #reduce}, but merges on the executors in a tree, so that the driver gets few results.
   */
  public T treeReduce(Function2<T, T, T> function, int depth) {
    return Reductions.treeReduce(call(), vertex(), function, depth);
  }

  /** As {@link #aggregate}, in a tree of two levels. */
  public <U extends @Nullable Object> U treeAggregate(
      U zeroValue, Function2<U, T, U> seqOp, Function2<U, U, U> combOp) {
    return treeAggregate(zeroValue, seqOp, combOp, 2);
  }

  /**
   * As {@link #aggregate}, but merges on the executors in a tree, so that the driver gets few
   * results.
   */
  public <U extends @Nullable Object> U treeAggregate(
      U zeroValue, Function2<U, T, U> seqOp, Function2<U, U, U> combOp, int depth) {
    return treeAggregate(zeroValue, seqOp, combOp, depth, false);
  }

  /**
   * As {@link #treeAggregate(Object, Function2, Function2, int)}; with the flag, the driver gets
   * just one result.
   */
  public <U extends @Nullable Object> U treeAggregate(
      U zeroValue,
      Function2<U, T, U> seqOp,
      Function2<U, U, U> combOp,
      int depth,
      boolean finalAggregateOnExecutor) {
    return Reductions.treeAggregate(
        call(), vertex(), zeroValue, seqOp, combOp, depth, finalAggregateOnExecutor);
  }

  /** Returns how often each element occurs. */
  public Map<T, Long> countByValue() {
    ApiCall call = call();
    return Actions.countByKey(call, call.map(vertex(), element -> new Tuple2<>(element, true)));
  }

  /** As {@link #countApprox(long, double)}, at a confidence of 0.95. */
  public PartialResult<BoundedDouble> countApprox(long timeout) {
    return countApprox(timeout, USUAL_CONFIDENCE);
  }

  /**
   * Counts for at most that many milliseconds, and estimates the whole from the partitions that are
   * done by then. The bounds hold at the confidence if those partitions are typical of the rest.
   */
  public PartialResult<BoundedDouble> countApprox(long timeout, double confidence) {
    return PartialResult.of(call(), vertex(), Estimate.count(confidence), timeout);
  }

  /** As {@link #countByValueApprox(long, double)}, at a confidence of 0.95. */
  public PartialResult<Map<T, BoundedDouble>> countByValueApprox(long timeout) {
    return countByValueApprox(timeout, USUAL_CONFIDENCE);
  }

  /** As {@link #countApprox(long, double)}, for each element that has been seen. */
  public PartialResult<Map<T, BoundedDouble>> countByValueApprox(long timeout, double confidence) {
    return PartialResult.of(call(), vertex(), Estimate.countByValue(confidence), timeout);
  }

  /** Estimates the number of distinct elements, with about this relative standard deviation. */
  public long countApproxDistinct(double relativeSD) {
    return aggregate(new DistinctCounter(relativeSD), DistinctCounter::add, DistinctCounter::merge)
        .estimate();
  }

  /** Calls a function on each element, in the tasks. */
  public void foreach(VoidFunction<T> function) {
    Actions.forEach(call(), vertex(), function);
  }

  /** Calls a function on each partition, in the tasks. */
  public void foreachPartition(VoidFunction<Iterator<T>> function) {
    Actions.forEachPartition(call(), vertex(), function);
  }

  /** Runs {@link #collect} in the background. */
  public FutureAction<List<T>> collectAsync() {
    return async(call -> call.gather(vertex(), null, new Actions.Collect<>()));
  }

  /** Runs {@link #count} in the background. */
  public FutureAction<Long> countAsync() {
    return async(call -> Actions.count(call, vertex()));
  }

  /** Runs {@link #take} in the background. */
  public FutureAction<List<T>> takeAsync(int num) {
    return async(call -> Actions.take(call, vertex(), num));
  }

  /** Runs {@link #foreach} in the background. */
  public FutureAction<@Nullable Void> foreachAsync(VoidFunction<T> function) {
    return asyncEffect(function, (call, copy) -> Actions.forEach(call, vertex(), copy));
  }

  /** Runs {@link #foreachPartition} in the background. */
  public FutureAction<@Nullable Void> foreachPartitionAsync(VoidFunction<Iterator<T>> function) {
    return asyncEffect(function, (call, copy) -> Actions.forEachPartition(call, vertex(), copy));
  }

  private <R> FutureAction<R> async(Function<ApiCall, R> action) {
    ApiCall call = call();
    EarlyCopies closures = Actions.copyClosures(call, vertex(), List.of());
    return new FutureAction<>(call.driver(), () -> closures.during(() -> action.call(call)));
  }

  private <F extends Serializable> FutureAction<@Nullable Void> asyncEffect(
      F function, BiConsumer<ApiCall, F> action) {
    ApiCall call = call();
    EarlyCopies closures = Actions.copyClosures(call, vertex(), List.of(function));
    return new FutureAction<>(
        call.driver(),
        () ->
            closures.<@Nullable Void>during(
                () -> {
                  action.accept(call, closures.of(function));
                  return null;
                }));
  }

  /**
   * Saves each element's {@code toString} as a line of UTF-8, in a new folder with a part file for
   * each partition and {@code _SUCCESS}. The folder appears whole or not at all, and never replaces
   * anything.
   */
  public void saveAsTextFile(String path) {
    saveAsTextFile(path, Compression.NONE);
  }

  /** As {@link #saveAsTextFile(String)}, with compressed parts. */
  public void saveAsTextFile(String path, Compression compression) {
    save(path, new Saving.TextWriter<>("\n"), compression);
  }

  /**
   * As {@link #saveAsTextFile(String)}, with a row of CSV for each record, bean, map or {@link
   * CsvRow}, and a header in each part.
   */
  public void saveAsCsvFile(String path) {
    saveAsCsvFile(path, CsvOptions.defaults());
  }

  /** As {@link #saveAsCsvFile(String)}, with another delimiter or for spreadsheets. */
  public void saveAsCsvFile(String path, CsvOptions options) {
    saveAsCsvFile(path, options, Compression.NONE);
  }

  /** As {@link #saveAsCsvFile(String, CsvOptions)}, with compressed parts. */
  public void saveAsCsvFile(String path, CsvOptions options, Compression compression) {
    save(path, new CsvWriter<>(options.format()), compression);
  }

  /** As {@link #saveAsTextFile(String)}, with a line of JSON for each element. */
  public void saveAsJsonFile(String path) {
    saveAsJsonFile(path, Compression.NONE);
  }

  /** As {@link #saveAsJsonFile(String)}, with compressed parts. */
  public void saveAsJsonFile(String path, Compression compression) {
    save(path, new JsonWriter<>(), compression);
  }

  private void save(String path, Staging.PartWriter<T> writer, Compression compression) {
    Saving.save(
        call(),
        vertex(),
        path,
        CompressedFiles.packing(writer, CompressedFiles.Packing.valueOf(compression.name())));
  }

  /**
   * As {@link #saveAsTextFile(String)}, in a checksummed format that {@code objectFile} reads back
   * as objects.
   */
  public void saveAsObjectFile(String path) {
    Saving.save(call(), vertex(), path, new ObjectFiles.Writer<>());
  }
}
