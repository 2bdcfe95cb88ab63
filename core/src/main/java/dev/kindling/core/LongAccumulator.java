package dev.kindling.core;

/** Sums and counts {@code long} values. */
public class LongAccumulator extends AccumulatorV2<Long, Long> {
  private static final long serialVersionUID = 1;

  private long sum;
  private long count;

  /** Makes an empty accumulator, which must be registered before use. */
  public LongAccumulator() {}

  @Override
  public boolean isZero() {
    return count == 0 && sum == 0;
  }

  @Override
  public LongAccumulator copy() {
    LongAccumulator copy = new LongAccumulator();
    copy.merge(this);
    return copy;
  }

  @Override
  public void reset() {
    sum = 0;
    count = 0;
  }

  @Override
  public void add(Long value) {
    add(value.longValue());
  }

  /** Adds one value without boxing it. */
  public void add(long value) {
    sum += value;
    count++;
  }

  @Override
  public void merge(AccumulatorV2<Long, Long> other) {
    LongAccumulator that = (LongAccumulator) other;
    sum += that.sum;
    count += that.count;
  }

  /** Returns the sum. */
  @Override
  public Long value() {
    return sum;
  }

  /** Returns the sum. */
  public long sum() {
    return sum;
  }

  /** Replaces the sum, on the driver. The count stays. */
  public void setValue(long value) {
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
