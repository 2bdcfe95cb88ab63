package dev.kindling.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindling.KindlingContext;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.Statement;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SqliteTest {
  private static final Semaphore BINDING = new Semaphore(0);

  @Test
  void partitionsTakeTurnsAndWaitOutAnotherWriter(@TempDir Path folder) throws Exception {
    String url = "jdbc:sqlite:" + folder.resolve("shop.db");
    Database impatient = Database.at(url).withProperty("busy_timeout", "0").withBatchSize(10);
    try (KindlingContext sc = new KindlingContext("local[4]", "sqlite");
        Connection other = DriverManager.getConnection(url);
        Statement statement = other.createStatement()) {
      statement.execute("CREATE TABLE numbers (k BIGINT)");
      statement.execute("BEGIN IMMEDIATE");
      CompletableFuture<Void> writing =
          CompletableFuture.runAsync(
              () ->
                  impatient.write(
                      sc.range(0, 400, 1, 4),
                      "INSERT INTO numbers VALUES (?)",
                      (insert, k) -> {
                        if (k == 10) {
                          BINDING.release();
                        }
                        insert.setLong(1, k);
                      }));
      // By now the first batch has been refused.
      BINDING.acquire();
      statement.execute("ROLLBACK");
      writing.get();
      assertThat(
              impatient
                  .read(
                      sc, Query.of("SELECT k FROM numbers").splitBy("k", 3), row -> row.getLong(1))
                  .collect())
          .isEqualTo(sc.range(0, 400).collect());
    }
  }
}
