package dev.kindling.cluster.tls;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import dev.kindling.core.KindlingException;
import dev.kindling.protocol.Endpoint;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/**
 * Where a process listens, and whom it believes. A cluster runs whatever code it is sent, so beyond
 * loopback both Artery and the bulk channel need mutual TLS, unless a setting accepts the risk.
 */
public final class ClusterSecurity {
  private record Keys(SSLContext context, Path store, String password) {}

  private final InetAddress host;
  private final @Nullable Keys keys;

  public ClusterSecurity(Settings settings) {
    String name = settings.get(Setting.HOST);
    String folder = settings.get(Setting.TLS_FOLDER);
    host = lookUp(name);
    if (host.isAnyLocalAddress()) {
      throw new KindlingException(
          Setting.HOST
              + " is "
              + name
              + ", by which nobody can reach this process. Give the one address that the others"
              + " should use.");
    }
    if (!host.isLoopbackAddress() && folder.isEmpty() && !settings.get(Setting.ALLOW_INSECURE)) {
      throw new KindlingException(
          "Listening on "
              + name
              + " would let anyone who can reach it run code here. Make certificates with `kindling"
              + " certificates FOLDER` and set "
              + Setting.TLS_FOLDER
              + ", or accept the risk with "
              + Setting.ALLOW_INSECURE
              + " = true.");
    }
    keys = folder.isEmpty() ? null : load(Path.of(folder).toAbsolutePath());
  }

  private static InetAddress lookUp(String name) {
    try {
      return InetAddress.getAllByName(name)[0];
    } catch (UnknownHostException e) {
      throw new KindlingException(
          "The host " + name + " is unknown. Check its spelling, or give its IP address.", e);
    }
  }

  private static Keys load(Path folder) {
    Path file = folder.resolve(Certificates.KEY_STORE);
    try {
      String password = Files.readString(folder.resolve(Certificates.PASSWORD)).strip();
      KeyStore store = KeyStore.getInstance(file.toFile(), password.toCharArray());
      KeyManagerFactory own =
          KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
      own.init(store, password.toCharArray());
      TrustManagerFactory trusted =
          TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      trusted.init(store);
      SSLContext context = SSLContext.getInstance("TLSv1.3");
      context.init(own.getKeyManagers(), trusted.getTrustManagers(), null);
      return new Keys(context, file, password);
    } catch (IOException | GeneralSecurityException | IllegalArgumentException e) {
      throw new KindlingException(
          "The certificates in "
              + folder
              + " ("
              + Setting.TLS_FOLDER
              + ") cannot be read: "
              + e
              + ". Copy the whole folder that `kindling certificates` made.",
          e);
    }
  }

  public InetAddress host() {
    return host;
  }

  public Endpoint endpoint(int port) {
    return new Endpoint(literal(host), port);
  }

  private static String literal(InetAddress address) {
    return address instanceof java.net.Inet6Address
        ? "[" + address.getHostAddress() + "]"
        : address.getHostAddress();
  }

  /**
   * Spells addresses as their nodes do, since Artery drops what is sent to another name of a host.
   */
  public List<Endpoint> resolve(List<Endpoint> seeds) {
    return seeds.stream()
        .map(
            seed -> {
              InetAddress address = lookUp(seed.host());
              if (host.isLoopbackAddress() && !address.isLoopbackAddress()) {
                throw new KindlingException(
                    "The node "
                        + seed
                        + " could not answer this process, which listens on loopback. Set "
                        + Setting.HOST
                        + " to an address that it can reach.");
              }
              return new Endpoint(literal(address), seed.port());
            })
        .distinct()
        .toList();
  }

  /** Returns Artery's address and transport. */
  public Config artery(int port) {
    Map<String, Object> values =
        new HashMap<>(
            Map.of(
                "canonical.hostname",
                literal(host),
                "canonical.port",
                port,
                "bind.hostname",
                "",
                "bind.port",
                ""));
    if (keys != null) {
      values.put("transport", "tls-tcp");
      values.put("ssl.ssl-engine-provider", "akka.remote.artery.tcp.ConfigSSLEngineProvider");
      values.put(
          "ssl.config-ssl-engine",
          Map.of(
              "key-store",
              keys.store().toString(),
              "trust-store",
              keys.store().toString(),
              "key-store-password",
              keys.password(),
              "key-password",
              keys.password(),
              "trust-store-password",
              keys.password(),
              "protocol",
              "TLSv1.2",
              "enabled-algorithms",
              List.of("TLS_ECDHE_ECDSA_WITH_AES_256_GCM_SHA384"),
              "require-mutual-authentication",
              true));
    }
    return ConfigFactory.parseMap(values).atPath("akka.remote.artery");
  }

  /**
   * Returns the socket to talk through. With TLS, the peer has shown the cluster's certificate by
   * then.
   */
  public Socket secure(Socket plain, boolean client) throws IOException {
    if (keys == null) {
      return plain;
    }
    SSLSocket socket =
        (SSLSocket)
            keys.context().getSocketFactory().createSocket(plain, null, plain.getPort(), true);
    socket.setUseClientMode(client);
    socket.setNeedClientAuth(true);
    socket.setEnabledProtocols(new String[] {"TLSv1.3"});
    socket.startHandshake();
    return socket;
  }

  public KindlingException cannotListen(int port, Exception failure) {
    Throwable cause = failure;
    while (cause.getCause() != null) {
      cause = cause.getCause();
    }
    return new KindlingException(
        "Cannot listen on "
            + endpoint(port)
            + ": "
            + cause.getMessage()
            + ". Choose a free port, and an address of this machine for "
            + Setting.HOST
            + ".",
        failure);
  }
}
