package dev.kindling.cluster;

import dev.kindling.executor.Executor;
import dev.kindling.executor.Node;
import dev.kindling.executor.Session;
import dev.kindling.protocol.DriverId;
import dev.kindling.protocol.Endpoint;
import dev.kindling.serial.Classes;
import dev.kindling.serial.Serialization;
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
final class NodeNetwork implements Node.Network, AutoCloseable {
  private final Settings settings;
  private final Security security;
  private final BlockStore store;
  private final BulkServer server;
  private final Serialization engineOnly =
      new Serialization(new Classes(NodeNetwork.class.getClassLoader()), id -> null);
  private final Peers peers;
  private final Map<DriverId, RemoteDriver> drivers = new ConcurrentHashMap<>();
  private final Map<Connection, DriverId> serving = new ConcurrentHashMap<>();
  private final ScheduledExecutorService clock;

  NodeNetwork(Settings settings, Security security, BlockStore store) {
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

  Set<DriverId> drivers() {
    return Set.copyOf(drivers.keySet());
  }

  /** Has a connection closed if the driver goes before the result is run. */
  Runnable closeWithDriver(DriverId driver, Connection connection) {
    serving.put(connection, driver);
    return () -> serving.remove(connection);
  }

  @Override
  public Endpoint endpoint() {
    return server.endpoint();
  }

  @Override
  public Peers peers() {
    return peers;
  }

  @Override
  public Session session(Executor.Driver driver) throws IOException, InterruptedException {
    return driver(driver.id(), driver.endpoint()).session();
  }

  @Override
  public @Nullable Session openSession(DriverId id) {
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
