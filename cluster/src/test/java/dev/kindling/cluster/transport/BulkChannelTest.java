package dev.kindling.cluster.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.kindling.cluster.tls.ClusterSecurity;
import dev.kindling.objects.serial.Classes;
import dev.kindling.objects.serial.Serialization;
import dev.kindling.settings.Settings;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class BulkChannelTest {
  private final Settings settings = Settings.load(Map.of());
  private final ClusterSecurity security = new ClusterSecurity(settings);
  private final Serialization serialization =
      new Serialization(new Classes(getClass().getClassLoader()), id -> null);
  private final BulkServer server = new BulkServer(security, settings, "test");
  private final BulkClient client = new BulkClient(security, Duration.ofSeconds(60));

  @AfterEach
  void close() {
    client.close();
    server.close();
  }

  private Object call(Object request) throws IOException {
    return client.call(
        server.endpoint(),
        BulkConnection.Patience.ENDLESS,
        connection -> {
          connection.writeObject(request, serialization);
          connection.flush();
          return connection.readObject(serialization);
        });
  }

  @Test
  void objectsOfAnySizeCrossOneReusedConnection() throws IOException {
    Set<BulkConnection> used = ConcurrentHashMap.newKeySet();
    server.start(
        connection -> {
          used.add(connection);
          connection.writeObject(connection.readObject(serialization), serialization);
        });
    byte[] large = new byte[3_000_000];
    new Random(1).nextBytes(large);

    assertThat(call(large)).isEqualTo(large);
    assertThat(call("small")).isEqualTo("small");
    assertThat(used).hasSize(1);
  }

  @Test
  void aConnectionThatWasClosedWhileIdleIsReplaced() throws IOException {
    server.start(
        connection -> {
          connection.writeObject(connection.readObject(serialization), serialization);
          connection.flush();
          connection.close();
        });

    assertThat(List.of(call(1), call(2), call(3))).containsExactly(1, 2, 3);
  }

  @Test
  void aFailureMayCutAnAnswerShort() {
    server.start(
        connection -> {
          connection.readObject(serialization);
          connection.writeFailure("no such block");
        });

    assertThatThrownBy(() -> call(1))
        .isInstanceOf(BulkConnection.Declined.class)
        .hasMessage("no such block");
  }

  @Test
  void aSilentPeerIsGivenUpWhenPatienceEnds() {
    server.start(connection -> connection.readObject(serialization));

    assertThatThrownBy(
            () -> client.call(server.endpoint(), silence -> false, BulkConnection::readPage))
        .isInstanceOf(SocketTimeoutException.class);
  }

  @Test
  void aWriteThatNobodyReadsIsEnded() throws Exception {
    // The server never accepts, so only the sockets' buffers take anything.
    FutureTask<Object> stuck = new FutureTask<>(() -> call(new byte[64 << 20]));
    new Thread(stuck).start();

    await()
        .atMost(Duration.ofMinutes(1))
        .until(
            () -> {
              IntStream.range(0, 100).forEach(second -> client.tick());
              return stuck.isDone();
            });
    assertThatThrownBy(stuck::get).hasCauseInstanceOf(IOException.class);
  }
}
