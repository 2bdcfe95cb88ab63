package dev.kindling.cluster.transport;

import dev.kindling.cluster.tls.ClusterSecurity;
import dev.kindling.core.KindlingException;
import dev.kindling.protocol.Endpoint;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import dev.kindling.util.Threads;
import java.io.Closeable;
import java.io.EOFException;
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
public final class BulkServer implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(BulkServer.class);

  /** Serves one request. Whatever it throws ends the connection. */
  public interface Service {
    void serve(BulkConnection connection) throws IOException;
  }

  private final ClusterSecurity security;
  private final Duration timeout;
  private final ServerSocket listener;
  private final Threads threads;
  private final int advertisedPort;
  private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();

  public BulkServer(ClusterSecurity security, Settings settings, String name) {
    this.security = security;
    this.timeout = settings.get(Setting.TRANSFER_TIMEOUT);
    this.threads = new Threads(name + "-bulk");
    int port = settings.get(Setting.BULK_PORT);
    this.advertisedPort = settings.get(Setting.ADVERTISED_BULK_PORT);
    if (port == 0 && advertisedPort != 0) {
      throw new KindlingException(
          Setting.ADVERTISED_BULK_PORT
              + " needs a fixed port behind it. Set "
              + Setting.BULK_PORT
              + ".");
    }
    try {
      listener = new ServerSocket(port, 1024, security.host());
    } catch (IOException | IllegalArgumentException e) {
      throw security.cannotListen(port, e);
    }
  }

  public Endpoint endpoint() {
    return security.endpoint(advertisedPort == 0 ? listener.getLocalPort() : advertisedPort);
  }

  public void start(Service service) {
    threads.start(() -> accept(service));
  }

  private void accept(Service service) {
    while (!listener.isClosed()) {
      try {
        Socket socket = listener.accept();
        sockets.add(socket);
        threads.start(() -> converse(socket, service));
      } catch (OutOfMemoryError full) {
        // A task has filled the heap, and the listener must outlast that.
      } catch (IOException e) {
        LOG.debug("Cannot accept a connection", e);
        // The process may be out of file handles, which trying again at once would not mend.
        LockSupport.parkNanos(listener.isClosed() ? 0 : 100_000_000);
      }
    }
  }

  private void converse(Socket socket, Service service) {
    try (socket) {
      BulkConnection connection = new BulkConnection(socket, security, false, timeout);
      while (!listener.isClosed()) {
        service.serve(connection);
        connection.flush();
      }
    } catch (javax.net.ssl.SSLHandshakeException e) {
      if (e.getCause() instanceof EOFException) {
        // A probe, which only asks whether this process lives.
        return;
      }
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
