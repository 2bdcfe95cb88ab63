package dev.kindling.jdbc;

import java.io.Serializable;
import java.time.temporal.Temporal;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A query, the values of its {@code ?} marks, and how it is split between tasks. Each method
 * returns a changed copy.
 */
public final class Query implements Serializable {
  private static final long serialVersionUID = 1;

  /** A key's column, with its bounds unless those are to be asked for. */
  record Split(String column, int partitions, @Nullable Bounds bounds) implements Serializable {}

  /** The least and the greatest key: numbers, or times as seconds since 1970. */
  record Bounds(long lower, long upper, boolean times) implements Serializable {}

  final String sql;
  final @Nullable Serializable[] parameters;
  final @Nullable Split split;

  private Query(String sql, @Nullable Serializable[] parameters, @Nullable Split split) {
    this.sql = sql;
    this.parameters = parameters;
    this.split = split;
  }

  /** Returns a query that one task reads. The parameters are bound, never pasted into the text. */
  public static Query of(String sql, @Nullable Serializable... parameters) {
    return new Query(
        sql.replaceFirst(";\\s*$", ""),
        Arrays.copyOf(parameters, parameters.length, Serializable[].class),
        null);
  }

  /**
   * Splits it into up to that many even ranges of a number, date or timestamp column of its result,
   * whose bounds are asked of the database. Rows come in the column's order.
   */
  public Query splitBy(String column, int partitions) {
    return with(new Split(column, partitions, null));
  }

  /**
   * As {@link #splitBy(String, int)}, with given bounds. They only place the cuts: rows outside
   * them, and rows whose key is null, are read too.
   */
  public Query splitBy(String column, int partitions, long lower, long upper) {
    requireOrder(lower <= upper, lower, upper);
    return with(new Split(column, partitions, new Bounds(lower, upper, false)));
  }

  /**
   * As {@link #splitBy(String, int, long, long)}, for a date or timestamp column. Each bound is a
   * {@code LocalDate}, a {@code LocalDateTime}, an {@code Instant} or a time with an offset.
   */
  public Query splitBy(String column, int partitions, Temporal lower, Temporal upper) {
    Bounds bounds = new Bounds(KeyType.seconds(lower), KeyType.seconds(upper), true);
    requireOrder(bounds.lower() <= bounds.upper(), lower, upper);
    return with(new Split(column, partitions, bounds));
  }

  private static void requireOrder(boolean inOrder, Object lower, Object upper) {
    if (!inOrder) {
      throw new IllegalArgumentException(
          "The lower bound " + lower + " is above the upper bound " + upper + ".");
    }
  }

  private Query with(Split next) {
    if (next.partitions() < 1) {
      throw new IllegalArgumentException(
          "The number of partitions must be at least 1, not " + next.partitions() + ".");
    }
    return new Query(sql, parameters, next);
  }
}
