package dev.kindling.jdbc;

import dev.kindling.driver.ApiCall;
import dev.kindling.function.VoidFunction2;
import dev.kindling.lineage.Action;
import dev.kindling.lineage.Inputs;
import dev.kindling.lineage.RddVertex;
import dev.kindling.lineage.Sink;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes one partition in one transaction. If the database rolls that back because of another, it
 * gives the partition's number to the driver, which has it written again.
 *
 * @param retries how often the partition has been rolled back so far
 */
record BatchWriter<T>(
    ConnectionSettings address,
    String sql,
    int batchSize,
    VoidFunction2<PreparedStatement, T> binder,
    int retries)
    implements Action<Integer> {
  private static final Logger LOG = LoggerFactory.getLogger(BatchWriter.class);
  private static final int MOST_RETRIES = 8;

  private interface Step {
    void run() throws SQLException;
  }

  /**
   * Writes all partitions at once if the database can. Those that conflicted then go one at a time,
   * so that they cannot meet each other again, in jobs that add to no accumulator.
   */
  void writeAll(ApiCall call, RddVertex<T> rdd) {
    List<Integer> rolledBack = new ArrayList<>();
    if (address.hasOneWriter()) {
      for (int partition = 0; partition < rdd.partitionCount(); partition++) {
        rolledBack.addAll(call.gather(rdd, new int[] {partition}, this));
      }
    } else {
      rolledBack.addAll(call.gather(rdd, null, this));
    }
    for (int partition : rolledBack) {
      int retry = 1;
      while (!call.probe(
              rdd, new Retry(partition, new BatchWriter<>(address, sql, batchSize, binder, retry)))
          .isEmpty()) {
        retry++;
      }
    }
  }

  private record Retry(int partition, BatchWriter<?> writer) implements Action<Integer> {
    @Override
    public void run(Inputs in, Sink<Integer> rolledBack) throws Exception {
      if (in.partition() == partition) {
        // Only another program can cause a second conflict, so it gets more time after each.
        Thread.sleep(writer.retries == 1 ? 0 : 25L << writer.retries);
        writer.run(in, rolledBack);
      }
    }
  }

  @Override
  public void run(Inputs in, Sink<Integer> rolledBack) throws Exception {
    Iterator<T> elements = in.open(0);
    if (!elements.hasNext()) {
      return;
    }
    try (TaskConnection session =
        new TaskConnection(address.forBatchesOf(sql), in.task().cancellation())) {
      PreparedStatement statement = session.prepare(sql);
      boolean alive = true;
      while (alive && elements.hasNext()) {
        for (int rows = 0; rows < batchSize && elements.hasNext(); rows++) {
          bind(statement, elements.next());
          statement.addBatch();
        }
        alive = survives(session, statement::executeBatch);
      }
      // After a conflict the rest is read all the same, so that accumulators count each element
      // once.
      while (retries == 0 && elements.hasNext()) {
        bind(statement, elements.next());
      }
      in.task().cancellation().check();
      if (!alive || !survives(session, session.connection::commit)) {
        rolledBack.accept(in.partition());
      }
    } catch (SQLException e) {
      throw address.failure("write to", e);
    }
  }

  private void bind(PreparedStatement statement, T element) throws Exception {
    // So that a parameter which the binder leaves out does not keep the last row's value.
    statement.clearParameters();
    binder.call(statement, element);
  }

  /** Returns false, with the transaction rolled back, if the step met a conflict worth a retry. */
  private boolean survives(TaskConnection session, Step step) throws SQLException {
    try {
      step.run();
      return true;
    } catch (SQLException e) {
      if (retries == MOST_RETRIES || !isConflict(session, e)) {
        throw e;
      }
      LOG.info(
          "A transaction with {} is rolled back and will be retried: SQL state {}",
          address,
          e.getSQLState());
      session.connection.rollback();
      return false;
    }
  }

  /** A deadlock, a failure to serialize or a busy lock. After any of them nothing is committed. */
  private boolean isConflict(TaskConnection session, SQLException failure) throws SQLException {
    for (Throwable each : failure) {
      if (each instanceof SQLException e
          && (String.valueOf(e.getSQLState()).matches("4000[01]|40P01|55P03")
              || (address.hasOneWriter() && Set.of(5, 6).contains(e.getErrorCode() & 0xFF))
              || (e.getErrorCode() == 1205 && session.isMySql()))) {
        return true;
      }
    }
    return false;
  }
}
