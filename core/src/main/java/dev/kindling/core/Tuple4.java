package dev.kindling.core;

import dev.kindling.objects.keys.Keys;
import dev.kindling.objects.keys.NaturalOrder;
import dev.kindling.util.Casts;
import java.io.Serializable;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Four values, any of which may be null. Tuples are equal, and sort, field by field. */
public final class Tuple4<
        T1 extends @Nullable Object,
        T2 extends @Nullable Object,
        T3 extends @Nullable Object,
        T4 extends @Nullable Object>
    implements Comparable<Tuple4<T1, T2, T3, T4>>, Serializable {
  private static final long serialVersionUID = 1;

  /** The first value. */
  public final T1 _1;

  /** The second value. */
  public final T2 _2;

  /** The third value. */
  public final T3 _3;

  /** The fourth value. */
  public final T4 _4;

  /** Makes a tuple of the values. */
  public Tuple4(@Nullable T1 first, @Nullable T2 second, @Nullable T3 third, @Nullable T4 fourth) {
    _1 = Casts.to(first);
    _2 = Casts.to(second);
    _3 = Casts.to(third);
    _4 = Casts.to(fourth);
  }

  /** Makes a tuple of the values. */
  public static <
          T1 extends @Nullable Object,
          T2 extends @Nullable Object,
          T3 extends @Nullable Object,
          T4 extends @Nullable Object>
      Tuple4<T1, T2, T3, T4> apply(T1 first, T2 second, T3 third, T4 fourth) {
    return new Tuple4<>(first, second, third, fourth);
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

  /** Returns the fourth value. */
  public T4 _4() {
    return _4;
  }

  /** Compares field by field in natural order, nulls first. */
  @Override
  public int compareTo(Tuple4<T1, T2, T3, T4> other) {
    int order = NaturalOrder.compareValues(_1, other._1);
    if (order == 0) {
      order = NaturalOrder.compareValues(_2, other._2);
    }
    if (order == 0) {
      order = NaturalOrder.compareValues(_3, other._3);
    }
    if (order == 0) {
      order = NaturalOrder.compareValues(_4, other._4);
    }
    return order;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Tuple4<?, ?, ?, ?> that
        && Objects.equals(_1, that._1)
        && Objects.equals(_2, that._2)
        && Objects.equals(_3, that._3)
        && Objects.equals(_4, that._4);
  }

  @Override
  public int hashCode() {
    int hash = Objects.hashCode(_1);
    hash = Keys.combine(hash, Objects.hashCode(_2));
    hash = Keys.combine(hash, Objects.hashCode(_3));
    hash = Keys.combine(hash, Objects.hashCode(_4));
    return hash;
  }

  @Override
  public String toString() {
    return "(" + _1 + "," + _2 + "," + _3 + "," + _4 + ")";
  }
}
