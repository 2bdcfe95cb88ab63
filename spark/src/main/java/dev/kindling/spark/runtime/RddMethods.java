package dev.kindling.spark.runtime;

import dev.kindling.DoubleRDD;
import dev.kindling.KindlingContext;
import dev.kindling.PairRDD;
import dev.kindling.RDD;
import dev.kindling.RDDLike;
import dev.kindling.RangePartitioner;
import dev.kindling.core.Partition;
import dev.kindling.core.Partitioner;
import dev.kindling.core.Tuple2;
import dev.kindling.function.Function;
import dev.kindling.function.Function2;
import dev.kindling.io.Connector;
import dev.kindling.util.Casts;
import java.lang.reflect.Array;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import scala.reflect.ClassTag;

/** The methods of the Java RDD classes, and of Scala's RDD, which is Kindling's {@link RDD} too. */
public final class RddMethods implements Connector {
  private RddMethods() {}

  public static <T> RDD<T> create(RDD<T> rdd) {
    return rdd;
  }

  public static <K, V> PairRDD<K, V> createPairs(RDD<Tuple2<K, V>> rdd) {
    return PairRDD.fromJavaRDD(rdd);
  }

  public static DoubleRDD createDoubles(RDD<Double> rdd) {
    return rdd.mapToDouble(number -> number);
  }

  public static <K, V> RangePartitioner<K> create(
      int partitions, RDD<Tuple2<K, V>> rdd, boolean ascending, Comparator<K> order) {
    return new RangePartitioner<>(partitions, createPairs(rdd), ascending, order);
  }

  @StaticOf(RDD.class)
  public static <T> RDD<T> fromRDD(RDD<T> rdd, @Nullable ClassTag<T> tag) {
    return rdd;
  }

  @StaticOf(PairRDD.class)
  public static <K, V> PairRDD<K, V> fromRDD(
      RDD<Tuple2<K, V>> rdd, @Nullable ClassTag<K> keys, @Nullable ClassTag<V> values) {
    return createPairs(rdd);
  }

  @StaticOf(DoubleRDD.class)
  public static DoubleRDD fromRDD(RDD<Double> rdd) {
    return createDoubles(rdd);
  }

  @StaticOf(RDD.class)
  public static <T> RDD<T> toRDD(RDD<T> rdd) {
    return rdd;
  }

  @StaticOf(PairRDD.class)
  public static <K, V> RDD<Tuple2<K, V>> toRDD(PairRDD<K, V> rdd) {
    return rdd.rdd();
  }

  @StaticOf(DoubleRDD.class)
  public static RDD<Double> toRDD(DoubleRDD rdd) {
    return rdd.rdd();
  }

  public static RDD<Double> srdd(DoubleRDD rdd) {
    return rdd.rdd();
  }

  public static RDDLike<?, ?> wrapRDD(RDDLike<?, ?> kind, RDD<?> rdd) {
    if (kind instanceof DoubleRDD) {
      return createDoubles(Casts.to(rdd));
    }
    return kind instanceof PairRDD<?, ?> ? createPairs(Casts.to(rdd)) : rdd;
  }

  public static ClassTag<?> classTag(RDDLike<?, ?> rdd) {
    return ClassTag.AnyRef();
  }

  public static ClassTag<?> elementClassTag(RDD<?> rdd) {
    return ClassTag.AnyRef();
  }

  public static ClassTag<?> kClassTag(PairRDD<?, ?> rdd) {
    return ClassTag.AnyRef();
  }

  public static ClassTag<?> vClassTag(PairRDD<?, ?> rdd) {
    return ClassTag.AnyRef();
  }

  public static KindlingContext sparkContext(RDD<?> rdd) {
    return rdd.context();
  }

  public static Partition[] partitions(RDD<?> rdd) {
    return rdd.partitions().toArray(Partition[]::new);
  }

  public static Object[] collect(RDD<?> rdd) {
    return array(rdd.collect());
  }

  public static Object[] take(RDD<?> rdd, int count) {
    return array(rdd.take(count));
  }

  /** Callers cast the array to one of their records' type, which the narrowest array allows. */
  private static Object[] array(List<?> records) {
    Class<?> common = null;
    for (Object record : records) {
      if (record != null) {
        common = Objects.requireNonNullElse(common, record.getClass());
        while (!common.isInstance(record)) {
          common = Objects.requireNonNull(common.getSuperclass());
        }
      }
    }
    return records.toArray((Object[]) Array.newInstance(common == null ? Object.class : common, 0));
  }

  public static DoubleRDD sample(DoubleRDD rdd, boolean replace, Double fraction) {
    return rdd.sample(replace, fraction);
  }

  public static DoubleRDD sample(DoubleRDD rdd, boolean replace, Double fraction, long seed) {
    return rdd.sample(replace, fraction, seed);
  }

  /** The engine chooses its own codecs, so the serializer is not used. */
  public static <K, V, C> PairRDD<K, C> combineByKey(
      PairRDD<K, V> rdd,
      Function<V, C> create,
      Function2<C, V, C> add,
      Function2<C, C, C> merge,
      Partitioner partitioner,
      boolean mapSideCombine,
      @Nullable Object serializer) {
    if (mapSideCombine) {
      return rdd.combineByKey(create, add, merge, partitioner);
    }
    return rdd.partitionBy(partitioner).combineByKey(create, add, merge, partitioner);
  }
}
