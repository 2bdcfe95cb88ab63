package dev.kindling.yarn.container;

import dev.kindling.cluster.tls.ClusterSecurity;
import dev.kindling.protocol.Endpoint;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.time.Duration;
import jdk.net.ExtendedSocketOptions;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A connection to the application master. Nothing is read from it before the peer has shown the
 * application's key. One thread may receive while another sends.
 */
public final class Link implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Link.class);
  private static final int HANDSHAKE_MILLIS = 60_000;
  private static final int PROBE_SECONDS = 10;

  private final Socket plain;
  private final ObjectOutputStream out;
  private final ObjectInputStream in;

  private Link(Socket plain, ClusterSecurity security, boolean client) throws IOException {
    this.plain = plain;
    plain.setTcpNoDelay(true);
    plain.setSoTimeout(HANDSHAKE_MILLIS);
    Socket secured = security.secure(plain, client);
    out = new ObjectOutputStream(new BufferedOutputStream(secured.getOutputStream()));
    out.flush();
    in = new ObjectInputStream(new BufferedInputStream(secured.getInputStream()));
    plain.setSoTimeout(0);
    // The kernel's probes find a machine that has vanished, and condemn no JVM for a long pause.
    plain.setKeepAlive(true);
    if (plain.supportedOptions().contains(ExtendedSocketOptions.TCP_KEEPIDLE)) {
      plain.setOption(ExtendedSocketOptions.TCP_KEEPIDLE, PROBE_SECONDS);
      plain.setOption(ExtendedSocketOptions.TCP_KEEPINTERVAL, PROBE_SECONDS);
    }
  }

  public static Link connect(Endpoint master, ClusterSecurity security) throws IOException {
    Socket socket = new Socket(Proxy.NO_PROXY);
    try {
      socket.connect(new InetSocketAddress(master.host(), master.port()), HANDSHAKE_MILLIS);
      return new Link(socket, security, true);
    } catch (IOException e) {
      socket.close();
      throw e;
    }
  }

  public static Link accept(Socket socket, ClusterSecurity security) throws IOException {
    return new Link(socket, security, false);
  }

  /** Returns the address of this machine on the network that leads to the peer. */
  public InetAddress localAddress() {
    return plain.getLocalAddress();
  }

  /** Makes {@link #receive} give up after so long. */
  public void setPatience(Duration patience) throws IOException {
    plain.setSoTimeout((int) patience.toMillis());
  }

  public synchronized void send(Serializable message) throws IOException {
    out.writeObject(message);
    out.reset();
    out.flush();
  }

  public <T> T receive(Class<T> type) throws IOException {
    try {
      return type.cast(in.readObject());
    } catch (ClassNotFoundException | ClassCastException e) {
      throw new IOException("The peer sent no " + type.getSimpleName(), e);
    }
  }

  @Override
  public void close() {
    try {
      plain.close();
    } catch (IOException e) {
      LOG.debug("A link did not close cleanly", e);
    }
  }
}
