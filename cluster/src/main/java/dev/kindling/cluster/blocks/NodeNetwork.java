package dev.kindling.cluster.blocks;

import dev.kindling.cluster.shipping.DriverClassLoader;
import dev.kindling.cluster.tls.ClusterSecurity;
import dev.kindling.cluster.tls.Probes;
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
import dev.kindling.storage.BlockId;
import dev.kindling.storage.BlockStore;
import dev.kindling.storage.Peers;
import dev.kindling.util.Text;
import dev.kindling.util.Threads;
import java.io.IOException;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A node's side of the bulk channel, and the drivers it works for. It outlasts the node's actor
 * systems.
 */
public final class NodeNetwork implements Node.Network, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(NodeNetwork.class);

  /** Long enough for a task that has just been told of this store to connect to it. */
  private static final Duration LINGER = Duration.ofSeconds(1);

  /** How many requests of other nodes are being served. */
  final AtomicInteger transfers = new AtomicInteger();

  private final Probes probes;
  private volatile boolean leaving;
  private final Settings settings;
  private final ClusterSecurity security;
  private final BlockStore store;
  private final BulkServer server;
  private final Serialization engineOnly =
      new Serialization(new Classes(NodeNetwork.class.getClassLoader()), id -> null);
  private final RemotePeers peers;
  private final Map<DriverId, RemoteDriver> drivers = new ConcurrentHashMap<>();
  private final Map<BulkConnection, DriverId> serving = new ConcurrentHashMap<>();
  private final ScheduledExecutorService clock;

  public NodeNetwork(Settings settings, ClusterSecurity security, BlockStore store) {
    this.settings = settings;
    this.security = security;
    this.store = store;
    this.probes = new Probes("kindling-" + store.id().node());
    this.server = new BulkServer(security, settings, "kindling-" + store.id().node());
    this.peers = new RemotePeers(this, engineOnly, settings.get(Setting.TRANSFER_TIMEOUT));
    this.clock =
        Executors.newSingleThreadScheduledExecutor(
            new Threads("kindling-" + store.id().node() + "-clock"));
    var unused = clock.scheduleWithFixedDelay(this::tick, 1, 1, TimeUnit.SECONDS);
    server.start(new BlockService(store, this, engineOnly));
  }

  private void tick() {
    try {
      drivers.values().forEach(driver -> driver.client.tick());
    } catch (OutOfMemoryError full) {
      // A task has filled the heap. Were this thrown on, there would be no further tick.
    }
  }

  public Probes probes() {
    return probes;
  }

  @Override
  public void probe(DriverId id, Runnable ifDead) {
    RemoteDriver driver = drivers.get(id);
    if (driver != null) {
      probes.ifDead(driver.endpoint, ifDead);
    }
  }

  /** Returns whether a thread runs a task, or was started by one. */
  public static boolean runsDriverCode(Thread thread) {
    return thread.getContextClassLoader() instanceof DriverClassLoader;
  }

  boolean takesCopies() {
    return !leaving;
  }

  /** Takes no more blocks from other nodes. */
  public void refuseCopies() {
    leaving = true;
  }

  /**
   * Gives all blocks to other nodes, and waits for those that are still reading, within a limit.
   */
  public void handOver(Duration limit) {
    long deadline = System.nanoTime() + limit.toNanos();
    Threads threads = new Threads("kindling-hand-over");
    Set<BlockId> seen = new HashSet<>();
    AtomicInteger moved = new AtomicInteger();
    // Again and again, since a copy may have been on its way here.
    while (deadline - System.nanoTime() > 0) {
      List<BlockId> blocks = store.blocks().stream().filter(seen::add).toList();
      if (blocks.isEmpty() && transfers.get() == 0) {
        break;
      }
      drivers.forEach(
          (id, driver) -> {
            List<BlockId> own =
                blocks.stream().filter(block -> block.group().driver().equals(id)).toList();
            if (!own.isEmpty()) {
              threads.start(() -> moved.addAndGet(new HandOver(store, peers, driver).run(own)));
            }
          });
      threads.join(Duration.ofNanos(deadline - System.nanoTime()));
      LockSupport.parkNanos(Math.min(LINGER.toNanos(), deadline - System.nanoTime()));
    }
    if (moved.get() < seen.size()) {
      LOG.warn(
          "Of {} blocks, {} were handed over: no node took the rest within {}.",
          seen.size(),
          moved,
          Setting.HAND_OVER_TIMEOUT);
    } else if (!seen.isEmpty()) {
      LOG.info("Handed {} to other nodes.", Text.count(seen.size(), "block"));
    }
  }

  RemoteDriver driver(DriverId id, Endpoint endpoint) {
    return drivers.computeIfAbsent(
        id,
        absent -> {
          LOG.info("The driver {} at {} begins to use this node.", id, endpoint.host());
          return new RemoteDriver(
              id,
              endpoint,
              new BulkClient(security, settings.get(Setting.TRANSFER_TIMEOUT)),
              store,
              engineOnly);
        });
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
      LOG.info("The driver {} has gone.", id);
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
