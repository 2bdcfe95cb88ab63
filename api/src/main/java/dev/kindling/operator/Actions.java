package dev.kindling.operator;

import dev.kindling.core.Partitioner;
import dev.kindling.core.Tuple2;
import dev.kindling.driver.ApiCall;
import dev.kindling.function.VoidFunction;
import dev.kindling.fuse.Steps;
import dev.kindling.lineage.Action;
import dev.kindling.lineage.Dependency;
import dev.kindling.lineage.Inputs;
import dev.kindling.lineage.Lineage;
import dev.kindling.lineage.Operator;
import dev.kindling.lineage.RddVertex;
import dev.kindling.lineage.Sink;
import dev.kindling.objects.codec.Snapshot;
import dev.kindling.objects.keys.ByValue;
import dev.kindling.objects.keys.Keys;
import dev.kindling.objects.serial.EarlyCopies;
import dev.kindling.shuffle.combine.Aggregator;
import dev.kindling.util.Iterators;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Jobs that bring records to the driver. Results merge in partition order. */
public final class Actions {
  private static final int TAKE_GROWTH = 4;

  private Actions() {}

  public record Collect<T>() implements Action<T> {
    @Override
    public void run(Inputs in, Sink<T> results) throws Exception {
      in.push(0, results);
    }
  }

  public record Count() implements Action<Long> {
    @Override
    public void run(Inputs in, Sink<Long> results) throws Exception {
      long[] count = {0};
      in.push(0, record -> count[0]++);
      results.accept(count[0]);
    }
  }

  public static long count(ApiCall call, RddVertex<?> vertex) {
    return call.gather(vertex, null, new Count()).stream().mapToLong(Long::longValue).sum();
  }

  public static <T> List<List<T>> collectEach(ApiCall call, RddVertex<T> vertex, int[] partitions) {
    for (int partition : partitions) {
      if (partition < 0 || partition >= vertex.partitionCount()) {
        throw new IllegalArgumentException(
            "There is no partition "
                + partition
                + " for "
                + call.site()
                + ": the RDD has "
                + vertex.partitionCount()
                + ".");
      }
    }
    List<List<T>> each = new ArrayList<>();
    call.driver()
        .run(
            vertex,
            partitions.clone(),
            new Collect<T>(),
            call.site(),
            (task, results) -> each.add(Iterators.toList(results)));
    return each;
  }

  private record Take<T>(int count) implements Action<T> {
    @Override
    public void run(Inputs in, Sink<T> results) throws Exception {
      Iterator<T> records = in.open(0);
      for (int taken = 0; taken < count && records.hasNext(); taken++) {
        results.accept(records.next());
      }
    }
  }

  /** Tries one partition, and then ever more at once. */
  public static <T> List<T> take(ApiCall call, RddVertex<T> vertex, int count) {
    List<T> taken = new ArrayList<>();
    for (int tried = 0; taken.size() < count && tried < vertex.partitionCount(); ) {
      double needed =
          taken.isEmpty()
              ? Double.MAX_VALUE
              : Math.ceil(1.5 * (count - taken.size()) * tried / taken.size());
      int end =
          (int)
              Math.min(
                  vertex.partitionCount(),
                  tried + Math.max(1, Math.min(needed, (double) TAKE_GROWTH * tried)));
      List<T> found =
          call.gather(
              vertex, IntStream.range(tried, end).toArray(), new Take<T>(count - taken.size()));
      taken.addAll(found.subList(0, Math.min(found.size(), count - taken.size())));
      tried = end;
    }
    return taken;
  }

  public static <T> T first(ApiCall call, RddVertex<T> vertex) {
    List<T> taken = take(call, vertex, 1);
    if (taken.isEmpty()) {
      throw empty(call);
    }
    return taken.get(0);
  }

  static UnsupportedOperationException empty(ApiCall call) {
    return new UnsupportedOperationException(
        "The RDD of "
            + call.site()
            + " is an empty collection. Ask isEmpty first, or use fold or take.");
  }

  /** Keeps the least records. It sorts, stably, each time it holds twice as many as it needs. */
  private static final class Least<T> implements Sink<T> {
    private final int count;
    private final Comparator<T> order;
    private final List<T> kept = new ArrayList<>();
    private boolean full;

    Least(int count, Comparator<T> order) {
      this.count = count;
      this.order = order;
    }

    @Override
    public void accept(T record) {
      if (!full || order.compare(record, kept.get(count - 1)) < 0) {
        kept.add(record);
        if (kept.size() >= 2L * count) {
          trim();
        }
      }
    }

    List<T> trim() {
      kept.sort(order);
      full = kept.size() >= count;
      kept.subList(Math.min(count, kept.size()), kept.size()).clear();
      return kept;
    }
  }

  private record TakeLeast<T>(int count, Comparator<T> order) implements Action<T> {
    @Override
    public void run(Inputs in, Sink<T> results) throws Exception {
      Least<T> least = new Least<>(count, order);
      in.push(0, least);
      for (T record : least.trim()) {
        results.accept(record);
      }
    }
  }

  public static <T> List<T> least(
      ApiCall call, RddVertex<T> vertex, int count, Comparator<T> order) {
    if (count <= 0) {
      return new ArrayList<>();
    }
    Least<T> least = new Least<>(count, order);
    call.run(
        vertex,
        new TakeLeast<>(count, order),
        (task, results) -> results.forEachRemaining(least::accept));
    return least.trim();
  }

  public static <T> void forEach(ApiCall call, RddVertex<T> vertex, VoidFunction<T> function) {
    // As a step, so that it is fused with those before it.
    count(call, call.narrow(vertex, new Steps.ForEach<>(function), false));
  }

  private record ForEachPartition<T>(VoidFunction<Iterator<T>> function) implements Action<Object> {
    @Override
    public void run(Inputs in, Sink<Object> results) throws Exception {
      function.call(Partitions.guarded(in, 0));
    }
  }

  public static <T> void forEachPartition(
      ApiCall call, RddVertex<T> vertex, VoidFunction<Iterator<T>> function) {
    call.gather(vertex, null, new ForEachPartition<>(function));
  }

  /** Collects pairs into a map, in which the last value of a key stands. */
  public static <K, V> Map<K, V> toMap(ApiCall call, RddVertex<Tuple2<K, V>> pairs) {
    Map<K, V> map = new LinkedHashMap<>();
    // The JDK's maps take equal arrays for different keys, so the first of them stands for the
    // rest.
    Map<ByValue<K>, K> firsts = new HashMap<>();
    call.run(
        pairs,
        new Collect<Tuple2<K, V>>(),
        (task, results) ->
            results.forEachRemaining(
                pair -> {
                  boolean plain =
                      pair._1 == null || pair._1 instanceof String || pair._1 instanceof Number;
                  map.put(
                      plain
                          ? pair._1
                          : firsts.computeIfAbsent(new ByValue<>(pair._1), ByValue::key),
                      pair._2);
                }));
    return map;
  }

  public static <K, V, C> Map<K, C> foldToMap(
      ApiCall call, RddVertex<Tuple2<K, V>> pairs, Aggregator<V, C> aggregator) {
    return toMap(
        call, KeyedOperators.fold(call, pairs, aggregator, KeyedOperators.ownPartitioner(pairs)));
  }

  public static <K, V> Map<K, Long> countByKey(ApiCall call, RddVertex<Tuple2<K, V>> pairs) {
    return foldToMap(
        call,
        call.narrow(pairs, new Steps.MapValues<K, V, Long>(value -> 1L), true),
        Aggregator.<Long>reducing(Long::sum));
  }

  /** Reads only the key's partition, if the pairs are placed. */
  public static <K, V> List<V> lookup(ApiCall call, RddVertex<Tuple2<K, V>> pairs, K key) {
    Partitioner partitioner = pairs.partitioner();
    Snapshot<K> wanted = Snapshot.of(key, call.driver().codecs());
    RddVertex<V> values = call.narrow(pairs, new ValuesOf<K, V>(wanted), false);
    // On a cluster, only nodes know where any other key is placed.
    boolean placeable = call.driver().isLocal() || Keys.isPlacedAlikeEverywhere(key);
    return partitioner == null || pairs.partitionCount() == 0 || !placeable
        ? call.gather(values, null, new Collect<>())
        : collectEach(call, values, new int[] {partitioner.getPartition(key)}).get(0);
  }

  private record ValuesOf<K, V>(Snapshot<K> key) implements Operator<V> {
    @Override
    public Iterator<V> open(Inputs in) throws Exception {
      K wanted = key.copies(in.task().codecs()).get();
      List<V> found = new ArrayList<>();
      in.<Tuple2<K, V>>push(
          0,
          pair -> {
            if (Keys.equal(wanted, pair._1)) {
              found.add(pair._2);
            }
          });
      return found.iterator();
    }
  }

  /** Copies the functions of a lineage, and some more, for an action that runs later. */
  public static EarlyCopies copyClosures(
      ApiCall call, RddVertex<?> vertex, List<? extends Serializable> more) {
    List<Serializable> closures = new ArrayList<>(more);
    for (RddVertex<?> each : Lineage.parentsFirst(vertex, any -> true)) {
      closures.add(each.recipe().operator());
      for (Dependency dependency : each.recipe().dependencies()) {
        if (dependency instanceof Dependency.Shuffle shuffle) {
          closures.add(shuffle.writer());
        }
      }
    }
    return new EarlyCopies(closures, call.driver().codecs().serialization());
  }
}
