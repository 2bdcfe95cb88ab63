package dev.kindling.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindling.KindlingContext;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PostgresTest extends DatabaseContract {
  private EmbeddedPostgres server;

  @Override
  void startServer(Path folder) throws Exception {
    server =
        EmbeddedPostgres.builder()
            .setServerConfig("listen_addresses", "127.0.0.1")
            .setServerConfig("unix_socket_directories", "''")
            .setPGStartupWait(Duration.ofMinutes(2))
            .start();
    try (Connection connection = server.getPostgresDatabase().getConnection();
        Statement statement = connection.createStatement()) {
      statement.execute("CREATE USER kindling SUPERUSER PASSWORD '" + PASSWORD + "'");
    }
  }

  @Override
  void stopServer() throws IOException {
    if (server != null) {
      server.close();
    }
  }

  @Override
  List<String> urls() {
    return List.of("jdbc:postgresql://127.0.0.1:" + server.getPort() + "/postgres");
  }

  @Override
  String endlessQuery() {
    return "SELECT generate_series(1, 100000000000) AS n";
  }

  @Override
  String sleepQuery() {
    return "SELECT pg_sleep(600)";
  }

  @Override
  String sessionsQuery() {
    return "SELECT count(*) - 1 FROM pg_stat_activity WHERE usename = 'kindling'";
  }

  @Override
  String upsert() {
    return "INSERT INTO totals VALUES (?, 1) ON CONFLICT (k) DO UPDATE SET n = totals.n + 1";
  }

  @Override
  String deadlocksQuery() {
    return "SELECT sum(deadlocks) FROM pg_stat_database";
  }

  @Override
  List<String> timestampTypes() {
    return List.of("TIMESTAMP", "TIMESTAMPTZ");
  }

  @Test
  void anErrorDoesNotShowThatThePasswordIsAWordInIt() {
    String url = urls().get(0);
    Database database = Database.at(url).withCredentials("postgres", "postgres");
    assertThat(database).hasToString(url);
    assertThatThrownBy(
            () -> database.read(sc, Query.of("SELECT * FROM postgres"), row -> 1).count())
        .hasMessageContainingAll(url, "relation \"postgres\" does not exist");
    assertThat(
            Stream.of(
                    "jdbc:oracle:thin:scott/tiger@localhost:1521/tiger",
                    "jdbc:db2://localhost/shop:password=shop;")
                .map(address -> Database.at(address).toString()))
        .containsExactly(
            "jdbc:oracle:thin:scott@localhost:1521/tiger", "jdbc:db2://localhost/shop");
  }

  @Test
  void worksOnACluster() throws SQLException {
    try (KindlingContext cluster = new KindlingContext("local-cluster[2,1,512]", "jdbc")) {
      roundTripOn(cluster);
    }
  }
}
