package dev.kindling.cluster;

import dev.kindling.protocol.Endpoint;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import dev.kindling.util.Threads;
import java.io.Closeable;
import java.io.IOException;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Listens for the bulk channel, with a thread for each connection. */
final class BulkServer implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(BulkServer.class);

  /** Serves one request. Whatever it throws ends the connection. */
  interface Service {
    void serve(Connection connection) throws IOException;
  }

  private final Security security;
  private final Duration timeout;
  private final ServerSocket listener;
  private final Threads threads;
  private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();

  BulkServer(Security security, Settings settings, String name) {
    this.security = security;
    this.timeout = settings.get(Setting.TRANSFER_TIMEOUT);
    this.threads = new Threads(name + "-bulk");
    int port = settings.get(Setting.BULK_PORT);
    try {
      listener = new ServerSocket(port, 1024, security.host());
    } catch (IOException | IllegalArgumentException e) {
      throw Remoting.cannotListen(security.endpoint(port), e);
    }
  }

  Endpoint endpoint() {
    return security.endpoint(listener.getLocalPort());
  }

  void start(Service service) {
    threads.start(() -> accept(service));
  }

  private void accept(Service service) {
    while (!listener.isClosed()) {
      try {
        Socket socket = listener.accept();
        sockets.add(socket);
        threads.start(() -> converse(socket, service));
      } catch (IOException e) {
        LOG.debug("Cannot accept a connection", e);
        // The process may be out of file handles, which trying again at once would not mend.
        LockSupport.parkNanos(listener.isClosed() ? 0 : 100_000_000);
      }
    }
  }

  private void converse(Socket socket, Service service) {
    try (socket) {
      Connection connection = new Connection(socket, security, false, timeout);
      while (!listener.isClosed()) {
        service.serve(connection);
        connection.flush();
      }
    } catch (javax.net.ssl.SSLHandshakeException e) {
      LOG.warn(
          "Refused {}, which does not have this cluster's certificate: {}",
          socket.getRemoteSocketAddress(),
          e.getMessage());
    } catch (Exception | OutOfMemoryError e) {
      LOG.debug("A connection has ended", e);
    } finally {
      sockets.remove(socket);
    }
  }

  @Override
  public void close() {
    for (Closeable each : Stream.concat(Stream.of(listener), sockets.stream()).toList()) {
      try {
        each.close();
      } catch (IOException e) {
        LOG.debug("Cannot close a socket", e);
      }
    }
    threads.join(Duration.ofSeconds(3));
  }
}
