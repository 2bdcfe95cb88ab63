package dev.kindling.jdbc;

import static java.util.Objects.requireNonNull;

import dev.kindling.core.KindlingException;
import dev.kindling.core.Source;
import dev.kindling.core.TaskContext;
import dev.kindling.function.Function;
import dev.kindling.lineage.Cancellation;
import dev.kindling.util.ComputingIterator;
import dev.kindling.util.Failures;
import dev.kindling.util.Threads;
import java.io.Serializable;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A query, cut into ranges of a key. The first and last range are open, so that every row is in
 * exactly one.
 */
record QuerySource<T>(
    ConnectionSettings address, Query query, int fetchSize, Function<ResultSet, T> mapper)
    implements Source<QuerySource.Range, T> {
  /**
   * The text that reads one range, and the bounds that it takes after the query's own parameters.
   */
  record Range(String sql, List<Serializable> bounds) implements Serializable {}

  private record Key(String quotedName, KeyType type) {}

  @Override
  public List<Range> partitions() throws InterruptedException {
    Query.Split split = query.split;
    if (split == null) {
      return List.of(new Range(query.sql, List.of()));
    }
    // On another thread, since one that waits on a socket does not notice a cancel's interrupt.
    Cancellation cancellation = new Cancellation();
    FutureTask<List<Range>> ranges = new FutureTask<>(() -> ranges(split, cancellation));
    new Threads("kindling-jdbc-bounds").start(ranges);
    try {
      return ranges.get();
    } catch (ExecutionException e) {
      throw Failures.sneak(requireNonNull(e.getCause()));
    } finally {
      cancellation.cancel();
    }
  }

  private List<Range> ranges(Query.Split split, Cancellation cancellation) {
    try (TaskConnection session = new TaskConnection(address, cancellation)) {
      Key column = keyOf(session, split.column());
      String key = column.quotedName();
      List<Serializable> cuts = cuts(session, column, split);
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
  private Key keyOf(TaskConnection session, String column) throws SQLException {
    try (PreparedStatement statement = session.prepare(select("*") + " WHERE 1 = 0");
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
      KeyType type = index < 0 ? null : KeyType.of(none.getMetaData(), index + 1);
      if (type == null) {
        throw new KindlingException(
            "The query has no numeric column '"
                + column
                + "' to split by. Its columns are "
                + labels
                + ". Select a number, a date or a timestamp, or an expression that gives one.");
      }
      String quote = session.connection.getMetaData().getIdentifierQuoteString().strip();
      return new Key(quote + labels.get(index).replace(quote, quote + quote) + quote, type);
    }
  }

  private List<Serializable> cuts(TaskConnection session, Key key, Query.Split split)
      throws SQLException {
    Query.Bounds given = split.bounds();
    if (given != null) {
      if (given.times() == (key.type() == KeyType.NUMBER)) {
        throw new KindlingException(
            "The column '"
                + split.column()
                + "' holds "
                + (given.times() ? "numbers" : "times")
                + ", but its bounds do not. Give bounds of its own kind, or none.");
      }
      return key.type().cuts(given.lower(), given.upper(), split.partitions());
    }
    String name = key.quotedName();
    try (PreparedStatement statement =
            session.prepare(select("MIN(" + name + "), MAX(" + name + ")"));
        ResultSet bounds = bind(statement, List.of()).executeQuery()) {
      Long lower = bounds.next() ? key.type().read(bounds, 1) : null;
      Long upper = lower == null ? null : key.type().read(bounds, 2);
      return lower == null || upper == null
          ? List.of()
          : key.type().cuts(lower, upper, split.partitions());
    }
  }

  private PreparedStatement bind(PreparedStatement statement, List<Serializable> bounds)
      throws SQLException {
    int index = 0;
    for (Serializable parameter : query.parameters) {
      statement.setObject(++index, parameter);
    }
    for (Serializable bound : bounds) {
      statement.setObject(++index, bound);
    }
    return statement;
  }

  @Override
  public Iterator<T> compute(Range range, TaskContext task) {
    try {
      return new Rows(new TaskConnection(address, task), range);
    } catch (SQLException e) {
      throw address.failure("read from", e);
    }
  }

  private final class Rows extends ComputingIterator<T> implements AutoCloseable {
    private final TaskConnection session;
    private final Range range;
    private @Nullable ResultSet rows;
    private boolean ended;

    Rows(TaskConnection session, Range range) {
      this.session = session;
      this.range = range;
    }

    /** Each driver holds a whole result in memory unless it is asked in its own way. */
    private ResultSet execute() throws SQLException {
      if (session.isMySql()) {
        try (Statement setting = session.connection.createStatement()) {
          // The server gives up on a reader that pauses for a minute, as a task that spills may.
          setting.execute("SET SESSION net_write_timeout = 3600");
        }
      }
      PreparedStatement statement = session.prepare(range.sql());
      statement.setFetchSize(
          session.connection.getMetaData().getDriverName().startsWith("MySQL")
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
        session.close();
        return false;
      } catch (SQLException e) {
        throw address.failure("read from", e);
      }
    }

    @Override
    public void close() {
      if (!ended) {
        session.abort();
        session.close();
      }
    }
  }
}
