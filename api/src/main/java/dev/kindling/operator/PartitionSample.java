package dev.kindling.operator;

import dev.kindling.core.BoundedDouble;
import dev.kindling.core.StatCounter;
import java.util.Collection;

/**
 * Estimates totals from some of an RDD's partitions, as a cluster sample without replacement.
 *
 * <p>The bounds follow from how much those partitions differ. A few can agree by chance, so their
 * variance is never taken to be less than independent records would give.
 */
final class PartitionSample {
  private final int done;
  private final int all;
  private final double confidence;

  /** Student's t for the confidence. One partition says nothing of how partitions differ. */
  private final double criticalValue;

  PartitionSample(int done, int all, double confidence) {
    this.done = done;
    this.all = all;
    this.confidence = confidence;
    this.criticalValue =
        done < 2 || done == all ? Double.POSITIVE_INFINITY : criticalValue(confidence, done - 1);
  }

  /** Takes the sum of the partitions' counts, and that of their squares. */
  BoundedDouble count(long seen, double squares) {
    if (done == all) {
      return exactly((double) seen);
    }
    if (done == 0) {
      return new BoundedDouble(0, 0, 0, Double.POSITIVE_INFINITY);
    }
    double mean = (double) seen / done;
    BoundedDouble total =
        around(mean * all, squares - mean * seen, Math.max(mean, 1.0 / done), all);
    return new BoundedDouble(
        total.mean(), confidence, Math.max((double) seen, total.low()), total.high());
  }

  BoundedDouble sum(Collection<StatCounter> partitions) {
    StatCounter seen = merged(partitions);
    if (done == all || seen.count() == 0) {
      return done == all ? exactly(seen.sum()) : unknown();
    }
    double mean = seen.sum() / done;
    double deviations =
        partitions.stream().mapToDouble(each -> Math.pow(each.sum() - mean, 2)).sum();
    double least = (seen.popVariance() + seen.mean() * seen.mean()) * seen.count() / done;
    return around(mean * all, deviations, least, all);
  }

  BoundedDouble mean(Collection<StatCounter> partitions) {
    StatCounter seen = merged(partitions);
    if (done == all || seen.count() == 0) {
      return done == all ? exactly(seen.mean()) : unknown();
    }
    double size = (double) seen.count() / done;
    double deviations =
        partitions.stream()
            .mapToDouble(each -> Math.pow(each.sum() - seen.mean() * each.count(), 2))
            .sum();
    return around(seen.mean(), deviations, seen.popVariance() * size, 1 / size);
  }

  private BoundedDouble around(
      double estimate, double squaredDeviations, double leastVariance, double scale) {
    double margin = criticalValue;
    if (Double.isFinite(margin)) {
      double variance = Math.max(squaredDeviations / (done - 1), leastVariance);
      margin *= scale * Math.sqrt(variance / done * (1 - (double) done / all));
    }
    return new BoundedDouble(estimate, confidence, estimate - margin, estimate + margin);
  }

  private static StatCounter merged(Collection<StatCounter> partitions) {
    StatCounter seen = new StatCounter();
    partitions.forEach(seen::merge);
    return seen;
  }

  private static BoundedDouble exactly(double value) {
    return new BoundedDouble(value, 1, value, value);
  }

  private static BoundedDouble unknown() {
    return new BoundedDouble(0, 0, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
  }

  /** Returns the t for which Student's distribution has that probability between -t and t. */
  static double criticalValue(double probability, int degreesOfFreedom) {
    if (probability == 1) {
      return Double.POSITIVE_INFINITY;
    }
    double low = 0;
    double high = Math.PI / 2;
    for (int step = 0; step < 50; step++) {
      double middle = (low + high) / 2;
      if (probabilityWithin(middle, degreesOfFreedom) < probability) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return Math.sqrt(degreesOfFreedom) * Math.tan(low);
  }

  /** The distribution's finite series, in the angle whose tangent is t over the root of degrees. */
  private static double probabilityWithin(double angle, int degrees) {
    double cosine = Math.cos(angle);
    boolean odd = degrees % 2 == 1;
    double term = odd ? cosine : 1;
    double series = 0;
    for (int power = odd ? 1 : 0; power <= degrees - 2; power += 2) {
      series += term;
      term *= cosine * cosine * (power + 1) / (power + 2);
    }
    series *= Math.sin(angle);
    return odd ? (angle + series) * 2 / Math.PI : series;
  }
}
