package dev.kindling;

import dev.kindling.function.Function;
import dev.kindling.fuse.Steps;
import dev.kindling.lineage.RddVertex;
import dev.kindling.operator.Sampling;
import dev.kindling.util.Casts;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * A lazy, partitioned, immutable data set, which is rebuilt from its lineage if part of it is lost.
 *
 * @param <T> the elements, which may be null
 */
public final class RDD<T extends @Nullable Object> extends RDDLike<T, RDD<T>> {
  private static final long serialVersionUID = 1;

  RDD(KindlingContext context, RddVertex<T> vertex) {
    super(context, vertex);
  }

  @Override
  RDD<T> same(RddVertex<T> vertex) {
    return plain(vertex);
  }

  /** Returns this RDD, for programs that convert one kind to another. */
  public RDD<T> toJavaRDD() {
    return this;
  }

  /**
   * Sorts by a key computed from each element, in natural order or its reverse. The sort is stable.
   */
  public <S extends @Nullable Object> RDD<T> sortBy(
      Function<T, S> function, boolean ascending, int numPartitions) {
    return this.<S, Object>pairs(then(new Steps.KeyOnce<>(function), false))
        .sortByKey(ascending, numPartitions)
        .map(Steps.KeyOnce::element);
  }

  /**
   * Splits the elements at random into RDDs whose expected sizes go by the weights. Each lands in
   * exactly one.
   */
  public RDD<T>[] randomSplit(double[] weights) {
    return randomSplit(weights, ThreadLocalRandom.current().nextLong());
  }

  /** As {@link #randomSplit(double[])}; the same seed gives the same split. */
  public RDD<T>[] randomSplit(double[] weights, long seed) {
    return Casts.to(
        Sampling.split(call(), vertex(), weights, seed).stream()
            .map(this::same)
            .toArray(RDD<?>[]::new));
  }
}
