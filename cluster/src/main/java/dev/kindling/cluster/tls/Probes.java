package dev.kindling.cluster.tls;

import dev.kindling.protocol.Endpoint;
import dev.kindling.settings.Setting;
import dev.kindling.util.Failures;
import dev.kindling.util.Threads;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/** Learns what a plain connection can tell of a peer that does not answer. */
public final class Probes implements AutoCloseable {
  private static final int CONNECT_MILLIS = 2000;
  private static final int CLOSE_MILLIS = 200;
  private static final int HANDSHAKE_MILLIS = 5000;

  private final Set<Endpoint> underWay = ConcurrentHashMap.newKeySet();
  private final Threads threads;

  public Probes(String name) {
    threads = new Threads(name + "-probe");
  }

  /** Calls back, on another thread, if the process behind a port has ended. */
  public void ifDead(Endpoint peer, Runnable then) {
    if (underWay.add(peer)) {
      threads.start(
          () -> {
            try {
              if (isDead(peer)) {
                then.run();
              }
            } finally {
              underWay.remove(peer);
            }
          });
    }
  }

  /**
   * The kernel accepts connections for a process that is merely paused, and a broken network gives
   * no answer at all. A proxy in front of a dead process accepts, and then closes.
   */
  private static boolean isDead(Endpoint peer) {
    try (Socket socket = connect(peer)) {
      socket.setSoTimeout(CLOSE_MILLIS);
      try {
        return socket.getInputStream().read() < 0;
      } catch (SocketException reset) {
        return true;
      }
    } catch (IOException e) {
      return e instanceof ConnectException;
    }
  }

  private static Socket connect(Endpoint peer) throws IOException {
    Socket socket = new Socket(Proxy.NO_PROXY);
    try {
      socket.connect(new InetSocketAddress(peer.host(), peer.port()), CONNECT_MILLIS);
      return socket;
    } catch (IOException e) {
      socket.close();
      throw e;
    }
  }

  /** Returns sentences, each ending in a space, that say why nodes do not answer. It blocks. */
  public static String explain(List<Endpoint> nodes, ClusterSecurity security) {
    return nodes.stream()
        .limit(3)
        .map(node -> explain(node, security))
        .collect(Collectors.joining());
  }

  /** Returns whether a node shows a certificate that this process does not trust. It blocks. */
  public static boolean isForeign(Endpoint node, ClusterSecurity security) {
    try (Socket socket = connect(node)) {
      socket.setSoTimeout(CONNECT_MILLIS);
      security.greetActors(socket);
      return false;
    } catch (IOException e) {
      return Failures.find(e, CertificateException.class) != null;
    }
  }

  private static String explain(Endpoint node, ClusterSecurity security) {
    try (Socket socket = connect(node)) {
      socket.setSoTimeout(HANDSHAKE_MILLIS);
      String mismatch = compareTls(socket, security);
      return mismatch.isEmpty()
          ? node
              + " accepts connections but does not answer: it must go by that address, and reach"
              + " this process at "
              + security.endpoint(0).host()
              + " ("
              + Setting.ADVERTISED_HOST
              + "). "
          : node + " " + mismatch + " (" + Setting.TLS_FOLDER + "). ";
    } catch (ConnectException e) {
      return "Nothing listens at " + node + ". ";
    } catch (IOException e) {
      return node + " cannot be reached (" + e.getMessage() + "). ";
    }
  }

  private static String compareTls(Socket socket, ClusterSecurity security) {
    try {
      security.greetActors(socket);
      return "";
    } catch (SocketTimeoutException paused) {
      return "";
    } catch (IOException e) {
      if (Failures.find(e, CertificateException.class) != null) {
        return security.usesTls()
            ? "has another certificate than this process"
            : "uses TLS, and this process has no certificate";
      }
      return security.usesTls() ? "does not use TLS, and this process does" : "";
    }
  }

  @Override
  public void close() {
    threads.join(Duration.ofMillis(CONNECT_MILLIS + CLOSE_MILLIS));
  }
}
