package dev.kindling.shuffle.table;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A growing array of values that holds longs, ints and doubles unboxed, so that a large table is a
 * few arrays to the collector and not millions of objects. It takes its kind from the first value.
 */
public abstract class Column {
  /** Has no kind yet, and accepts nothing. */
  @SuppressWarnings(
      "ClassInitializationDeadlock") // Every Boxed is made from a column, so after this class.
  public static final Column EMPTY = new Boxed(0);

  /** Gives prefetching an effect, so that the JIT keeps its reads. */
  public long touched;

  public abstract @Nullable Object get(int index);

  /** Stores a value, or returns false if it is of another kind or there is no room. */
  public abstract boolean set(int index, @Nullable Object value);

  public abstract int capacity();

  public abstract Column slice(int from, int to);

  /** Returns a column in which the value at each index has moved to {@code places[index]}. */
  public Column permute(int[] places, int count) {
    Column moved = slice(0, count);
    for (int i = 0; i < count; i++) {
      moved = moved.put(places[i], get(i));
    }
    return moved;
  }

  /**
   * Reads the entries at {@code indexes[i] << scale}, so that they are in the processor's cache.
   */
  public abstract void prefetch(int[] indexes, int count, int scale);

  /** Returns a column that is backed by the array. */
  public static Column of(@Nullable Object[] values) {
    return new Boxed(values);
  }

  /** Returns whether values of the class are held unboxed. */
  public static boolean unboxes(Class<?> type) {
    return type == Long.class || type == Integer.class || type == Double.class;
  }

  public boolean holdsObjects() {
    return this instanceof Boxed;
  }

  /** Returns a column with room for that many values, of the sample's kind if it has none yet. */
  public final Column reserve(int count, @Nullable Object sample) {
    Column column = this;
    if (this == EMPTY) {
      column =
          sample instanceof Long
              ? new Longs(new long[0])
              : sample instanceof Integer
                  ? new Ints(new int[0])
                  : sample instanceof Double ? new Doubles(new double[0]) : this;
    }
    return count <= capacity()
        ? column
        : column.slice(
            0, (int) Math.min(Integer.MAX_VALUE - 16, Math.max(count + 3L, 2L * capacity())));
  }

  /** Stores a value that {@link #set} refused, and returns the column to use from now on. */
  public final Column with(int index, @Nullable Object value) {
    Column column = reserve(index + 1, value);
    if (!column.set(index, value)) {
      Boxed boxed = new Boxed(column.capacity());
      for (int i = 0; i < capacity(); i++) {
        boxed.values[i] = get(i);
      }
      boxed.values[index] = value;
      return boxed;
    }
    return column;
  }

  /** Stores a value, and returns the column to use from now on. Hot loops spell this out. */
  public final Column put(int index, @Nullable Object value) {
    return set(index, value) ? this : with(index, value);
  }

  static final class Boxed extends Column {
    public final @Nullable Object[] values;
    private @Nullable Prefetcher prefetcher;

    Boxed(int capacity) {
      this(new Object[capacity]);
    }

    private Boxed(@Nullable Object[] values) {
      this.values = values;
    }

    @Override
    public @Nullable Object get(int index) {
      return values[index];
    }

    @Override
    public boolean set(int index, @Nullable Object value) {
      if (index >= values.length) {
        return false;
      }
      // The collector's write barrier costs more than this test, and combiners often change in
      // place.
      if (values[index] != value) {
        values[index] = value;
      }
      return true;
    }

    @Override
    public void prefetch(int[] indexes, int count, int scale) {
      if (prefetcher == null) {
        prefetcher = new Prefetcher();
      }
      touched = prefetcher.touch(values, indexes, count, scale);
    }

    @Override
    public int capacity() {
      return values.length;
    }

    @Override
    public Column slice(int from, int to) {
      return new Boxed(Arrays.copyOfRange(values, from, to));
    }

    @Override
    public Column permute(int[] places, int count) {
      Boxed moved = new Boxed(count);
      for (int i = 0; i < count; i++) {
        moved.values[places[i]] = values[i];
      }
      return moved;
    }
  }

  public static final class Longs extends Column {
    public final long[] values;

    Longs(long[] values) {
      this.values = values;
    }

    @Override
    public Object get(int index) {
      return values[index];
    }

    @Override
    public boolean set(int index, @Nullable Object value) {
      if (index >= values.length || !(value instanceof Long number)) {
        return false;
      }
      values[index] = number;
      return true;
    }

    @Override
    public void prefetch(int[] indexes, int count, int scale) {
      long sum = 0;
      for (int i = 0; i < count; i++) {
        sum += values[indexes[i] << scale];
      }
      touched = sum;
    }

    @Override
    public int capacity() {
      return values.length;
    }

    @Override
    public Column slice(int from, int to) {
      return new Longs(Arrays.copyOfRange(values, from, to));
    }

    @Override
    public Column permute(int[] places, int count) {
      long[] moved = new long[count];
      for (int i = 0; i < count; i++) {
        moved[places[i]] = values[i];
      }
      return new Longs(moved);
    }
  }

  public static final class Ints extends Column {
    public final int[] values;

    Ints(int[] values) {
      this.values = values;
    }

    @Override
    public Object get(int index) {
      return values[index];
    }

    @Override
    public boolean set(int index, @Nullable Object value) {
      if (index >= values.length || !(value instanceof Integer number)) {
        return false;
      }
      values[index] = number;
      return true;
    }

    @Override
    public void prefetch(int[] indexes, int count, int scale) {
      long sum = 0;
      for (int i = 0; i < count; i++) {
        sum += values[indexes[i] << scale];
      }
      touched = sum;
    }

    @Override
    public int capacity() {
      return values.length;
    }

    @Override
    public Column slice(int from, int to) {
      return new Ints(Arrays.copyOfRange(values, from, to));
    }

    @Override
    public Column permute(int[] places, int count) {
      int[] moved = new int[count];
      for (int i = 0; i < count; i++) {
        moved[places[i]] = values[i];
      }
      return new Ints(moved);
    }
  }

  public static final class Doubles extends Column {
    public final double[] values;

    Doubles(double[] values) {
      this.values = values;
    }

    @Override
    public Object get(int index) {
      return values[index];
    }

    @Override
    public boolean set(int index, @Nullable Object value) {
      if (index >= values.length || !(value instanceof Double number)) {
        return false;
      }
      values[index] = number;
      return true;
    }

    @Override
    public void prefetch(int[] indexes, int count, int scale) {
      long sum = 0;
      for (int i = 0; i < count; i++) {
        sum += (long) values[indexes[i] << scale];
      }
      touched = sum;
    }

    @Override
    public int capacity() {
      return values.length;
    }

    @Override
    public Column slice(int from, int to) {
      return new Doubles(Arrays.copyOfRange(values, from, to));
    }

    @Override
    public Column permute(int[] places, int count) {
      double[] moved = new double[count];
      for (int i = 0; i < count; i++) {
        moved[places[i]] = values[i];
      }
      return new Doubles(moved);
    }
  }
}
