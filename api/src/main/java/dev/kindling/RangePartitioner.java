package dev.kindling;

import static java.util.Objects.requireNonNull;

import dev.kindling.core.Partitioner;
import dev.kindling.core.Tuple2;
import dev.kindling.driver.ApiCall;
import dev.kindling.lineage.RddVertex;
import dev.kindling.objects.keys.NaturalOrder;
import dev.kindling.objects.serial.Data;
import dev.kindling.operator.RangeBounds;
import dev.kindling.util.Casts;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.UUID;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Places keys in ranges of about equal size, so that the partitions are in order. It samples its
 * RDD when it is first used, not when it is made. With few distinct keys, the last partitions stay
 * empty.
 */
public final class RangePartitioner<K extends @Nullable Object> extends Partitioner {
  private static final long serialVersionUID = 1;

  private final UUID identity = UUID.randomUUID();
  private final int partitions;

  @SuppressWarnings("serial") // The engine also sends comparators that are plain lambdas.
  private final Comparator<K> order;

  private transient volatile @Nullable List<K> bounds;

  private transient volatile @Nullable Supplier<List<K>> sampler;

  /** Makes a partitioner for the keys of an RDD, in natural order. */
  public RangePartitioner(int partitions, PairRDD<K, ?> rdd) {
    this(partitions, rdd, true);
  }

  /** Makes a partitioner for the keys of an RDD, in natural order or its reverse. */
  public RangePartitioner(int partitions, PairRDD<K, ?> rdd, boolean ascending) {
    this(partitions, rdd, ascending, NaturalOrder.get());
  }

  /** Makes a partitioner for the keys of an RDD, in a comparator's order or its reverse. */
  public RangePartitioner(
      int partitions, PairRDD<K, ?> rdd, boolean ascending, Comparator<K> comparator) {
    this(
        rdd.call(),
        rdd.call().partitions(partitions),
        rdd.vertex(),
        NaturalOrder.directed(comparator, ascending));
  }

  RangePartitioner(
      ApiCall call, int partitions, RddVertex<? extends Tuple2<K, ?>> pairs, Comparator<K> order) {
    this.partitions = partitions;
    this.order = order;
    this.sampler = () -> RangeBounds.of(call, pairs, partitions, order);
  }

  /** Returns the last key of each range but the last. The first call runs a job to sample them. */
  public List<K> bounds() {
    List<K> known = bounds;
    return known != null ? known : sample();
  }

  /** Threads that race here each sample, so that each can be cancelled; the first answer stands. */
  private List<K> sample() {
    Supplier<List<K>> source = sampler;
    List<K> sampled = source == null ? List.of() : source.get();
    synchronized (this) {
      if (bounds == null) {
        bounds = Collections.unmodifiableList(sampled);
      }
      sampler = null;
      return requireNonNull(bounds);
    }
  }

  @Override
  public int numPartitions() {
    return partitions;
  }

  @Override
  public int getPartition(@Nullable Object key) {
    List<K> ends = bounds();
    int low = 0;
    for (int high = ends.size(); low < high; ) {
      int middle = (low + high) >>> 1;
      if (order.compare(Casts.to(key), ends.get(middle)) > 0) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /** A range partitioner equals itself and its copies. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof RangePartitioner<?> that && identity.equals(that.identity);
  }

  @Override
  public int hashCode() {
    return identity.hashCode();
  }

  /** The bounds are keys, which need not be serializable. */
  private void writeObject(ObjectOutputStream out) throws IOException {
    out.defaultWriteObject();
    out.writeObject(new Data(bounds()));
  }

  private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
    in.defaultReadObject();
    bounds = Casts.to(in.readObject());
  }
}
