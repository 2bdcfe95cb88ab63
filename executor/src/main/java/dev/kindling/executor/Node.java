package dev.kindling.executor;

import dev.kindling.protocol.DriverId;
import dev.kindling.protocol.Endpoint;
import dev.kindling.protocol.Payload;
import dev.kindling.storage.BlockStore;
import dev.kindling.storage.Peers;
import dev.kindling.storage.StoreAddress;
import dev.kindling.util.Threads;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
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
  private static final int MOST_RESERVE = 8 << 20;
  private static final int MOST_EXPIRIES = 10_000;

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

    /**
     * Tries to connect to a silent driver, and calls back if that proves it dead. It does not
     * block.
     */
    default void probe(DriverId driver, Runnable ifDead) {}

    /** Returns how long a driver may be silent before it counts as gone, or null for ever. */
    @Nullable Duration driverTimeout();
  }

  private final String name;
  private final int slots;
  private final BlockStore store;
  private final Network network;
  private final Threads threads;
  private final ThreadPoolExecutor taskThreads;
  private final ExecutorService janitor;
  private final AtomicInteger incarnations = new AtomicInteger();
  private final Set<TaskRunner> running = ConcurrentHashMap.newKeySet();
  private final AtomicInteger heapExhaustions = new AtomicInteger();
  private final Map<DriverId, Integer> expiries = new ConcurrentHashMap<>();
  private volatile int spareThreads;
  private volatile int lostReports;
  private volatile boolean closed;
  private final AtomicReference<byte @Nullable []> reserve = new AtomicReference<>();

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
  private static ThreadPoolExecutor pool(int size, Threads threads) {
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

  /** Returns how many cancelled tasks are still running, without a slot. */
  public int runawayTasks() {
    return Math.max(0, spareThreads);
  }

  public boolean isDraining() {
    return draining;
  }

  /** Takes no more tasks from now on. */
  public void drain() {
    draining = true;
  }

  /** Returns how often a task has found the heap full. */
  public int heapExhaustions() {
    return heapExhaustions.get();
  }

  /** Returns a number that changes when a task thread had no memory left to tell the executor. */
  public int lostReports() {
    return lostReports;
  }

  /** Sets heap aside, with which to report and leave if a task fills the rest and keeps it. */
  public void keepReserve() {
    reserve.set(new byte[(int) Math.min(Runtime.getRuntime().maxMemory() / 16, MOST_RESERVE)]);
  }

  /** Frees that heap. It allocates nothing. */
  public void releaseReserve() {
    reserve.set(null);
  }

  void noteHeapExhaustion() {
    heapExhaustions.incrementAndGet();
  }

  synchronized void noteLostReport() {
    lostReports++;
  }

  /** Cancels every running task. */
  public void cancelTasks() {
    running.forEach(task -> task.cancellation().cancel());
  }

  /**
   * Fails the stage of the task that runs on a thread or, if none does, those of the tasks that may
   * have started it. It waits for the drivers.
   */
  public void failTasksOf(Thread thread, String what) {
    List<TaskRunner> own = running.stream().filter(task -> task.thread().equals(thread)).toList();
    for (TaskRunner task : own.isEmpty() ? running : own) {
      if (Objects.equals(task.thread().getContextClassLoader(), thread.getContextClassLoader())) {
        task.failStage(what, Payload.NONE);
      }
    }
  }

  int expiries(DriverId driver) {
    return expiries.getOrDefault(driver, 0);
  }

  void noteExpiry(DriverId driver) {
    if (expiries.size() >= MOST_EXPIRIES) {
      expiries.keySet().removeIf(other -> !silences.containsKey(other));
    }
    expiries.merge(driver, 1, Integer::sum);
  }

  /** Adds threads in place of those that runaway tasks hold, or takes them away again. */
  synchronized void changeSpareThreads(int change) {
    spareThreads += change;
    int size = slots + Math.max(0, spareThreads);
    taskThreads.setMaximumPoolSize(Math.max(size, taskThreads.getCorePoolSize()));
    taskThreads.setCorePoolSize(size);
    taskThreads.setMaximumPoolSize(size);
  }

  int nextIncarnation() {
    return incarnations.incrementAndGet();
  }

  void execute(Runnable batch) {
    taskThreads.execute(batch);
  }

  void began(TaskRunner task) {
    running.add(task);
    if (closed) {
      task.cancellation().cancel();
    }
  }

  void ended(TaskRunner task) {
    running.remove(task);
  }

  @Override
  public void close() {
    closed = true;
    cancelTasks();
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
