package dev.kindling.objects.keys;

import dev.kindling.core.Tuple2;
import org.jspecify.annotations.Nullable;

/**
 * Hashes and compares keys by value, and places them alike in every JVM.
 *
 * <p>The commonest types are tested first, inline. Every other class has a {@link KeyRule}.
 */
public final class Keys {
  private Keys() {}

  /** Returns the key's hash; that of a string or a boxed number is its {@code hashCode()}. */
  public static int hash(@Nullable Object key) {
    return hash(key, false);
  }

  /** As {@link #hash}, but the same in every JVM even if the key's own {@code hashCode} is not. */
  public static int place(@Nullable Object key) {
    return hash(key, true);
  }

  private static int hash(@Nullable Object key, boolean portable) {
    if (key instanceof Integer number) {
      return number;
    }
    if (key instanceof Long number) {
      return number.hashCode();
    }
    if (key instanceof String text) {
      return text.hashCode();
    }
    return hashOther(key, portable);
  }

  private static int hashOther(@Nullable Object key, boolean portable) {
    if (key instanceof Tuple2<?, ?> pair) {
      return combine(hash(pair._1, portable), hash(pair._2, portable));
    }
    if (key == null) {
      return 0;
    }
    KeyRule rule = KeyRule.of(key.getClass());
    return portable ? rule.place(key) : rule.hash(key);
  }

  /** As {@link #wideHash}, but the same in every JVM: for telling distinct keys apart. */
  public static long fingerprint(@Nullable Object key) {
    return key == null || key instanceof String || key instanceof Number || place(key) == hash(key)
        ? wideHash(key)
        : scramble(place(key)) + OwnHash.ofContents(key);
  }

  /** Returns whether two keys are the same key. */
  public static boolean equal(@Nullable Object left, @Nullable Object right) {
    if (left instanceof String text) {
      return text.equals(right);
    }
    if (left instanceof Integer number) {
      return number.equals(right);
    }
    if (left instanceof Long number) {
      return number.equals(right);
    }
    return equalOther(left, right);
  }

  private static boolean equalOther(@Nullable Object left, @Nullable Object right) {
    if (left == right) {
      return true;
    }
    if (left instanceof Tuple2<?, ?> a) {
      return right instanceof Tuple2<?, ?> b && equal(a._1, b._1) && equal(a._2, b._2);
    }
    return left != null && right != null && KeyRule.of(left.getClass()).equal(left, right);
  }

  /** Returns the key's partition under hash partitioning. */
  public static int partition(@Nullable Object key, int partitions) {
    int hash = place(key);
    int mask = partitions - 1;
    return (partitions & mask) == 0 ? hash & mask : Math.floorMod(hash, partitions);
  }

  /**
   * Adds a field's hash to those of the fields before it. Grids of small numbers do not collide.
   */
  public static int combine(int before, int field) {
    int mixed = (before + 0x3C6EF372) * 0x9E3779B1;
    return (mixed ^ (mixed >>> 15)) + field;
  }

  /** Spreads every bit of the input over the whole result. No two inputs give the same one. */
  public static long scramble(long bits) {
    long mixed = (bits ^ (bits >>> 32)) * 0xD6E8FEB86659FD93L;
    mixed = (mixed ^ (mixed >>> 32)) * 0xD6E8FEB86659FD93L;
    return mixed ^ (mixed >>> 32);
  }

  /**
   * Returns a scrambled hash that uses all 64 bits of a long or a double, where 32 would collide.
   */
  public static long wideHash(@Nullable Object key) {
    if (key instanceof Long number) {
      return scramble(number);
    }
    if (key instanceof Double number) {
      return scramble(Double.doubleToLongBits(number));
    }
    if (key instanceof String text) {
      long hash = text.length();
      for (int i = 0; i < text.length(); i++) {
        hash = (hash + text.charAt(i)) * 0x9E3779B97F4A7C15L;
      }
      return scramble(hash);
    }
    if (key instanceof Tuple2<?, ?> pair) {
      return scramble(wideHash(pair._1) * 31 + wideHash(pair._2) + 1);
    }
    return scramble(hash(key));
  }
}
