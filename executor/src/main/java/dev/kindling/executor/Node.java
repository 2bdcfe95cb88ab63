package dev.kindling.executor;

import dev.kindling.lineage.Cancellation;
import dev.kindling.protocol.DriverId;
import dev.kindling.protocol.Endpoint;
import dev.kindling.storage.BlockStore;
import dev.kindling.storage.Peers;
import dev.kindling.storage.StoreAddress;
import dev.kindling.util.Threads;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The parts of a node, or of an embedded engine, that outlast its actors: the block store, the task
 * threads and the drivers' sessions.
 */
public final class Node implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Node.class);
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  /** How a node reaches what lies outside it. */
  public interface Network {
    Endpoint endpoint();

    Peers peers();

    /** Returns the node's rack, or the empty string. */
    default String rack() {
      return "";
    }

    /** Returns a driver's session. It is called on task threads, and may block the first time. */
    DriverSession session(Executor.Driver driver) throws Exception;

    /** Returns the session if it is open already. It does not block. */
    @Nullable DriverSession openSession(DriverId driver);

    /** Closes the session of a driver that has gone. */
    void forget(DriverId driver);

    /** Returns how long a driver may be silent before it counts as gone, or null for ever. */
    @Nullable Duration driverTimeout();
  }

  private final String name;
  private final int slots;
  private final BlockStore store;
  private final Network network;
  private final Threads threads;
  private final ExecutorService taskThreads;
  private final ExecutorService janitor;
  private final AtomicInteger incarnations = new AtomicInteger();
  private final Set<Cancellation> running = ConcurrentHashMap.newKeySet();
  private volatile boolean closed;

  /** What the {@link Executor} must still know after a restart. Nothing else touches these two. */
  final Map<DriverId, Integer> silences = new ConcurrentHashMap<>();

  volatile boolean draining;

  /** The node takes over the store, whose name it shares. */
  public Node(BlockStore store, int slots, Network network) {
    this.name = store.id().node();
    this.slots = slots;
    this.store = store;
    this.network = network;
    this.threads = new Threads("kindling-" + name + "-task");
    this.taskThreads = pool(slots, threads);
    this.janitor = pool(1, threads);
  }

  /** An idle thread ends, since its thread-locals would keep the classes of departed drivers. */
  private static ExecutorService pool(int size, Threads threads) {
    ThreadPoolExecutor pool =
        new ThreadPoolExecutor(
            size,
            size,
            2,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            threads,
            new ThreadPoolExecutor.DiscardPolicy());
    pool.allowCoreThreadTimeOut(true);
    return pool;
  }

  public String name() {
    return name;
  }

  public int slots() {
    return slots;
  }

  public BlockStore store() {
    return store;
  }

  public Network network() {
    return network;
  }

  public StoreAddress address() {
    return new StoreAddress(store.id(), network.endpoint());
  }

  /** Returns the thread for work that actors must not wait for. */
  public java.util.concurrent.Executor janitor() {
    return janitor;
  }

  /** Returns how many tasks are running. */
  public int runningTasks() {
    return running.size();
  }

  int nextIncarnation() {
    return incarnations.incrementAndGet();
  }

  void execute(Runnable batch) {
    taskThreads.execute(batch);
  }

  void began(Cancellation task) {
    running.add(task);
    if (closed) {
      task.cancel();
    }
  }

  void ended(Cancellation task) {
    running.remove(task);
  }

  @Override
  public void close() {
    closed = true;
    running.forEach(Cancellation::cancel);
    taskThreads.shutdown();
    janitor.shutdown();
    if (!threads.join(PATIENCE)) {
      LOG.warn(
          "A task ignores its cancellation, and is left running. Long loops should ask"
              + " TaskContext.isInterrupted.");
    }
    store.close();
  }
}
