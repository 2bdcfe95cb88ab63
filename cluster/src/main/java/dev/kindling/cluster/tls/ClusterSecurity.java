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
  private final InetAddress advertised;
  private final int advertisedPort;
  private final @Nullable Keys keys;

  public ClusterSecurity(Settings settings) {
    String name = settings.get(Setting.HOST);
    String folder = settings.get(Setting.TLS_FOLDER);
    host = lookUp(name);
    String outside = settings.get(Setting.ADVERTISED_HOST);
    advertised = outside.isEmpty() ? host : lookUp(outside);
    advertisedPort = settings.get(Setting.ADVERTISED_PORT);
    if (advertised.isAnyLocalAddress()) {
      throw new KindlingException(
          (outside.isEmpty()
                  ? Setting.HOST + " is " + name
                  : Setting.ADVERTISED_HOST + " is " + outside)
              + ", by which nobody can reach this process. Give the one address that the others"
              + " should use, in "
              + Setting.HOST
              + " or "
              + Setting.ADVERTISED_HOST
              + ".");
    }
    if (!(host.isLoopbackAddress() && advertised.isLoopbackAddress())
        && folder.isEmpty()
        && !settings.get(Setting.ALLOW_INSECURE)) {
      throw new KindlingException(
          "Listening on "
              + (host.isLoopbackAddress() ? outside : name)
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
    return lookUpAll(name)[0];
  }

  private static InetAddress[] lookUpAll(String name) {
    try {
      return InetAddress.getAllByName(name);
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

  /** Returns a port at the address by which others reach this process. */
  public Endpoint endpoint(int port) {
    return new Endpoint(literal(advertised), port);
  }

  /** Returns where others reach the actors that listen on a port. */
  public Endpoint actorEndpoint(int port) {
    return endpoint(advertisedPort == 0 ? port : advertisedPort);
  }

  public boolean usesTls() {
    return keys != null;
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
    return seeds.stream().flatMap(seed -> resolve(seed).stream()).distinct().toList();
  }

  /** A name stands for all its addresses, or for those of this process's family if it has any. */
  private List<Endpoint> resolve(Endpoint seed) {
    List<InetAddress> all = List.of(lookUpAll(seed.host()));
    List<InetAddress> alike = all.stream().filter(advertised.getClass()::isInstance).toList();
    List<InetAddress> addresses = alike.isEmpty() ? all : alike;
    if (advertised.isLoopbackAddress()
        && addresses.stream().noneMatch(InetAddress::isLoopbackAddress)) {
      throw new KindlingException(
          "The node "
              + seed
              + " could not answer this process, which listens on loopback. Set "
              + Setting.HOST
              + " to an address that it can reach.");
    }
    return addresses.stream().map(address -> new Endpoint(literal(address), seed.port())).toList();
  }

  /** Returns Artery's address and transport. */
  public Config artery(int port) {
    Map<String, Object> values =
        new HashMap<>(
            Map.of(
                "canonical.hostname",
                literal(advertised),
                "canonical.port",
                actorEndpoint(port).port(),
                "bind.hostname",
                literal(host),
                "bind.port",
                port));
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

  /**
   * Shakes hands as Artery would. With no keys, that fails on the certificate of a peer that has
   * one.
   */
  void greetActors(Socket plain) throws IOException {
    javax.net.ssl.SSLSocketFactory factory =
        keys == null
            ? (javax.net.ssl.SSLSocketFactory) javax.net.ssl.SSLSocketFactory.getDefault()
            : keys.context().getSocketFactory();
    try (SSLSocket socket = (SSLSocket) factory.createSocket(plain, null, plain.getPort(), true)) {
      socket.setEnabledProtocols(new String[] {"TLSv1.2"});
      socket.startHandshake();
    }
  }

  public KindlingException cannotListen(int port, Exception failure) {
    Throwable cause = failure;
    while (cause.getCause() != null) {
      cause = cause.getCause();
    }
    return new KindlingException(
        "Cannot listen on "
            + new Endpoint(literal(host), port)
            + ": "
            + cause.getMessage()
            + ". Choose a free port, and an address of this machine for "
            + Setting.HOST
            + ".",
        failure);
  }
}
