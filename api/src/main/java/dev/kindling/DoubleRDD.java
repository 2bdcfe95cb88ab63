package dev.kindling;

import dev.kindling.core.BoundedDouble;
import dev.kindling.core.StatCounter;
import dev.kindling.core.Tuple2;
import dev.kindling.lineage.RddVertex;
import dev.kindling.objects.keys.NaturalOrder;
import dev.kindling.operator.Estimate;
import dev.kindling.operator.Histograms;
import java.util.Arrays;

/** An RDD of numbers, with statistics. */
public final class DoubleRDD extends RDDLike<Double, DoubleRDD> {
  private static final long serialVersionUID = 1;

  DoubleRDD(KindlingContext context, RddVertex<Double> vertex) {
    super(context, vertex);
  }

  @Override
  DoubleRDD same(RddVertex<Double> vertex) {
    return new DoubleRDD(context(), vertex);
  }

  /** Returns count, sum, mean, variance and extremes, from one job. */
  public StatCounter stats() {
    return aggregate(new StatCounter(), StatCounter::merge, StatCounter::merge);
  }

  /** Returns the sum, or 0 if there are no numbers. */
  public Double sum() {
    return fold(0.0, Double::sum);
  }

  /** Returns the least number. */
  public Double min() {
    return min(NaturalOrder.get());
  }

  /** Returns the greatest number, where NaN is greater than any other. */
  public Double max() {
    return max(NaturalOrder.get());
  }

  /** Returns {@link StatCounter#mean}. */
  public Double mean() {
    return stats().mean();
  }

  /** As {@link #sumApprox(long, Double)}, at a confidence of 0.95. */
  public PartialResult<BoundedDouble> sumApprox(long timeout) {
    return sumApprox(timeout, USUAL_CONFIDENCE);
  }

  /** As {@link #countApprox(long, double)}, for the sum. */
  public PartialResult<BoundedDouble> sumApprox(long timeout, Double confidence) {
    return PartialResult.of(call(), vertex(), Estimate.sum(confidence), timeout);
  }

  /** As {@link #meanApprox(long, Double)}, at a confidence of 0.95. */
  public PartialResult<BoundedDouble> meanApprox(long timeout) {
    return meanApprox(timeout, USUAL_CONFIDENCE);
  }

  /** As {@link #countApprox(long, double)}, for the mean. */
  public PartialResult<BoundedDouble> meanApprox(long timeout, Double confidence) {
    return PartialResult.of(call(), vertex(), Estimate.mean(confidence), timeout);
  }

  /** The same as {@link #popVariance}. */
  public Double variance() {
    return popVariance();
  }

  /** The same as {@link #popStdev}. */
  public Double stdev() {
    return popStdev();
  }

  /** Returns {@link StatCounter#popVariance}. */
  public Double popVariance() {
    return stats().popVariance();
  }

  /** Returns {@link StatCounter#popStdev}. */
  public Double popStdev() {
    return stats().popStdev();
  }

  /** Returns {@link StatCounter#sampleVariance}. */
  public Double sampleVariance() {
    return stats().sampleVariance();
  }

  /** Returns {@link StatCounter#sampleStdev}. */
  public Double sampleStdev() {
    return stats().sampleStdev();
  }

  /**
   * Returns the edges and the counts of equal buckets from the least number to the greatest.
   *
   * @throws UnsupportedOperationException if there are no numbers, or one is NaN or infinite
   */
  public Tuple2<double[], long[]> histogram(int bucketCount) {
    return Histograms.even(call(), vertex(), stats(), bucketCount);
  }

  /**
   * Counts the numbers between rising edges. A bucket includes its lower edge, and the last one its
   * upper edge too. NaN and numbers outside the edges are not counted.
   */
  public long[] histogram(double[] buckets) {
    return Histograms.of(call(), vertex(), buckets);
  }

  /**
   * The same as {@link #histogram(double[])}. The edges are searched either way, which is exact.
   */
  public long[] histogram(Double[] buckets, boolean evenBuckets) {
    return histogram(Arrays.stream(buckets).mapToDouble(Double::doubleValue).toArray());
  }
}
