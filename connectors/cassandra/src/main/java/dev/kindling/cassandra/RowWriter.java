package dev.kindling.cassandra;

import static java.util.Objects.requireNonNull;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.DriverException;
import com.datastax.oss.driver.api.core.cql.BatchStatement;
import com.datastax.oss.driver.api.core.cql.BatchType;
import com.datastax.oss.driver.api.core.cql.BatchableStatement;
import com.datastax.oss.driver.api.core.cql.BoundStatement;
import com.datastax.oss.driver.api.core.cql.ColumnDefinitions;
import com.datastax.oss.driver.api.core.cql.PreparedStatement;
import com.datastax.oss.driver.api.core.cql.Statement;
import com.datastax.oss.driver.api.core.metadata.schema.ColumnMetadata;
import com.datastax.oss.driver.api.core.metadata.schema.TableMetadata;
import com.datastax.oss.driver.api.core.type.DataType;
import com.datastax.oss.driver.api.core.type.DataTypes;
import dev.kindling.function.Function;
import dev.kindling.function.VoidFunction;
import dev.kindling.util.Refusal;
import dev.kindling.util.Text;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/**
 * Writes one partition, with a bounded number of requests in flight. Of two writes to one row the
 * later wins, in whatever order they arrive: each request has a higher timestamp than the last.
 * Conditional statements get theirs from the server, so those of one key are sent one by one.
 */
record RowWriter<T>(
    ConnectionSettings address,
    String cql,
    boolean nullsUnset,
    Function<T, List<? extends @Nullable Object>> values)
    implements VoidFunction<Iterator<T>> {
  private static final int IN_FLIGHT = 32;
  private static final int OPEN_BATCHES = 256;

  /** Below the size at which a server warns. */
  private static final int BATCH_BYTES = 4 << 10;

  /**
   * Types whose values are the same key only if their bytes are. The decimals 1.0 and 1.00 are one.
   */
  private static final Set<DataType> EQUAL_BY_BYTES =
      Set.of(
          DataTypes.ASCII,
          DataTypes.TEXT,
          DataTypes.BLOB,
          DataTypes.BOOLEAN,
          DataTypes.TINYINT,
          DataTypes.SMALLINT,
          DataTypes.INT,
          DataTypes.BIGINT,
          DataTypes.VARINT,
          DataTypes.TIMESTAMP,
          DataTypes.DATE,
          DataTypes.TIME,
          DataTypes.UUID,
          DataTypes.TIMEUUID,
          DataTypes.INET);

  @Override
  public void call(Iterator<T> elements) throws Exception {
    if (!elements.hasNext()) {
      return;
    }
    try (CqlSession session = address.connect()) {
      PreparedStatement statement = ConnectionSettings.waitFor(session.prepareAsync(cql));
      Sender sender =
          new Sender(session, clusteringOf(statement, session), cql.matches("(?is).*\\bIF\\b.*"));
      while (elements.hasNext()) {
        Object[] row = values.call(elements.next()).toArray();
        if (row.length != statement.getVariableDefinitions().size()) {
          throw new Refusal(
              "The statement takes "
                  + Text.count(statement.getVariableDefinitions().size(), "value")
                  + ", but an element gave "
                  + row.length
                  + ".");
        }
        BoundStatement bound = statement.bind(row);
        for (int i = 0; nullsUnset && i < row.length; i++) {
          if (row[i] == null) {
            bound = bound.unset(i);
          }
        }
        sender.add(bound);
      }
      sender.finish();
    } catch (DriverException e) {
      throw address.failure("write to", e);
    }
  }

  /**
   * Returns where the clustering columns are among the values, or nothing if rows must go singly.
   * All of a batch has one timestamp and one condition, so it may hold only distinct rows that
   * share no cell. With IN, or with marks that have names of their own, the values do not tell
   * which rows those are.
   */
  private List<Integer> clusteringOf(PreparedStatement statement, CqlSession session) {
    ColumnDefinitions marks = statement.getVariableDefinitions();
    if (statement.getPartitionKeyIndices().isEmpty()
        || !cql.matches("(?is)\\s*(INSERT|UPDATE)\\b(?!.*(\\bI[FN]\\b|:\\s*[a-z\"])).*")) {
      return List.of();
    }
    TableMetadata table =
        session
            .getMetadata()
            .getKeyspace(marks.get(0).getKeyspace())
            .flatMap(keyspace -> keyspace.getTable(marks.get(0).getTable()))
            .orElse(null);
    if (table == null
        || !table.getClusteringColumns().keySet().stream()
            .allMatch(column -> EQUAL_BY_BYTES.contains(column.getType()))
        || table.getColumns().values().stream()
            .anyMatch(column -> column.isStatic() || column.getType().equals(DataTypes.COUNTER))) {
      return List.of();
    }
    List<Integer> places =
        table.getClusteringColumns().keySet().stream()
            .map(ColumnMetadata::getName)
            .map(marks::firstIndexOf)
            .toList();
    return places.contains(-1) ? List.of() : places;
  }

  private static final class Batch {
    final List<BatchableStatement<?>> statements = new ArrayList<>();
    final Set<List<ByteBuffer>> rows = new HashSet<>();
    int bytes;
  }

  /** A request in flight. Its key is null if the statement does not show it. */
  private record Request(@Nullable ByteBuffer key, CompletionStage<?> reply) {}

  private static final class Sender {
    private final CqlSession session;
    private final List<Integer> clustering;
    private final Map<ByteBuffer, Batch> open = new LinkedHashMap<>();
    private final boolean conditional;
    private final Deque<Request> sent = new ArrayDeque<>();
    private long timestamp;

    Sender(CqlSession session, List<Integer> clustering, boolean conditional) {
      this.conditional = conditional;
      this.session = session;
      this.clustering = clustering;
    }

    void add(BoundStatement statement) throws InterruptedException {
      ByteBuffer key = statement.getRoutingKey();
      if (key == null || clustering.isEmpty()) {
        send(statement);
        return;
      }
      List<ByteBuffer> row = clustering.stream().map(statement::getBytesUnsafe).toList();
      int bytes =
          statement.getValues().stream()
              .mapToInt(value -> Integer.BYTES + (value == null ? 0 : value.remaining()))
              .sum();
      Batch earlier = open.get(key);
      if (earlier != null && (earlier.bytes + bytes > BATCH_BYTES || earlier.rows.contains(row))) {
        flush(key);
      }
      Batch batch = open.computeIfAbsent(key, absent -> new Batch());
      batch.statements.add(statement);
      batch.rows.add(row);
      batch.bytes += bytes;
      if (batch.bytes > BATCH_BYTES) {
        flush(key);
      } else if (open.size() > OPEN_BATCHES) {
        flush(open.keySet().iterator().next());
      }
    }

    private void flush(ByteBuffer key) throws InterruptedException {
      List<BatchableStatement<?>> statements = requireNonNull(open.remove(key)).statements;
      send(
          statements.size() == 1
              ? statements.get(0)
              : BatchStatement.newInstance(BatchType.UNLOGGED, statements));
    }

    private void send(Statement<?> statement) throws InterruptedException {
      ByteBuffer key = conditional ? statement.getRoutingKey() : null;
      while (sent.size() == IN_FLIGHT
          || (conditional
              && sent.stream().anyMatch(earlier -> Objects.equals(earlier.key(), key)))) {
        ConnectionSettings.waitFor(sent.remove().reply());
      }
      // Left to the driver, a request would get a new one when it is resent, as after ALTER TABLE.
      timestamp = Math.max(timestamp + 1, ChronoUnit.MICROS.between(Instant.EPOCH, Instant.now()));
      sent.add(new Request(key, session.executeAsync(statement.setQueryTimestamp(timestamp))));
    }

    void finish() throws InterruptedException {
      for (ByteBuffer key : List.copyOf(open.keySet())) {
        flush(key);
      }
      while (!sent.isEmpty()) {
        ConnectionSettings.waitFor(sent.remove().reply());
      }
    }
  }
}
