package dev.kindling.objects.keys;

import dev.kindling.core.Tuple2;
import dev.kindling.core.Tuple3;
import dev.kindling.lineage.CurrentTask;
import dev.kindling.objects.model.ValueTypes;
import org.jspecify.annotations.Nullable;

/**
 * Hashes and compares keys by value. Keys that Java calls equal always meet.
 *
 * <p>The commonest types are tested first, inline. Every other class has a {@link KeyRule}.
 */
public final class Keys {
  private Keys() {}

  /** Returns the key's hash; that of a string or a boxed number is its {@code hashCode()}. */
  public static int hash(@Nullable Object key) {
    return hash(key, false);
  }

  /** As {@link #hash}, but the same in every JVM that the task's job runs in. */
  public static int place(@Nullable Object key) {
    return hash(key, true);
  }

  /** Returns {@link #place} or {@link #hash}. */
  public static int hash(@Nullable Object key, boolean placing) {
    if (key instanceof Integer number) {
      return number;
    }
    if (key instanceof Long number) {
      return number.hashCode();
    }
    if (key instanceof String text) {
      return text.hashCode();
    }
    return hashOther(key, placing);
  }

  private static int hashOther(@Nullable Object key, boolean placing) {
    if (key instanceof Tuple2<?, ?> pair) {
      return combine(hash(pair._1, placing), hash(pair._2, placing));
    }
    if (key instanceof Tuple3<?, ?, ?> three) {
      return combine(
          combine(combine(0, hash(three._1, placing)), hash(three._2, placing)),
          hash(three._3, placing));
    }
    return key == null ? 0 : KeyRule.of(key.getClass()).hash(key, placing);
  }

  /** Returns 64 bits that equal keys share in all of a job's JVMs, and others seldom do. */
  public static long fingerprint(@Nullable Object key) {
    return scramble(
        digest(
            key,
            CurrentTask.isOnCluster() ? KeyRule.Use.CLUSTER_ESTIMATE : KeyRule.Use.ESTIMATE,
            false));
  }

  static long digest(@Nullable Object key, KeyRule.Use use, boolean byJava) {
    if (key instanceof Long || key instanceof Double || key instanceof String) {
      return wideHash(key);
    }
    if (key instanceof Tuple2<?, ?> pair) {
      return combine(digest(pair._1, use, byJava), digest(pair._2, use, byJava));
    }
    return key == null ? 0 : KeyRule.of(key.getClass()).digest(key, use, byJava);
  }

  static boolean widensEquals(@Nullable Object key) {
    if (key == null || key instanceof String || key instanceof Integer || key instanceof Long) {
      return false;
    }
    return KeyRule.of(key.getClass()).widensEquals(key);
  }

  /** Returns whether the key is known to have the same place on the driver as on any node. */
  public static boolean isPlacedAlikeEverywhere(@Nullable Object key) {
    return key instanceof Tuple2<?, ?> pair
        ? isPlacedAlikeEverywhere(pair._1) && isPlacedAlikeEverywhere(pair._2)
        : key == null || key instanceof Enum<?> || ValueTypes.hashesByValue(key.getClass());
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

  /** As {@link #equal}, for numbers that are not boxed. */
  public static boolean same(long left, long right) {
    return left == right;
  }

  private static boolean equalOther(@Nullable Object left, @Nullable Object right) {
    if (left == right) {
      return true;
    }
    if (left instanceof Tuple2<?, ?> a) {
      return right instanceof Tuple2<?, ?> b && equal(a._1, b._1) && equal(a._2, b._2);
    }
    if (left instanceof Tuple3<?, ?, ?> a) {
      return right instanceof Tuple3<?, ?, ?> b
          && equal(a._1, b._1)
          && equal(a._2, b._2)
          && equal(a._3, b._3);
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

  static long combine(long before, long field) {
    return scramble(before + 0x3C6EF372FE94F82BL) + field;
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
