package dev.kindling.core;

/** Sums and counts {@code double} values. */
public class DoubleAccumulator extends AccumulatorV2<Double, Double> {
  private static final long serialVersionUID = 1;

  private double sum;
  private long count;

  /** Makes an empty accumulator, which must be registered before use. */
  public DoubleAccumulator() {}

  @Override
  public boolean isZero() {
    return count == 0 && sum == 0;
  }

  @Override
  public DoubleAccumulator copy() {
    DoubleAccumulator copy = new DoubleAccumulator();
    copy.merge(this);
    return copy;
  }

  @Override
  public void reset() {
    sum = 0;
    count = 0;
  }

  @Override
  public void add(Double value) {
    add(value.doubleValue());
  }

  /** Adds one value without boxing it. */
  public void add(double value) {
    sum += value;
    count++;
  }

  @Override
  public void merge(AccumulatorV2<Double, Double> other) {
    DoubleAccumulator that = (DoubleAccumulator) other;
    sum += that.sum;
    count += that.count;
  }

  /** Returns the sum. */
  @Override
  public Double value() {
    return sum;
  }

  /** Returns the sum. */
  public double sum() {
    return sum;
  }

  /** Replaces the sum, on the driver. The count stays. */
  public void setValue(double value) {
    sum = value;
  }

  /** Returns how many values were added. */
  public long count() {
    return count;
  }

  /** Returns their mean, or NaN if there are none. */
  public double avg() {
    return sum / (double) count;
  }
}
