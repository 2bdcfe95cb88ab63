package dev.kindling.jdbc;

import dev.kindling.KindlingContext;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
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
    return "SELECT generate_series(1, 100000000000)";
  }

  @Override
  String sleepQuery() {
    return "SELECT pg_sleep(600)";
  }

  @Override
  String sessionsQuery() {
    return "SELECT count(*) - 1 FROM pg_stat_activity WHERE usename = 'kindling'";
  }

  @Test
  void worksOnACluster() throws SQLException {
    try (KindlingContext cluster = new KindlingContext("local-cluster[2,1,512]", "jdbc")) {
      roundTripOn(cluster);
    }
  }
}
