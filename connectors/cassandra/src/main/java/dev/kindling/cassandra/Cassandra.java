package dev.kindling.cassandra;

import com.datastax.oss.driver.api.core.cql.Row;
import dev.kindling.KindlingContext;
import dev.kindling.RDD;
import dev.kindling.RDDActions;
import dev.kindling.function.Function;
import dev.kindling.io.Connector;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A Cassandra cluster, as a source and a target of RDDs. It holds settings and no session: each
 * task opens its own. Reads and writes are at {@code LOCAL_QUORUM} unless set otherwise. Each
 * {@code with} method returns a changed copy.
 */
public final class Cassandra implements Connector {
  private final ConnectionSettings address;
  private final boolean nullsUnset;

  private Cassandra(ConnectionSettings address, boolean nullsUnset) {
    this.address = address;
    this.nullsUnset = nullsUnset;
  }

  /**
   * Returns the cluster that has nodes at these points, each {@code host} or {@code host:port}, in
   * the data center to be used.
   */
  public static Cassandra at(String... contactPoints) {
    if (contactPoints.length == 0) {
      throw new IllegalArgumentException(
          "Give at least one contact point, such as localhost:9042.");
    }
    return new Cassandra(
        new ConnectionSettings(
            Arrays.stream(contactPoints)
                .map(point -> point.matches(".*:\\d+") ? point : point + ":9042")
                .toList(),
            Map.of()),
        false);
  }

  /** Sets who connects. The password appears in no error. */
  public Cassandra withCredentials(String user, String password) {
    return withSetting("advanced.auth-provider.class", "PlainTextAuthProvider")
        .withSetting("advanced.auth-provider.username", user)
        .withSetting("advanced.auth-provider.password", password);
  }

  /**
   * Sets an option of the Java driver, by its path below {@code datastax-java-driver}, such as
   * {@code basic.request.consistency}.
   */
  public Cassandra withSetting(String path, String value) {
    return new Cassandra(address.with(path, value), nullsUnset);
  }

  /**
   * Makes {@link #write} leave a column as it is where its value is null. Otherwise a null deletes
   * the cell, and the tombstones of sparse rows slow reads down or fail them.
   */
  public Cassandra withNullsUnset() {
    return new Cassandra(address, true);
  }

  /**
   * Makes an RDD of a table's rows with all their columns, in the context's default number of
   * partitions.
   */
  public <T extends @Nullable Object> RDD<T> read(
      KindlingContext context, String keyspace, String table, Function<Row, T> mapper) {
    return read(context, keyspace, table, List.of(), context.defaultParallelism(), mapper);
  }

  /**
   * Makes an RDD of a table's rows, read by token range and page by page. A name is taken as it is
   * spelled, or else in lower case.
   *
   * @param columns those to fetch, or none for all
   */
  public <T extends @Nullable Object> RDD<T> read(
      KindlingContext context,
      String keyspace,
      String table,
      List<String> columns,
      int partitions,
      Function<Row, T> mapper) {
    if (partitions < 1) {
      throw new IllegalArgumentException(
          "The number of partitions must be at least 1, not " + partitions + ".");
    }
    return context.fromSource(
        new TokenSource<>(address, keyspace, table, List.copyOf(columns), partitions, mapper));
  }

  /**
   * Runs a statement for each element. Rows with one partition key go in unlogged batches, and a
   * task ends only when all are stored. One that is retried sends its rows again, and a failed
   * job's rows stay.
   *
   * @param values gives the values of the statement's {@code ?} marks, in order
   */
  public <T extends @Nullable Object> void write(
      RDDActions<T> rdd, String cql, Function<T, List<? extends @Nullable Object>> values) {
    rdd.foreachPartition(new RowWriter<>(address, cql, nullsUnset, values));
  }

  /** Returns the contact points. */
  @Override
  public String toString() {
    return address.toString();
  }
}
