package dev.kindling.core;

import java.io.Serializable;
import java.util.Locale;

/** Count, sum, mean, variance and extremes of some numbers, gathered in one stable pass. */
public final class StatCounter implements Serializable {
  private static final long serialVersionUID = 1;

  private long count;
  private double sum;
  private double mean;
  private double squaredDeviations;
  private double min = Double.POSITIVE_INFINITY;
  private double max = Double.NEGATIVE_INFINITY;

  /** Starts with no numbers. */
  public StatCounter() {}

  /** Adds a number, and returns this counter. */
  public StatCounter merge(double value) {
    double before = value - mean;
    count++;
    sum += value;
    mean += before / count;
    squaredDeviations += before * (value - mean);
    min = Math.min(min, value);
    max = Math.max(max, value);
    return this;
  }

  /** Adds another counter's numbers, and returns this counter. */
  public StatCounter merge(StatCounter other) {
    if (other.count > 0) {
      double gap = other.mean - mean;
      double share = (double) other.count / (count + other.count);
      squaredDeviations += other.squaredDeviations + (count == 0 ? 0 : gap * gap * count * share);
      mean += gap * share;
      count += other.count;
      sum += other.sum;
      min = Math.min(min, other.min);
      max = Math.max(max, other.max);
    }
    return this;
  }

  /** Returns an independent copy. */
  public StatCounter copy() {
    return new StatCounter().merge(this);
  }

  /** Returns how many numbers there are. */
  public long count() {
    return count;
  }

  /** Returns their sum. */
  public double sum() {
    return sum;
  }

  /** Returns their mean, or 0 if there are none. */
  public double mean() {
    return mean;
  }

  /** Returns the least, or positive infinity if there are none. */
  public double min() {
    return min;
  }

  /** Returns the greatest, or negative infinity if there are none. */
  public double max() {
    return max;
  }

  /** The same as {@link #popVariance}. */
  public double variance() {
    return popVariance();
  }

  /** Returns the variance, dividing by the count; NaN if there are no numbers. */
  public double popVariance() {
    return count == 0 ? Double.NaN : squaredDeviations / count;
  }

  /** Returns the variance, dividing by one less than the count; NaN below two numbers. */
  public double sampleVariance() {
    return count < 2 ? Double.NaN : squaredDeviations / (count - 1);
  }

  /** The same as {@link #popStdev}. */
  public double stdev() {
    return popStdev();
  }

  /** Returns the square root of {@link #popVariance}. */
  public double popStdev() {
    return Math.sqrt(popVariance());
  }

  /** Returns the square root of {@link #sampleVariance}. */
  public double sampleStdev() {
    return Math.sqrt(sampleVariance());
  }

  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "(count: %d, mean: %f, stdev: %f, max: %f, min: %f)",
        count,
        mean,
        stdev(),
        max,
        min);
  }
}
