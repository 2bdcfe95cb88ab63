package dev.kindling.jdbc;

import static java.util.Objects.requireNonNull;

import dev.kindling.core.TaskContext;
import dev.kindling.function.VoidFunction;
import dev.kindling.function.VoidFunction2;
import dev.kindling.lineage.Task;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.Iterator;

/** Writes one partition in one transaction. */
record BatchWriter<T>(
    Address address, String sql, int batchSize, VoidFunction2<PreparedStatement, T> binder)
    implements VoidFunction<Iterator<T>> {
  @Override
  public void call(Iterator<T> elements) throws Exception {
    if (!elements.hasNext()) {
      return;
    }
    TaskContext task = requireNonNull(TaskContext.get());
    try (Link link = new Link(address, task)) {
      PreparedStatement statement = link.prepare(sql);
      while (elements.hasNext()) {
        for (int rows = 0; rows < batchSize && elements.hasNext(); rows++) {
          // So that a parameter which the binder leaves out does not keep the last row's value.
          statement.clearParameters();
          binder.call(statement, elements.next());
          statement.addBatch();
        }
        statement.executeBatch();
      }
      ((Task) task).cancellation().check();
      link.connection.commit();
    } catch (SQLException e) {
      throw address.failure("write to", e);
    }
  }
}
