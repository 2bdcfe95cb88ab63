package dev.kindling.yarn;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.kerby.kerberos.kerb.KrbException;
import org.apache.kerby.kerberos.kerb.server.SimpleKdcServer;

/** A key distribution center on loopback, and the settings by which Hadoop relies on it. */
final class Kerberos implements AutoCloseable {
  private static final String SERVER = "hadoop/localhost";

  private final SimpleKdcServer kdc = new SimpleKdcServer();
  private final Path keytab;

  Kerberos(Path folder) throws IOException, KrbException {
    keytab = folder.resolve("keytab");
    kdc.setWorkDir(folder.toFile());
    kdc.setKdcHost("127.0.0.1");
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      kdc.setKdcTcpPort(free.getLocalPort());
    }
    kdc.setAllowUdp(false);
    kdc.init();
    kdc.start();
    kdc.createAndExportPrincipals(keytab.toFile(), SERVER, "HTTP/localhost", MiniCluster.USER);
  }

  private String principal(String name) {
    return name + "@" + kdc.getKdcSetting().getKdcRealm();
  }

  Map<String, String> clientSettings() {
    return Map.of(
        "hadoop.security.authentication", "kerberos",
        "dfs.namenode.kerberos.principal", principal(SERVER),
        "yarn.resourcemanager.principal", principal(SERVER));
  }

  void secure(Configuration servers) {
    clientSettings().forEach(servers::set);
    servers.set("dfs.datanode.kerberos.principal", principal(SERVER));
    servers.set("yarn.nodemanager.principal", principal(SERVER));
    servers.set("dfs.web.authentication.kerberos.principal", principal("HTTP/localhost"));
    Stream.of(
            "dfs.namenode.keytab.file",
            "dfs.datanode.keytab.file",
            "yarn.resourcemanager.keytab",
            "yarn.nodemanager.keytab")
        .forEach(key -> servers.set(key, keytab.toString()));
    servers.setBoolean("dfs.block.access.token.enable", true);
    servers.setBoolean("ignore.secure.ports.for.testing", true);
    UserGroupInformation.setConfiguration(servers);
  }

  /** Returns the variables by which a client logs in. Containers get none of them. */
  Map<String, String> login() {
    return Map.of("KRB5KEYTAB", keytab.toString(), "KRB5PRINCIPAL", principal(MiniCluster.USER));
  }

  @Override
  public void close() throws KrbException {
    kdc.stop();
  }
}
