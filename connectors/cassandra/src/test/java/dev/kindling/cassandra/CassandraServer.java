package dev.kindling.cassandra;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A real Cassandra on loopback, in a JVM of its own. */
final class CassandraServer implements AutoCloseable {
  private static final String OPENED =
      "java.base/jdk.internal.misc java.base/java.lang.ref"
          + " java.management.rmi/com.sun.jmx.remote.internal.rmi"
          + " java.management/com.sun.jmx.remote.security java.rmi/sun.rmi.registry"
          + " java.rmi/sun.rmi.server java.sql/java.sql jdk.unsupported/sun.misc"
          + " java.base/java.lang.module java.base/jdk.internal.loader java.base/jdk.internal.ref"
          + " java.base/jdk.internal.reflect java.base/jdk.internal.math"
          + " java.base/jdk.internal.module java.base/sun.nio.ch java.base/java.io"
          + " java.base/java.lang.reflect java.base/java.lang java.base/java.util"
          + " java.base/java.nio jdk.management/com.sun.management.internal";

  final int port;
  private final Process process;

  CassandraServer(Path folder) throws IOException {
    int storagePort;
    try (ServerSocket first = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        ServerSocket second = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = first.getLocalPort();
      storagePort = second.getLocalPort();
    }
    Path settings =
        Files.writeString(
            folder.resolve("cassandra.yaml"),
            """
            cluster_name: test
            num_tokens: 8
            partitioner: org.apache.cassandra.dht.Murmur3Partitioner
            endpoint_snitch: SimpleSnitch
            commitlog_sync: periodic
            commitlog_sync_period: 10000ms
            listen_address: 127.0.0.1
            rpc_address: 127.0.0.1
            native_transport_port: %1$d
            storage_port: %2$d
            start_native_transport: true
            read_request_timeout: 120s
            range_request_timeout: 120s
            write_request_timeout: 120s
            request_timeout: 120s
            native_transport_timeout: 120s
            seed_provider:
              - class_name: org.apache.cassandra.locator.SimpleSeedProvider
                parameters:
                  - seeds: "127.0.0.1:%2$d"
            """
                .formatted(port, storagePort));
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx1g",
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-Dcassandra.config=" + settings.toUri(),
                "-Dcassandra.storagedir=" + folder,
                "-Djava.io.tmpdir=" + folder,
                "-Dcassandra-foreground=yes",
                "-Dcassandra.skip_wait_for_gossip_to_settle=0",
                "-Dcassandra.ring_delay_ms=0",
                "-Djdk.attach.allowAttachSelf=true"));
    Pattern.compile(" ")
        .splitAsStream(OPENED)
        .forEach(name -> command.add("--add-opens=" + name + "=ALL-UNNAMED"));
    command.add("org.apache.cassandra.service.CassandraDaemon");
    Path log = folder.resolve("server.log");
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile());
    // The server reaches into a Logback older than ours, and runs well without any.
    builder
        .environment()
        .put(
            "CLASSPATH",
            Pattern.compile(File.pathSeparator)
                .splitAsStream(System.getProperty("java.class.path"))
                .filter(entry -> !entry.contains("logback-classic"))
                .collect(Collectors.joining(File.pathSeparator)));
    process = builder.start();
    try {
      await().atMost(Duration.ofMinutes(4)).until(() -> !process.isAlive() || listens());
      assertThat(process.isAlive())
          .as("Cassandra runs. Its log: %s", Files.readString(log))
          .isTrue();
    } catch (RuntimeException | Error e) {
      close();
      throw e;
    }
  }

  private boolean listens() {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
      return socket.isConnected();
    } catch (IOException notYet) {
      return false;
    }
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
