package dev.kindling.cluster.blocks;

import dev.kindling.cluster.tls.ClusterSecurity;
import dev.kindling.cluster.transport.BulkClient;
import dev.kindling.cluster.transport.BulkConnection;
import dev.kindling.cluster.transport.BulkServer;
import dev.kindling.executor.DriverSession;
import dev.kindling.executor.Executor;
import dev.kindling.executor.Node;
import dev.kindling.objects.serial.Classes;
import dev.kindling.objects.serial.Serialization;
import dev.kindling.protocol.DriverId;
import dev.kindling.protocol.Endpoint;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import dev.kindling.storage.BlockStore;
import dev.kindling.storage.Peers;
import dev.kindling.util.Threads;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A node's side of the bulk channel, and the drivers it works for. It outlasts the node's actor
 * systems.
 */
public final class NodeNetwork implements Node.Network, AutoCloseable {
  private final Settings settings;
  private final ClusterSecurity security;
  private final BlockStore store;
  private final BulkServer server;
  private final Serialization engineOnly =
      new Serialization(new Classes(NodeNetwork.class.getClassLoader()), id -> null);
  private final Peers peers;
  private final Map<DriverId, RemoteDriver> drivers = new ConcurrentHashMap<>();
  private final Map<BulkConnection, DriverId> serving = new ConcurrentHashMap<>();
  private final ScheduledExecutorService clock;

  public NodeNetwork(Settings settings, ClusterSecurity security, BlockStore store) {
    this.settings = settings;
    this.security = security;
    this.store = store;
    this.server = new BulkServer(security, settings, "kindling-" + store.id().node());
    this.peers = new RemotePeers(this, engineOnly, settings.get(Setting.TRANSFER_TIMEOUT));
    this.clock =
        Executors.newSingleThreadScheduledExecutor(
            new Threads("kindling-" + store.id().node() + "-clock"));
    var unused =
        clock.scheduleWithFixedDelay(
            () -> drivers.values().forEach(driver -> driver.client.tick()), 1, 1, TimeUnit.SECONDS);
    server.start(new BlockService(store, this, engineOnly));
  }

  RemoteDriver driver(DriverId id, Endpoint endpoint) {
    return drivers.computeIfAbsent(
        id,
        absent ->
            new RemoteDriver(
                id,
                endpoint,
                new BulkClient(security, settings.get(Setting.TRANSFER_TIMEOUT)),
                store,
                engineOnly));
  }

  RemoteDriver known(DriverId id) throws IOException {
    RemoteDriver driver = drivers.get(id);
    if (driver == null) {
      throw new IOException("The driver " + id + " has gone");
    }
    return driver;
  }

  public Set<DriverId> drivers() {
    return Set.copyOf(drivers.keySet());
  }

  /** Has a connection closed if the driver goes before the result is run. */
  Runnable closeWithDriver(DriverId driver, BulkConnection connection) {
    serving.put(connection, driver);
    return () -> serving.remove(connection);
  }

  @Override
  public Endpoint endpoint() {
    return server.endpoint();
  }

  @Override
  public String rack() {
    return settings.get(Setting.RACK);
  }

  @Override
  public Peers peers() {
    return peers;
  }

  @Override
  public DriverSession session(Executor.Driver driver) throws IOException, InterruptedException {
    return driver(driver.id(), driver.endpoint()).session();
  }

  @Override
  public @Nullable DriverSession openSession(DriverId id) {
    RemoteDriver driver = drivers.get(id);
    return driver == null ? null : driver.sessionIfOpen();
  }

  @Override
  public void forget(DriverId id) {
    RemoteDriver driver = drivers.remove(id);
    if (driver != null) {
      driver.close();
    }
    serving.forEach(
        (connection, owner) -> {
          if (owner.equals(id)) {
            connection.close();
          }
        });
  }

  @Override
  public Duration driverTimeout() {
    return settings.get(Setting.DRIVER_TIMEOUT);
  }

  @Override
  public void close() {
    clock.shutdownNow();
    drivers().forEach(this::forget);
    server.close();
  }
}
