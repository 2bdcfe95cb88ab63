package dev.kindling.jdbc;

import dev.kindling.core.TaskContext;
import dev.kindling.lineage.Cancellation;
import dev.kindling.lineage.Task;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A task's connection, with its one statement and its one transaction, which is rolled back unless
 * committed.
 */
final class TaskConnection implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(TaskConnection.class);

  final Connection connection;
  private final Cancellation cancellation;
  private final Runnable stopper = this::stopInBackground;
  private volatile @Nullable Statement statement;

  TaskConnection(ConnectionSettings address, TaskContext task) throws SQLException {
    this(address, ((Task) task).cancellation());
  }

  TaskConnection(ConnectionSettings address, Cancellation cancellation) throws SQLException {
    this.connection = address.connect();
    this.cancellation = cancellation;
    // A thread that waits on a socket does not notice an interrupt.
    cancellation.onCancel(stopper);
  }

  PreparedStatement prepare(String sql) throws SQLException {
    connection.setAutoCommit(false);
    PreparedStatement prepared = connection.prepareStatement(sql);
    statement = prepared;
    return prepared;
  }

  boolean isMySql() throws SQLException {
    return connection.getMetaData().getDatabaseProductName().matches("MySQL|MariaDB");
  }

  /** Whoever cancels a task must not wait for a database. */
  private void stopInBackground() {
    Thread thread =
        new Thread(
            () -> {
              Statement running = statement;
              if (running != null) {
                quietly(running::cancel);
              }
              abort();
            },
            "kindling-jdbc-cancel");
    thread.setDaemon(true);
    thread.start();
  }

  /** Drops the connection without reading what the server is still sending. */
  void abort() {
    quietly(() -> connection.abort(Runnable::run));
  }

  /** Never fails: by now the work is committed, or its own failure is the one to report. */
  @Override
  public void close() {
    cancellation.remove(stopper);
    quietly(connection::rollback);
    quietly(connection::close);
  }

  private interface Step {
    void run() throws SQLException;
  }

  private static void quietly(Step step) {
    try {
      step.run();
    } catch (SQLException e) {
      LOG.debug("A connection was not ended cleanly: SQL state {}", e.getSQLState());
    }
  }
}
