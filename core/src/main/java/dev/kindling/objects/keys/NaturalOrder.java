package dev.kindling.objects.keys;

import dev.kindling.util.Casts;
import dev.kindling.util.Refusal;
import java.lang.reflect.Array;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The order of keys when no comparator is given: {@link Comparable}, nulls first, arrays and lists
 * by element.
 */
public enum NaturalOrder implements Comparator<@Nullable Object> {
  ASCENDING,
  DESCENDING;

  /** Returns the ascending order for any type. */
  public static <T> Comparator<T> get() {
    return Casts.to(ASCENDING);
  }

  /** Returns the comparator or its reverse, as one of these constants wherever it equals one. */
  public static <T> Comparator<T> directed(Comparator<T> order, boolean ascending) {
    Object given = order;
    if (given == ASCENDING || given == Comparator.naturalOrder()) {
      return Casts.to(ascending ? ASCENDING : DESCENDING);
    }
    if (given == DESCENDING || given == Comparator.reverseOrder()) {
      return Casts.to(ascending ? DESCENDING : ASCENDING);
    }
    return ascending ? order : Collections.reverseOrder(order);
  }

  @Override
  public int compare(@Nullable Object left, @Nullable Object right) {
    return this == ASCENDING ? compareValues(left, right) : compareValues(right, left);
  }

  /** Compares in ascending order. */
  public static int compareValues(@Nullable Object left, @Nullable Object right) {
    if (left instanceof String a && right instanceof String b) {
      return a.compareTo(b);
    }
    if (left instanceof Long a && right instanceof Long b) {
      return a.compareTo(b);
    }
    if (left instanceof Integer a && right instanceof Integer b) {
      return a.compareTo(b);
    }
    return compareOthers(left, right);
  }

  private static int compareOthers(@Nullable Object left, @Nullable Object right) {
    if (left == null || right == null) {
      return Boolean.compare(left != null, right != null);
    }
    if (left instanceof Comparable<?>) {
      return Casts.<Comparable<Object>>to(left).compareTo(right);
    }
    if (left instanceof byte[] a && right instanceof byte[] b) {
      return Arrays.compareUnsigned(a, b);
    }
    if (left instanceof List<?> a && right instanceof List<?> b) {
      return compareOthers(a.toArray(), b.toArray());
    }
    if (left.getClass().isArray() && right.getClass().isArray()) {
      int shared = Math.min(Array.getLength(left), Array.getLength(right));
      for (int i = 0; i < shared; i++) {
        int order = compareValues(Array.get(left, i), Array.get(right, i));
        if (order != 0) {
          return order;
        }
      }
      return Integer.compare(Array.getLength(left), Array.getLength(right));
    }
    throw new Refusal(
        left.getClass().getName()
            + " has no natural order. Make it Comparable, or pass a Comparator.");
  }
}
