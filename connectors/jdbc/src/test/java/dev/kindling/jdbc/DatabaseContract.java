package dev.kindling.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import dev.kindling.FutureAction;
import dev.kindling.KindlingContext;
import dev.kindling.RDD;
import dev.kindling.core.LongAccumulator;
import dev.kindling.core.TaskContext;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Types;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/** What holds on every server. The last test stops the server. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
abstract class DatabaseContract {
  static final String PASSWORD = "s3cret-w0rd";
  private static final Semaphore READING = new Semaphore(0);
  private static final Semaphore STOPPED = new Semaphore(0);

  private static final CyclicBarrier BOTH_HOLD_A_KEY = new CyclicBarrier(2);
  private static final AtomicInteger ARRIVALS = new AtomicInteger();

  record Person(long id, String name, BigDecimal balance) {}

  KindlingContext sc;

  abstract void startServer(Path folder) throws Exception;

  abstract void stopServer() throws Exception;

  /** Returns an address for each driver, the usual one first. */
  abstract List<String> urls();

  /** Returns a query of more rows than any heap holds, which the server makes as it sends them. */
  abstract String endlessQuery();

  abstract String sleepQuery();

  /** Returns a statement that adds 1 to the column n of a key's row in the table totals. */
  abstract String upsert();

  /** Returns a query that counts the deadlocks so far. */
  abstract String deadlocksQuery();

  /** Returns the types of a timestamp without and with a zone. */
  abstract List<String> timestampTypes();

  /** Returns a query that counts the other sessions of the user. */
  abstract String sessionsQuery();

  @BeforeAll
  void start(@TempDir Path folder) throws Exception {
    startServer(folder);
    sc = new KindlingContext("local[2,2]", "jdbc");
  }

  @AfterAll
  void stop() throws Exception {
    try {
      stopServer();
    } finally {
      if (sc != null) {
        sc.close();
      }
    }
  }

  static Database at(String url) {
    return Database.at(url).withCredentials("kindling", PASSWORD);
  }

  Database database() {
    return at(urls().get(0));
  }

  void execute(String sql) throws SQLException {
    try (Connection connection = DriverManager.getConnection(urls().get(0), "kindling", PASSWORD);
        Statement statement = connection.createStatement()) {
      statement.execute(sql);
    }
  }

  long number(String sql) {
    return database().read(sc, Query.of(sql), row -> row.getLong(1)).first();
  }

  @Test
  void manyRowsRoundTrip() throws SQLException {
    execute(
        "CREATE TABLE people (id BIGINT PRIMARY KEY, name VARCHAR(99), balance DECIMAL(12, 2))");
    RDD<Person> people =
        sc.range(-50_000, 50_000, 1, 4)
            .map(
                id ->
                    new Person(
                        id,
                        id % 9 == 0 ? null : "é😀'); DROP TABLE people; -- \\" + id,
                        BigDecimal.valueOf(id, 2)));
    database()
        .write(
            people,
            "INSERT INTO people VALUES (?, ?, ?)",
            (insert, person) -> {
              insert.setLong(1, person.id());
              insert.setString(2, person.name());
              insert.setBigDecimal(3, person.balance());
            });
    for (String url : urls()) {
      RDD<Person> read =
          at(url)
              .read(
                  sc,
                  Query.of("SELECT * FROM people;").splitBy("ID", 4),
                  row -> new Person(row.getLong(1), row.getString(2), row.getBigDecimal(3)));
      assertThat(read.collect()).isEqualTo(people.collect());
      assertThat(read.glom().map(List::size).collect())
          .containsExactly(25_000, 25_000, 25_000, 25_000);
    }
    assertThat(
            database()
                .read(
                    sc,
                    Query.of(
                            "SELECT id FROM people WHERE name = ? -- one",
                            "é😀'); DROP TABLE people; -- \\1")
                        .splitBy("id", 3, -9, 9),
                    row -> row.getLong(1))
                .collect())
        .containsExactly(1L);
  }

  @Test
  void noSplitLosesARow() throws SQLException {
    execute("CREATE TABLE edges (k BIGINT, label VARCHAR(9))");
    Query all = Query.of("SELECT k, k * 1.5 AS wide, label FROM edges");
    assertThat(database().read(sc, all.splitBy("k", 4), row -> 1).count()).isZero();
    List<Long> keys =
        Arrays.asList(
            null, null, Long.MIN_VALUE, -1L, 0L, 0L, 1L, Long.MAX_VALUE - 1, Long.MAX_VALUE);
    database()
        .write(
            sc.parallelize(keys, 12),
            "INSERT INTO edges (k) VALUES (?)",
            (insert, key) -> insert.setObject(1, key, Types.BIGINT));
    for (Query query :
        List.of(
            all,
            all.splitBy("k", 1),
            all.splitBy("k", 7),
            all.splitBy("wide", 4),
            all.splitBy("k", 9, 0, 2),
            all.splitBy("k", 3, 5, 5),
            all.splitBy("k", 4, Long.MIN_VALUE, Long.MAX_VALUE),
            all.splitBy("k", 4, Long.MAX_VALUE - 1, Long.MAX_VALUE))) {
      assertThat(database().read(sc, query, row -> row.getObject(1, Long.class)).collect())
          .containsExactlyInAnyOrderElementsOf(keys);
    }
    for (String column : List.of("label", "k; DROP TABLE edges")) {
      assertThatThrownBy(() -> database().read(sc, all.splitBy(column, 2), row -> 1).count())
          .hasMessageContainingAll("no numeric column", "[k, wide, label]");
    }
  }

  @Test
  void rowsAreStreamedAndAnEarlyEndClosesTheConnection() {
    for (String url : urls()) {
      assertThat(at(url).read(sc, Query.of(endlessQuery()), row -> row.getLong(1)).take(3))
          .containsExactly(1L, 2L, 3L);
    }
    await().atMost(Duration.ofMinutes(1)).until(() -> number(sessionsQuery()) == 0);
  }

  @Test
  void cancellingEndsAQueryThatIsWaiting() {
    FutureAction<Long> job = database().read(sc, Query.of(sleepQuery()), row -> 1).countAsync();
    await().atMost(Duration.ofMinutes(1)).until(() -> number(sessionsQuery()) > 0);
    job.cancel(true);
    await().atMost(Duration.ofMinutes(1)).until(() -> number(sessionsQuery()) == 0);
  }

  @Test
  void cancellingEndsTheSearchForBounds() {
    Query slow =
        Query.of("SELECT n + 0 AS k FROM (" + endlessQuery() + ") endless").splitBy("k", 2);
    FutureAction<Long> job = database().read(sc, slow, row -> 1).countAsync();
    await().atMost(Duration.ofMinutes(1)).until(() -> number(sessionsQuery()) > 0);
    job.cancel(true);
    await().atMost(Duration.ofMinutes(1)).until(() -> number(sessionsQuery()) == 0);
  }

  @Test
  void partitionsThatDeadlockAreEachWrittenOnce() throws SQLException {
    execute("CREATE TABLE totals (k BIGINT PRIMARY KEY, n INT)");
    ARRIVALS.set(0);
    try (KindlingContext once = new KindlingContext("local[2]", "no second attempts")) {
      LongAccumulator bound = once.longAccumulator();
      database()
          .withBatchSize(1)
          .write(
              once.parallelize(List.of(1L, 2L, 3L, 2L, 1L, 4L), 2),
              upsert(),
              (insert, key) -> {
                // Each partition has locked its first key before it asks for the other's.
                int arrival = ARRIVALS.incrementAndGet();
                if (arrival <= 4) {
                  BOTH_HOLD_A_KEY.await();
                }
                bound.add(1);
                insert.setLong(1, key);
              });
      assertThat(bound.value()).isEqualTo(6);
    }
    assertThat(
            database()
                .read(sc, Query.of("SELECT n FROM totals ORDER BY k"), row -> row.getInt(1))
                .collect())
        .containsExactly(2, 2, 1, 1);
    await().atMost(Duration.ofMinutes(1)).until(() -> number(deadlocksQuery()) == 1);
  }

  @Test
  void datesAndTimestampsSplitEvenlyAndLoseNoRow() throws SQLException {
    execute(
        "CREATE TABLE times (k BIGINT, d DATE, plain %s NULL, zoned %s NULL)"
            .formatted(timestampTypes().toArray()));
    LocalDateTime start = LocalDateTime.of(2024, 3, 1, 0, 0);
    database()
        .write(
            sc.range(0, 41, 1, 1),
            "INSERT INTO times VALUES (?, ?, ?, ?)",
            (insert, k) -> {
              LocalDateTime time = k == 40 ? null : start.plusDays(k).plusNanos(1000 * k);
              insert.setLong(1, k);
              insert.setObject(2, time == null ? null : time.toLocalDate());
              insert.setObject(3, time);
              insert.setObject(4, time);
            });
    Query all = Query.of("SELECT * FROM times");
    for (String url : urls()) {
      for (Query query :
          List.of(
              all.splitBy("d", 4),
              all.splitBy("plain", 4),
              all.splitBy("zoned", 4),
              all.splitBy("d", 4, start, start.plusDays(39).toLocalDate()))) {
        List<List<Long>> parts = at(url).read(sc, query, row -> row.getLong(1)).glom().collect();
        assertThat(parts.stream().map(List::size)).containsExactly(11, 10, 10, 10);
        assertThat(parts.stream().flatMap(List::stream).distinct()).hasSize(41);
      }
    }
    assertThat(
            database()
                .read(sc, all.splitBy("zoned", 3, Instant.MIN, LocalDate.MAX), row -> 1)
                .count())
        .isEqualTo(41);
    assertThatThrownBy(() -> database().read(sc, all.splitBy("d", 2, 0, 9), row -> 1).count())
        .hasMessageContaining("holds times");
  }

  @Test
  void aFailedAttemptRollsBack() throws SQLException {
    execute("CREATE TABLE retried (k BIGINT, attempt INT)");
    database()
        .withBatchSize(10)
        .write(
            sc.range(0, 200, 1, 2),
            "INSERT INTO retried VALUES (?, ?)",
            (insert, key) -> {
              int attempt = TaskContext.get().attemptNumber();
              if (key % 100 == 95 && attempt == 0) {
                throw new IOException("first attempt");
              }
              insert.setLong(1, key);
              insert.setInt(2, attempt);
            });
    assertThat(
            database()
                .read(sc, Query.of("SELECT attempt FROM retried"), row -> row.getInt(1))
                .collect())
        .isEqualTo(Collections.nCopies(200, 1));
  }

  @Test
  void passwordsAppearInNoError() {
    String url = urls().get(0);
    for (Database wrong :
        List.of(
            Database.at(url).withCredentials("nobody", PASSWORD),
            Database.at(url + "?user=nobody&password=" + PASSWORD),
            Database.at("jdbc:none://localhost/x;Pwd=" + PASSWORD),
            database())) {
      Throwable failure =
          catchThrowable(
              () ->
                  wrong
                      .read(
                          sc,
                          Query.of("SELECT '" + PASSWORD + "' '" + PASSWORD + "' FROM FROM"),
                          row -> 1)
                      .count());
      assertThat(failure).hasMessageContaining("Cannot read from jdbc:");
      StringWriter trace = new StringWriter();
      failure.printStackTrace(new PrintWriter(trace));
      assertThat(trace + " " + wrong).doesNotContain(PASSWORD);
    }
    assertThatThrownBy(() -> Database.at("jdbc:mysql://me:" + PASSWORD + "@localhost/x"))
        .hasMessageContaining("withCredentials")
        .hasMessageNotContaining(PASSWORD);
  }

  void roundTripOn(KindlingContext cluster) throws SQLException {
    execute("CREATE TABLE spread (k BIGINT)");
    database()
        .write(
            cluster.range(0, 1000, 1, 4),
            "INSERT INTO spread VALUES (?)",
            (insert, key) -> insert.setLong(1, key));
    assertThat(
            database()
                .read(
                    cluster,
                    Query.of("SELECT k FROM spread").splitBy("k", 4),
                    row -> row.getLong(1))
                .collect())
        .isEqualTo(sc.range(0, 1000).collect());
  }

  @Test
  @Order(Integer.MAX_VALUE)
  void aServerThatGoesDownIsNamed() throws Exception {
    Database database = database();
    FutureAction<Long> job =
        database
            .read(
                sc,
                Query.of(endlessQuery()),
                row -> {
                  if (row.getLong(1) == 1) {
                    READING.release();
                    STOPPED.acquire();
                  }
                  return 1;
                })
            .countAsync();
    READING.acquire();
    stopServer();
    STOPPED.release();
    assertThatThrownBy(job::get).hasMessageContainingAll("Cannot read from " + database, "is up");
    assertThatThrownBy(() -> database.write(sc.range(0, 1), "SELECT 1", (statement, key) -> {}))
        .hasMessageContainingAll("Cannot write to " + database, "is up", "DatabaseContract.java");
  }
}
