package dev.kindling.jdbc;

import dev.kindling.KindlingContext;
import dev.kindling.RDD;
import dev.kindling.RDDActions;
import dev.kindling.function.Function;
import dev.kindling.function.VoidFunction2;
import dev.kindling.io.Connector;
import dev.kindling.operator.Internals;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A SQL database, as a source and a target of RDDs. It holds an address and no connection: each
 * task opens its own, with the JDBC driver on the program's class path. Each {@code with} method
 * returns a changed copy.
 */
public final class Database implements Connector {
  private final ConnectionSettings address;
  private final int fetchSize;
  private final int batchSize;

  private Database(ConnectionSettings address, int fetchSize, int batchSize) {
    if (fetchSize < 1 || batchSize < 1) {
      throw new IllegalArgumentException("A fetch or a batch must have at least 1 row.");
    }
    this.address = address;
    this.fetchSize = fetchSize;
    this.batchSize = batchSize;
  }

  /** Returns the database at a JDBC address, such as {@code jdbc:postgresql://localhost/shop}. */
  public static Database at(String url) {
    return new Database(new ConnectionSettings(url, Map.of()), 1000, 1000);
  }

  /** Sets who connects. The password appears in no error. */
  public Database withCredentials(String user, String password) {
    return withProperty("user", user).withProperty("password", password);
  }

  /** Sets a property of the JDBC driver. */
  public Database withProperty(String key, String value) {
    return new Database(address.with(key, value), fetchSize, batchSize);
  }

  /** Sets how many rows a task asks for at a time: 1,000 by default. */
  public Database withFetchSize(int rows) {
    return new Database(address, rows, batchSize);
  }

  /** Sets how many rows a task sends at a time: 1,000 by default. */
  public Database withBatchSize(int rows) {
    return new Database(address, fetchSize, rows);
  }

  /**
   * Makes an RDD of a query's rows, which are streamed. Nothing is asked of the database before it
   * is needed.
   *
   * @param mapper turns the current row into an element, and must not move the cursor
   */
  public <T extends @Nullable Object> RDD<T> read(
      KindlingContext context, Query query, Function<ResultSet, T> mapper) {
    return context.fromSource(new QuerySource<>(address, query, fetchSize, mapper));
  }

  /**
   * Runs a statement for each element, in batches, with one connection and one transaction for each
   * partition. A task that fails rolls back, so its retry starts clean. Partitions that have
   * committed stay if the job fails, and one whose node is lost just after its commit is written
   * again: use an upsert where that matters. One that the database rolls back, as in a deadlock, is
   * computed and written again.
   *
   * @param binder sets the statement's parameters from an element
   */
  public <T extends @Nullable Object> void write(
      RDDActions<T> rdd, String sql, VoidFunction2<PreparedStatement, T> binder) {
    new BatchWriter<>(address, sql, batchSize, binder, 0)
        .writeAll(Internals.callOn(rdd), Internals.vertexOf(rdd));
  }

  /** Returns the address, without secrets. */
  @Override
  public String toString() {
    return address.toString();
  }
}
