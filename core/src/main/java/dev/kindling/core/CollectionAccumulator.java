package dev.kindling.core;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Gathers values into a list, in partition order. */
public class CollectionAccumulator<T extends @Nullable Object> extends AccumulatorV2<T, List<T>> {
  private static final long serialVersionUID = 1;

  private final ArrayList<T> values = new ArrayList<>();

  /** Makes an empty accumulator, which must be registered before use. */
  public CollectionAccumulator() {}

  @Override
  public synchronized boolean isZero() {
    return values.isEmpty();
  }

  @Override
  public CollectionAccumulator<T> copy() {
    CollectionAccumulator<T> copy = copyAndReset();
    copy.merge(this);
    return copy;
  }

  @Override
  public CollectionAccumulator<T> copyAndReset() {
    return new CollectionAccumulator<>();
  }

  @Override
  public synchronized void reset() {
    values.clear();
  }

  @Override
  public synchronized void add(T value) {
    values.add(value);
  }

  @Override
  public void merge(AccumulatorV2<T, List<T>> other) {
    List<T> more = other.value();
    synchronized (this) {
      values.addAll(more);
    }
  }

  /** Returns an unmodifiable snapshot. */
  @Override
  public synchronized List<T> value() {
    return Collections.unmodifiableList(new ArrayList<>(values));
  }

  /** Replaces the values, on the driver. */
  public synchronized void setValue(List<T> replacement) {
    values.clear();
    values.addAll(replacement);
  }
}
