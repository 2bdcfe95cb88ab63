package dev.kindling.cassandra;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.datastax.oss.driver.api.core.CqlSession;
import dev.kindling.FutureAction;
import dev.kindling.KindlingContext;
import dev.kindling.RDD;
import dev.kindling.function.Function;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/** The last test stops the server. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class CassandraTest {
  private static final Semaphore READING = new Semaphore(0);
  private static final Semaphore STOPPED = new Semaphore(0);

  private static final List<CompletableFuture<?>> ALTERATIONS = new CopyOnWriteArrayList<>();

  private static CassandraServer server;
  private static CqlSession session;
  private static Cassandra cassandra;
  private static KindlingContext sc;

  record Event(long device, int number, String text) {}

  @BeforeAll
  static void start(@TempDir Path folder) throws IOException {
    server = new CassandraServer(folder);
    session = new ConnectionSettings(List.of("127.0.0.1:" + server.port), Map.of()).connect();
    session.execute(
        "CREATE KEYSPACE shop WITH replication = {'class': 'SimpleStrategy', 'replication_factor':"
            + " 1} AND durable_writes = false");
    cassandra = Cassandra.at("127.0.0.1:" + server.port);
    sc = new KindlingContext("local[2]", "cassandra");
  }

  @AfterAll
  static void stop() {
    try (CassandraServer running = server;
        CqlSession open = session;
        KindlingContext context = sc) {
      // Closes whichever of them were made.
    }
  }

  @Test
  void manyRowsRoundTrip() {
    session.execute(
        "CREATE TABLE shop.\"Events\" (device bigint, \"Kind\" int, number int, text text, PRIMARY"
            + " KEY ((device, \"Kind\"), number))");
    RDD<Event> events =
        sc.range(0, 100_000, 1, 2)
            .map(i -> new Event(i / 50, i.intValue(), i % 1000 == 0 ? null : "é😀'; --" + i));
    cassandra.write(
        events,
        "INSERT INTO shop.\"Events\" (device, \"Kind\", number, text) VALUES (?, ?, ?, ?)",
        event -> Arrays.asList(event.device(), 0, event.number(), event.text()));
    RDD<Event> read =
        cassandra.read(
            sc,
            "SHOP",
            "Events",
            row -> new Event(row.getLong("device"), row.getInt("number"), row.getString("text")));
    assertThat(read.sortBy(Event::number, true, 1).collect()).isEqualTo(events.collect());
  }

  @Test
  void everyNumberOfPartitionsGivesEachRowOnce() {
    session.execute("CREATE TABLE shop.keys (id bigint PRIMARY KEY, other int)");
    assertThat(cassandra.read(sc, "shop", "keys", row -> 1).count()).isZero();
    cassandra.write(sc.range(0, 2000), "INSERT INTO shop.keys (id) VALUES (?)", List::of);
    for (int partitions : new int[] {1, 3, 11}) {
      RDD<Long> read =
          cassandra
              .withSetting("basic.request.page-size", "50")
              .read(sc, "shop", "keys", List.of("id"), partitions, row -> row.getLong(0));
      assertThat(read.getNumPartitions()).isEqualTo(partitions);
      assertThat(read.collect().stream().sorted().toList()).isEqualTo(sc.range(0, 2000).collect());
    }
  }

  @Test
  void theLastWriteToARowWins() {
    session.execute(
        "CREATE TABLE shop.latest (id int, slot bigint, value bigint, PRIMARY KEY (id, slot))");
    cassandra.write(
        sc.range(999, -1, -1, 1),
        "INSERT INTO shop.latest (id, slot, value) VALUES (?, ?, ?)",
        i -> List.of(0, i % 3, i));
    assertThat(cassandra.read(sc, "shop", "latest", row -> row.getLong("value")).collect())
        .containsExactly(0L, 1L, 2L);
  }

  @Test
  void theLastWriteWinsWhileTheTableIsAltered() {
    session.execute("CREATE TABLE shop.altered (id bigint PRIMARY KEY, value bigint)");
    cassandra.write(
        sc.range(0, 8000, 1, 1),
        "INSERT INTO shop.altered (id, value) VALUES (?, ?)",
        i -> {
          if (i % 1000 == 500) {
            // The server forgets the statement, and the driver sends the requests in flight again.
            ALTERATIONS.add(
                session
                    .executeAsync("ALTER TABLE shop.altered ADD extra" + i + " int")
                    .toCompletableFuture());
          }
          return List.of(i / 4, 3 - i % 4);
        });
    assertThat(ALTERATIONS).hasSize(8).allSatisfy(CompletableFuture::join);
    assertThat(cassandra.read(sc, "shop", "altered", row -> row.getLong("value")).collect())
        .hasSize(2000)
        .containsOnly(0L);
  }

  @Test
  void theLastWriteWinsUnderAConditionAndWhenKeysDifferOnlyInBytes() {
    session.execute(
        "CREATE TABLE shop.prices (id bigint, price decimal, value bigint, PRIMARY KEY (id,"
            + " price))");
    cassandra.write(
        sc.range(0, 40, 1, 1),
        "INSERT INTO shop.prices (id, price, value) VALUES (?, ?, ?)",
        i -> List.of(i / 2, new BigDecimal(i % 2 == 0 ? "1.0" : "1.00"), 1 - i % 2));
    RDD<Long> values = cassandra.read(sc, "shop", "prices", row -> row.getLong("value"));
    assertThat(values.collect()).isEqualTo(Collections.nCopies(20, 0L));
    cassandra.write(
        sc.range(0, 200, 1, 1),
        "UPDATE shop.prices SET value = ? WHERE id = ? AND price = 1.0 IF EXISTS",
        i -> List.of(i % 10, i / 10));
    assertThat(values.collect()).isEqualTo(Collections.nCopies(20, 9L));
  }

  @Test
  void sparseRowsCanBeReadBackIfNullsAreLeftUnset() {
    List<String> columns = IntStream.range(0, 100).mapToObj(i -> "c" + i).toList();
    session.execute(
        "CREATE TABLE shop.sparse (id int, slot bigint, "
            + String.join(" int, ", columns)
            + " int, PRIMARY KEY (id, slot))");
    String insert =
        "INSERT INTO shop.sparse (id, slot, "
            + String.join(", ", columns)
            + ") VALUES (0, ?"
            + ", ?".repeat(100)
            + ")";
    Function<Long, List<?>> onlyTheKey =
        slot -> Arrays.asList(Arrays.copyOf(new Object[] {slot}, 101));
    RDD<Integer> rows = cassandra.read(sc, "shop", "sparse", row -> 1);
    cassandra.withNullsUnset().write(sc.range(0, 1100, 1, 1), insert, onlyTheKey);
    assertThat(rows.count()).isEqualTo(1100);
    cassandra.write(sc.range(0, 1100, 1, 1), insert, onlyTheKey);
    assertThatThrownBy(rows::count).hasMessageContaining("Cannot read from");
  }

  @Test
  void mistakesAreNamed() {
    session.execute("CREATE TABLE shop.small (id bigint PRIMARY KEY)");
    assertThatThrownBy(() -> cassandra.read(sc, "shop", "none; DROP", row -> 1).count())
        .hasMessageContainingAll("no table 'none; DROP'", "small");
    assertThatThrownBy(
            () -> cassandra.read(sc, "shop", "small", List.of("ids"), 1, row -> 1).count())
        .hasMessageContaining("no column 'ids'");
    assertThatThrownBy(
            () ->
                cassandra.write(
                    sc.range(0, 1), "INSERT INTO shop.small (id) VALUES (?)", i -> List.of()))
        .hasMessageContaining("takes 1 value");
    assertThatThrownBy(
            () ->
                cassandra.write(
                    sc.range(0, 1),
                    "INSERT INTO shop.small (id) VALUES (?)",
                    i -> Collections.singletonList(null)))
        .hasMessageContainingAll("Cannot write to Cassandra", "null");
  }

  @Test
  void worksOnACluster() {
    session.execute("CREATE TABLE shop.spread (id bigint PRIMARY KEY)");
    try (KindlingContext cluster = new KindlingContext("local-cluster[2,1,512]", "cassandra")) {
      cassandra.write(cluster.range(0, 100), "INSERT INTO shop.spread (id) VALUES (?)", List::of);
      assertThat(cassandra.read(cluster, "shop", "spread", row -> row.getLong(0)).collect())
          .containsExactlyInAnyOrderElementsOf(sc.range(0, 100).collect());
    }
  }

  @Test
  @Order(Integer.MAX_VALUE)
  void aServerThatGoesDownIsNamed() throws InterruptedException {
    session.execute("CREATE TABLE shop.down (id bigint PRIMARY KEY)");
    String insert = "INSERT INTO shop.down (id) VALUES (?)";
    cassandra.write(sc.range(0, 100), insert, List::of);
    FutureAction<Long> job =
        cassandra
            .withSetting("basic.request.page-size", "2")
            .read(
                sc,
                "shop",
                "down",
                List.of(),
                1,
                row -> {
                  READING.release();
                  STOPPED.acquire();
                  return 1;
                })
            .countAsync();
    READING.acquire();
    session.close();
    server.close();
    STOPPED.release(100);
    assertThatThrownBy(job::get).hasMessageContainingAll("Cannot read from " + cassandra, "is up");
    assertThatThrownBy(
            () -> cassandra.withCredentials("me", "s3cret").write(sc.range(0, 1), insert, List::of))
        .hasMessageContainingAll("Cannot write to " + cassandra, "is up")
        .hasMessageNotContaining("s3cret");
  }
}
