package dev.kindling.core;

import dev.kindling.objects.keys.Keys;
import dev.kindling.objects.keys.NaturalOrder;
import dev.kindling.util.Casts;
import java.io.Serializable;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Two values, any of which may be null. Tuples are equal, and sort, field by field. */
public final class Tuple2<T1 extends @Nullable Object, T2 extends @Nullable Object>
    implements Comparable<Tuple2<T1, T2>>, Serializable {
  private static final long serialVersionUID = 1;

  /** The first value. */
  public final T1 _1;

  /** The second value. */
  public final T2 _2;

  /** Makes a tuple of the values. */
  public Tuple2(@Nullable T1 first, @Nullable T2 second) {
    _1 = Casts.to(first);
    _2 = Casts.to(second);
  }

  /** Makes a tuple of the values. */
  public static <T1 extends @Nullable Object, T2 extends @Nullable Object> Tuple2<T1, T2> apply(
      T1 first, T2 second) {
    return new Tuple2<>(first, second);
  }

  /** Returns the first value. */
  public T1 _1() {
    return _1;
  }

  /** Returns the second value. */
  public T2 _2() {
    return _2;
  }

  /** Returns the two values in the other order. */
  public Tuple2<T2, T1> swap() {
    return new Tuple2<>(_2, _1);
  }

  /** Compares field by field in natural order, nulls first. */
  @Override
  public int compareTo(Tuple2<T1, T2> other) {
    int order = NaturalOrder.compareValues(_1, other._1);
    if (order == 0) {
      order = NaturalOrder.compareValues(_2, other._2);
    }
    return order;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Tuple2<?, ?> that
        && Objects.equals(_1, that._1)
        && Objects.equals(_2, that._2);
  }

  @Override
  public int hashCode() {
    int hash = Objects.hashCode(_1);
    hash = Keys.combine(hash, Objects.hashCode(_2));
    return hash;
  }

  @Override
  public String toString() {
    return "(" + _1 + "," + _2 + ")";
  }
}
