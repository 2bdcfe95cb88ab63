package dev.kindling.shuffle.table;

import static java.util.Objects.requireNonNull;

import dev.kindling.core.Tuple2;
import dev.kindling.objects.keys.Keys;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Keys that are pairs of ints or longs, as a graph's edges are, held as two longs each. */
final class NumberPairColumn extends Column {
  private final boolean firstIsLong;
  private final boolean secondIsLong;
  private final long[] words;

  private NumberPairColumn(boolean firstIsLong, boolean secondIsLong, long[] words) {
    this.firstIsLong = firstIsLong;
    this.secondIsLong = secondIsLong;
    this.words = words;
  }

  /** Returns an empty column for keys like this one, or null if it is no such pair. */
  static @Nullable NumberPairColumn like(Tuple2<?, ?> key) {
    NumberPairColumn column =
        new NumberPairColumn(key._1 instanceof Long, key._2 instanceof Long, new long[0]);
    return column.takes(key) ? column : null;
  }

  boolean takes(Tuple2<?, ?> key) {
    return (firstIsLong ? key._1 instanceof Long : key._1 instanceof Integer)
        && (secondIsLong ? key._2 instanceof Long : key._2 instanceof Integer);
  }

  /** Returns one half of a key that the column takes. */
  static long half(@Nullable Object number) {
    return number instanceof Integer small ? small : (Long) requireNonNull(number);
  }

  /** Returns what {@link Keys#hash} does, since a key of another kind may box the column. */
  int hash(long first, long second) {
    return Keys.combine(
        firstIsLong ? Long.hashCode(first) : (int) first,
        secondIsLong ? Long.hashCode(second) : (int) second);
  }

  boolean has(int index, long first, long second) {
    return words[2 * index] == first && words[2 * index + 1] == second;
  }

  @Override
  public Object get(int index) {
    return new Tuple2<>(
        box(words[2 * index], firstIsLong), box(words[2 * index + 1], secondIsLong));
  }

  private static Object box(long half, boolean isLong) {
    return isLong ? (Object) half : (Object) (int) half;
  }

  @Override
  public boolean set(int index, @Nullable Object value) {
    if (index >= capacity() || !(value instanceof Tuple2<?, ?> key) || !takes(key)) {
      return false;
    }
    words[2 * index] = half(key._1);
    words[2 * index + 1] = half(key._2);
    return true;
  }

  @Override
  public void prefetch(int[] indexes, int count, int scale) {
    long sum = 0;
    for (int i = 0; i < count; i++) {
      sum += words[2 * (indexes[i] << scale)];
    }
    touched = sum;
  }

  @Override
  public int capacity() {
    return words.length / 2;
  }

  @Override
  public Column slice(int from, int to) {
    return new NumberPairColumn(
        firstIsLong, secondIsLong, Arrays.copyOfRange(words, 2 * from, 2 * to));
  }
}
