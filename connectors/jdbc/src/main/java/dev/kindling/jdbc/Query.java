package dev.kindling.jdbc;

import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A query, the values of its {@code ?} marks, and how it is split between tasks. Each method
 * returns a changed copy.
 */
public final class Query implements Serializable {
  private static final long serialVersionUID = 1;

  /** A key's column, with its least and greatest value unless those are to be asked for. */
  record Split(String column, int partitions, @Nullable Long lower, @Nullable Long upper)
      implements Serializable {}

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
   * Splits it into up to that many even ranges of a numeric column of its result, whose bounds are
   * asked of the database. Rows come in the column's order.
   */
  public Query splitBy(String column, int partitions) {
    return with(new Split(column, partitions, null, null));
  }

  /**
   * As {@link #splitBy(String, int)}, with given bounds. They only place the cuts: rows outside
   * them, and rows whose key is null, are read too.
   */
  public Query splitBy(String column, int partitions, long lower, long upper) {
    if (lower > upper) {
      throw new IllegalArgumentException(
          "The lower bound " + lower + " is above the upper bound " + upper + ".");
    }
    return with(new Split(column, partitions, lower, upper));
  }

  private Query with(Split next) {
    if (next.partitions() < 1) {
      throw new IllegalArgumentException(
          "The number of partitions must be at least 1, not " + next.partitions() + ".");
    }
    return new Query(sql, parameters, next);
  }
}
