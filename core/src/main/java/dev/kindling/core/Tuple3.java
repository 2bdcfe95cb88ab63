package dev.kindling.core;

import dev.kindling.objects.keys.Keys;
import dev.kindling.objects.keys.NaturalOrder;
import dev.kindling.util.Casts;
import java.io.Serializable;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Three values, any of which may be null. Tuples are equal, and sort, field by field. */
public final class Tuple3<
        T1 extends @Nullable Object, T2 extends @Nullable Object, T3 extends @Nullable Object>
    implements Comparable<Tuple3<T1, T2, T3>>, Serializable {
  private static final long serialVersionUID = 1;

  /** The first value. */
  public final T1 _1;

  /** The second value. */
  public final T2 _2;

  /** The third value. */
  public final T3 _3;

  /** Makes a tuple of the values. */
  public Tuple3(@Nullable T1 first, @Nullable T2 second, @Nullable T3 third) {
    _1 = Casts.to(first);
    _2 = Casts.to(second);
    _3 = Casts.to(third);
  }

  /** Makes a tuple of the values. */
  public static <
          T1 extends @Nullable Object, T2 extends @Nullable Object, T3 extends @Nullable Object>
      Tuple3<T1, T2, T3> apply(T1 first, T2 second, T3 third) {
    return new Tuple3<>(first, second, third);
  }

  /** Returns the first value. */
  public T1 _1() {
    return _1;
  }

  /** Returns the second value. */
  public T2 _2() {
    return _2;
  }

  /** Returns the third value. */
  public T3 _3() {
    return _3;
  }

  /** Compares field by field in natural order, nulls first. */
  @Override
  public int compareTo(Tuple3<T1, T2, T3> other) {
    int order = NaturalOrder.compareValues(_1, other._1);
    if (order == 0) {
      order = NaturalOrder.compareValues(_2, other._2);
    }
    if (order == 0) {
      order = NaturalOrder.compareValues(_3, other._3);
    }
    return order;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Tuple3<?, ?, ?> that
        && Objects.equals(_1, that._1)
        && Objects.equals(_2, that._2)
        && Objects.equals(_3, that._3);
  }

  @Override
  public int hashCode() {
    int hash = Objects.hashCode(_1);
    hash = Keys.combine(hash, Objects.hashCode(_2));
    hash = Keys.combine(hash, Objects.hashCode(_3));
    return hash;
  }

  @Override
  public String toString() {
    return "(" + _1 + "," + _2 + "," + _3 + ")";
  }
}
