package dev.kindling.cluster.transport;

import dev.kindling.cluster.tls.ClusterSecurity;
import dev.kindling.protocol.Endpoint;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Opens connections of the bulk channel for one driver's tasks, and keeps idle ones for the next
 * request.
 */
public final class BulkClient implements AutoCloseable {
  /** Begins an exchange. It must be safe to repeat. */
  public interface Opening<T extends @Nullable Object> {
    T begin(BulkConnection connection) throws IOException;
  }

  private record Idle(BulkConnection connection, int since) {}

  private record Write(long number, int since) {}

  private static final int IDLE_SECONDS = 60;

  private final ClusterSecurity security;
  private final Duration timeout;
  private final Map<Endpoint, Deque<Idle>> idle = new HashMap<>();
  private final Set<BulkConnection> busy = new HashSet<>();
  private final Map<BulkConnection, Write> writes = new HashMap<>();
  private int seconds;
  private boolean closed;

  public BulkClient(ClusterSecurity security, Duration timeout) {
    this.security = security;
    this.timeout = timeout;
  }

  /** Runs a whole exchange. */
  public <T> T call(Endpoint peer, BulkConnection.Patience patience, Opening<T> exchange)
      throws IOException {
    return open(
        peer,
        patience,
        connection -> {
          T result = exchange.begin(connection);
          giveBack(peer, connection);
          return result;
        });
  }

  /** Begins an exchange, after which the caller gives the connection back or discards it. */
  public <T> T open(Endpoint peer, BulkConnection.Patience patience, Opening<T> opening)
      throws IOException {
    while (true) {
      BulkConnection kept = takeIdle(peer);
      BulkConnection connection = kept == null ? connect(peer) : kept;
      try {
        connection.setPatience(patience);
        return opening.begin(connection);
      } catch (IOException | RuntimeException | Error e) {
        discard(connection);
        // One that lay idle may have been closed meanwhile, which says nothing of the peer.
        boolean stale =
            kept != null
                && (e instanceof EOFException
                    || e instanceof java.net.SocketException
                    || e instanceof javax.net.ssl.SSLException);
        if (!stale) {
          throw e;
        }
      }
    }
  }

  private synchronized @Nullable BulkConnection takeIdle(Endpoint peer) {
    Deque<Idle> waiting = idle.get(peer);
    if (waiting == null || waiting.isEmpty()) {
      return null;
    }
    BulkConnection connection = waiting.pop().connection();
    busy.add(connection);
    return connection;
  }

  private BulkConnection connect(Endpoint peer) throws IOException {
    Socket socket = new Socket(java.net.Proxy.NO_PROXY);
    try {
      socket.connect(
          new InetSocketAddress(peer.host(), peer.port()), BulkConnection.millis(timeout));
      BulkConnection connection = new BulkConnection(socket, security, true, timeout);
      synchronized (this) {
        if (closed) {
          throw new IOException("The driver has gone");
        }
        busy.add(connection);
      }
      return connection;
    } catch (IOException e) {
      socket.close();
      throw e;
    }
  }

  /** Takes back a connection whose exchange is complete. */
  public synchronized void giveBack(Endpoint peer, BulkConnection connection) {
    if (busy.remove(connection)) {
      idle.computeIfAbsent(peer, absent -> new ArrayDeque<>()).push(new Idle(connection, seconds));
    }
  }

  public synchronized void discard(BulkConnection connection) {
    busy.remove(connection);
    connection.close();
  }

  /**
   * Called each second. Sockets have no time limit for writing, so this ends writes that are stuck.
   */
  public synchronized void tick() {
    seconds++;
    writes.entrySet().removeIf(entry -> entry.getKey().currentWrite() != entry.getValue().number());
    for (BulkConnection connection : busy) {
      long number = connection.currentWrite();
      if (number >= 0
          && seconds
                  - writes.computeIfAbsent(connection, absent -> new Write(number, seconds)).since()
              > timeout.toSeconds()) {
        connection.close();
      }
    }
    for (Deque<Idle> waiting : idle.values()) {
      while (!waiting.isEmpty() && seconds - waiting.getLast().since() > IDLE_SECONDS) {
        waiting.removeLast().connection().close();
      }
    }
    idle.values().removeIf(Deque::isEmpty);
  }

  @Override
  public synchronized void close() {
    closed = true;
    busy.forEach(BulkConnection::close);
    busy.clear();
    idle.values().forEach(waiting -> waiting.forEach(each -> each.connection().close()));
    idle.clear();
  }
}
