package dev.kindling.jdbc;

import dev.kindling.core.KindlingException;
import dev.kindling.core.Source;
import dev.kindling.core.TaskContext;
import dev.kindling.function.Function;
import dev.kindling.util.ComputingIterator;
import java.io.Serializable;
import java.math.BigInteger;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Types;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * A query, cut into ranges of a key. The first and last range are open, so that every row is in
 * exactly one.
 */
record QuerySource<T>(Address address, Query query, int fetchSize, Function<ResultSet, T> mapper)
    implements Source<QuerySource.Range, T> {
  private static final Set<Integer> NUMERIC =
      Set.of(
          Types.TINYINT,
          Types.SMALLINT,
          Types.INTEGER,
          Types.BIGINT,
          Types.DECIMAL,
          Types.NUMERIC,
          Types.REAL,
          Types.FLOAT,
          Types.DOUBLE);

  /**
   * The text that reads one range, and the bounds that it takes after the query's own parameters.
   */
  record Range(String sql, List<Long> bounds) implements Serializable {}

  @Override
  public List<Range> partitions() {
    Query.Split split = query.split;
    if (split == null) {
      return List.of(new Range(query.sql, List.of()));
    }
    try (Connection connection = address.connect()) {
      String key = keyOf(connection, split.column());
      List<Long> cuts =
          split.lower() != null && split.upper() != null
              ? cuts(split.lower(), split.upper(), split.partitions())
              : discoverCuts(connection, key, split.partitions());
      List<Range> ranges = new ArrayList<>();
      for (int i = 0; i <= cuts.size(); i++) {
        String condition =
            cuts.isEmpty()
                ? "1 = 1"
                : i == 0
                    ? key + " < ? OR " + key + " IS NULL"
                    : i == cuts.size() ? key + " >= ?" : key + " >= ? AND " + key + " < ?";
        ranges.add(
            new Range(
                select("*") + " WHERE " + condition + " ORDER BY " + key,
                List.copyOf(cuts.subList(Math.max(0, i - 1), Math.min(cuts.size(), i + 1)))));
      }
      return ranges;
    } catch (SQLException e) {
      throw address.failure("read from", e);
    }
  }

  /** The line break ends a comment that the query may close with. */
  private String select(String columns) {
    return "SELECT " + columns + " FROM (" + query.sql + "\n) kindling_rows";
  }

  /** Only a name that the database itself reports, and quoted, becomes part of the text. */
  private String keyOf(Connection connection, String column) throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(select("*") + " WHERE 1 = 0");
        ResultSet none = bind(statement, List.of()).executeQuery()) {
      List<String> labels = new ArrayList<>();
      for (int i = 1; i <= none.getMetaData().getColumnCount(); i++) {
        labels.add(none.getMetaData().getColumnLabel(i));
      }
      int index =
          labels.contains(column)
              ? labels.indexOf(column)
              : IntStream.range(0, labels.size())
                  .filter(i -> labels.get(i).equalsIgnoreCase(column))
                  .findFirst()
                  .orElse(-1);
      if (index < 0 || !NUMERIC.contains(none.getMetaData().getColumnType(index + 1))) {
        throw new KindlingException(
            "The query has no numeric column '"
                + column
                + "' to split by. Its columns are "
                + labels
                + ". Select a number, or an expression that gives one.");
      }
      String quote = connection.getMetaData().getIdentifierQuoteString().strip();
      return quote + labels.get(index).replace(quote, quote + quote) + quote;
    }
  }

  private List<Long> discoverCuts(Connection connection, String key, int partitions)
      throws SQLException {
    try (PreparedStatement statement =
            connection.prepareStatement(select("MIN(" + key + "), MAX(" + key + ")"));
        ResultSet bounds = bind(statement, List.of()).executeQuery()) {
      return bounds.next() && bounds.getObject(1) != null
          ? cuts(nearestLong(bounds.getObject(1)), nearestLong(bounds.getObject(2)), partitions)
          : List.of();
    }
  }

  private static long nearestLong(Object bound) {
    // A cast from double stops at the ends of the range, and any cuts in order are right.
    return bound instanceof Long exact ? exact : (long) ((Number) bound).doubleValue();
  }

  private static List<Long> cuts(long lower, long upper, int partitions) {
    BigInteger span =
        BigInteger.valueOf(upper).subtract(BigInteger.valueOf(lower)).add(BigInteger.ONE);
    BigInteger count = span.min(BigInteger.valueOf(partitions));
    return LongStream.range(1, count.longValue())
        .mapToObj(i -> lower + span.multiply(BigInteger.valueOf(i)).divide(count).longValue())
        .toList();
  }

  private PreparedStatement bind(PreparedStatement statement, List<Long> bounds)
      throws SQLException {
    int index = 0;
    for (Serializable parameter : query.parameters) {
      statement.setObject(++index, parameter);
    }
    for (long bound : bounds) {
      statement.setLong(++index, bound);
    }
    return statement;
  }

  @Override
  public Iterator<T> compute(Range range, TaskContext task) {
    try {
      return new Rows(new Link(address, task), range);
    } catch (SQLException e) {
      throw address.failure("read from", e);
    }
  }

  private final class Rows extends ComputingIterator<T> implements AutoCloseable {
    private final Link link;
    private final Range range;
    private @Nullable ResultSet rows;
    private boolean ended;

    Rows(Link link, Range range) {
      this.link = link;
      this.range = range;
    }

    /** Each driver holds a whole result in memory unless it is asked in its own way. */
    private ResultSet execute() throws SQLException {
      if (link.isMySql()) {
        try (Statement setting = link.connection.createStatement()) {
          // The server gives up on a reader that pauses for a minute, as a task that spills may.
          setting.execute("SET SESSION net_write_timeout = 3600");
        }
      }
      PreparedStatement statement = link.prepare(range.sql());
      statement.setFetchSize(
          link.connection.getMetaData().getDriverName().startsWith("MySQL")
              ? Integer.MIN_VALUE
              : fetchSize);
      return bind(statement, range.bounds()).executeQuery();
    }

    @Override
    protected boolean advance() throws Exception {
      try {
        if (rows == null) {
          rows = execute();
        }
        if (rows.next()) {
          return emit(mapper.call(rows));
        }
        ended = true;
        link.close();
        return false;
      } catch (SQLException e) {
        throw address.failure("read from", e);
      }
    }

    @Override
    public void close() {
      if (!ended) {
        link.abort();
        link.close();
      }
    }
  }
}
