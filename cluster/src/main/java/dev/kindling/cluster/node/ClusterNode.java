package dev.kindling.cluster.node;

import akka.actor.CoordinatedShutdown;
import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.Props;
import akka.actor.typed.javadsl.AskPattern;
import dev.kindling.cluster.blocks.NodeNetwork;
import dev.kindling.cluster.membership.ActorSockets;
import dev.kindling.cluster.membership.Health;
import dev.kindling.cluster.membership.JoinPolicy;
import dev.kindling.cluster.membership.NodeAgent;
import dev.kindling.cluster.membership.Remoting;
import dev.kindling.cluster.membership.Seeds;
import dev.kindling.cluster.tls.ClusterSecurity;
import dev.kindling.core.KindlingException;
import dev.kindling.driver.ActorWatchdog;
import dev.kindling.driver.Actors;
import dev.kindling.executor.Executor;
import dev.kindling.executor.Node;
import dev.kindling.protocol.Endpoint;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import dev.kindling.storage.BlockManager;
import dev.kindling.storage.BlockStore;
import dev.kindling.util.Text;
import dev.kindling.util.Threads;
import java.io.File;
import java.io.IOException;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A node of a cluster. Its blocks, task threads and bulk channel last as long as its process. Its
 * actor system is replaced when the node is downed, is quarantined or finds a greater cluster.
 *
 * <p>A full heap may have broken any thread, lock or class initializer, so nothing in such a JVM is
 * mended. The node hands over its blocks and goes on in a new one, as after a task's {@code
 * System.exit}.
 */
public final class ClusterNode {
  /** The status of a node's process that should be started again. */
  public static final int START_AGAIN = 75;

  private static final Logger LOG = LoggerFactory.getLogger(ClusterNode.class);
  private static final Duration REMEMBER_NODES = Duration.ofHours(1);

  /** How long other tasks may go on, on a node that has to start again. */
  private static final Duration GRACE = Duration.ofSeconds(15);

  /** What leaving may take beyond the limits for tasks and blocks. */
  private static final Duration WINDING_UP = Duration.ofMinutes(1);

  private static final Duration LONGEST_STEP = Duration.ofMinutes(2);

  /** How long an actor system gets to leave the cluster. A damaged one seldom manages to. */
  private static final Duration TO_LEAVE = Duration.ofSeconds(15);

  private static final Duration TO_LEAVE_DAMAGED = Duration.ofSeconds(3);
  private static final long STEP_NANOS = ActorWatchdog.STEP.toNanos();
  private static final int STEPS_OF_GRACE = (int) GRACE.dividedBy(ActorWatchdog.STEP);
  private static final long LEAST_DISK = 1 << 20;

  private final Settings settings;
  private final ClusterSecurity security;
  private final Endpoint address;
  private final JoinPolicy joining;
  private final NodeNetwork network;
  private final Node node;
  private final int port;
  private final Seeds seeds;
  private final CountDownLatch stopping = new CountDownLatch(1);
  private final CountDownLatch stopped = new CountDownLatch(1);
  private volatile @Nullable ActorRef<Executor.Command> executor;
  private boolean hasRun;
  private volatile Duration drainLimit;
  private volatile boolean diskFull;
  private boolean handedOver;

  /** Whether this JVM is being replaced. */
  private volatile boolean damaged;

  private volatile long lastStep = System.nanoTime();

  public ClusterNode(Settings settings, int port, List<Endpoint> seeds, int cores) {
    if (port < 1 || port > 65535) {
      throw new KindlingException("A node's port must be from 1 to 65535, not " + port + ".");
    }
    if (cores < 1) {
      throw new KindlingException("A node needs at least 1 core, not " + cores + ".");
    }
    this.settings = settings;
    this.security = new ClusterSecurity(settings);
    this.port = port;
    this.address = security.actorEndpoint(port);
    this.seeds = new Seeds(seeds, security);
    this.drainLimit = settings.get(Setting.DRAIN_TIMEOUT);
    this.joining = new JoinPolicy(address, this.seeds::addresses, NodeAgent.ticks(REMEMBER_NODES));
    // Tried here because Akka, when its port is taken, leaves threads behind and says little.
    try {
      new ServerSocket(port, 1, security.host()).close();
    } catch (IOException e) {
      throw security.cannotListen(port, e);
    }
    BlockStore store =
        new BlockStore(
            address.toString().replaceAll("[^\\w.]", "-") + "-" + Text.uniqueName().substring(0, 5),
            settings);
    this.network = new NodeNetwork(settings, security, store);
    this.node = new Node(store, cores, network);
    node.keepReserve();
  }

  /**
   * Runs a node until the JVM is told to stop, and then lets its tasks end and leaves the cluster.
   *
   * @param onReady told each time the node has joined and can take tasks
   */
  public static void serve(
      Settings settings, int port, List<Endpoint> seeds, int cores, Consumer<Endpoint> onReady) {
    ClusterNode node = new ClusterNode(settings, port, seeds, cores);
    node.stopWithJvm(() -> Successor.run(settings, port, node.seedsOfSuccessor(seeds), cores));
    node.run(onReady);
  }

  /** Its own address is among them: should the others be gone, it starts a cluster. */
  private List<Endpoint> seedsOfSuccessor(List<Endpoint> given) {
    return Stream.of(given.stream(), joining.contacts().stream().limit(5), Stream.of(address))
        .flatMap(some -> some)
        .distinct()
        .toList();
  }

  /** For a node whose parent replaces it when it ends, with {@link #START_AGAIN} if it asks to. */
  public void stopWithJvm() {
    stopWithJvm(() -> START_AGAIN);
  }

  /** If the node needs a new JVM, the process ends with the status that this gives. */
  private void stopWithJvm(Callable<Integer> startAgain) {
    Runtime.getRuntime().addShutdownHook(new Thread(() -> leave(startAgain), "kindling-leave"));
  }

  private void leave(Callable<Integer> startAgain) {
    node.drain();
    network.refuseCopies();
    boolean byTask = !damaged && ExitingTasks.fail(node);
    if (byTask) {
      drainLimit = Collections.min(List.of(drainLimit, GRACE));
    }
    boolean again = byTask || damaged;
    stopping.countDown();
    try {
      Duration limit = drainLimit.plus(settings.get(Setting.HAND_OVER_TIMEOUT)).plus(WINDING_UP);
      if (!stopped.await(limit.toMillis(), TimeUnit.MILLISECONDS)) {
        LOG.warn("The node {} has not stopped in time.", address);
      }
      if (again) {
        Runtime.getRuntime().halt(startAgain.call());
      }
    } catch (Exception e) {
      LOG.error("The node cannot start again", e);
    }
  }

  /**
   * Lets the running tasks end, since one that is filling the heap has yet to tell its driver, and
   * allocates nothing until then. Then it begins the JVM's shutdown, whose hook limits all that
   * follows and starts the next.
   */
  private void replaceJvm() {
    damaged = true;
    node.drain();
    int steps = STEPS_OF_GRACE;
    for (int quiet = 0; quiet < 2 && steps > 0; steps--) {
      LockSupport.parkNanos(STEP_NANOS);
      // The second quiet step leaves time for the last task's report.
      quiet = node.runningTasks() == 0 ? quiet + 1 : 0;
    }
    node.releaseReserve();
    node.cancelTasks();
    stopping.countDown();
    new Threads("kindling-exit").start(() -> Runtime.getRuntime().exit(START_AGAIN));
    LOG.warn("The node {} hands over its blocks and starts a new JVM: {}.", address, damage());
  }

  private String damage() {
    return node.heapExhaustions() > 0 ? "a task has filled its heap" : "its actors have stopped";
  }

  /** Ends the process at once, with its tasks and its files. */
  public void abandon() {
    try {
      // Commands that tasks started with pipe.
      ProcessHandle.current().descendants().forEach(ProcessHandle::destroyForcibly);
      node.store().folder().close();
    } finally {
      Runtime.getRuntime().halt(0);
    }
  }

  public void run(Consumer<Endpoint> onReady) {
    int httpPort = settings.get(Setting.HTTP_PORT);
    HealthServer http =
        httpPort == 0
            ? null
            : new HealthServer(httpPort, security, node, network, this::health, this::isLive);
    try (node;
        network;
        seeds;
        http) {
      LoggerFactory.getILoggerFactory();
      new Threads("kindling-seeds").start(() -> seeds.watch(this::explainWaiting));
      while (stopping.getCount() > 0) {
        try {
          runActorSystem(onReady);
        } catch (RuntimeException | Error e) {
          if (!hasRun) {
            // It has never run, so a new JVM would fare no better.
            throw e;
          }
          if (stopping.getCount() > 0) {
            replaceJvm();
          }
          LOG.warn("The node's actors have failed", e);
        }
        joining.restart();
      }
      if (!handedOver) {
        // It had no actor system when it was told to stop.
        network.handOver(settings.get(Setting.HAND_OVER_TIMEOUT));
      }
    } catch (RuntimeException | Error e) {
      if (!damaged) {
        throw e;
      }
      LOG.warn("The node has not stopped cleanly", e);
    } finally {
      stopped.countDown();
    }
  }

  private void explainWaiting() {
    if (executor == null && stopping.getCount() > 0) {
      seeds.explain(address);
      seeds
          .newWarning()
          .filter(reason -> executor == null)
          .ifPresent(
              reason -> LOG.warn("The node {} waits to join a cluster. {}", address, reason));
    }
  }

  private boolean isLive() {
    return stopping.getCount() == 0 || System.nanoTime() - lastStep < LONGEST_STEP.toNanos();
  }

  private Health health() {
    if (damaged) {
      return new Health(Health.UNWELL, damage());
    }
    if (node.isDraining()) {
      return new Health(Health.DRAINING, "");
    }
    if (diskFull) {
      return new Health(Health.UNWELL, "its scratch disk is full");
    }
    if (executor == null) {
      return new Health(Health.JOINING, seeds.explanation().strip());
    }
    int runaways = node.runawayTasks();
    return new Health(
        Health.UP, runaways == 0 ? "" : Text.count(runaways, "cancelled task") + " still running");
  }

  private void runActorSystem(Consumer<Endpoint> onReady) {
    CompletableFuture<Boolean> ended = new CompletableFuture<>();
    executor = null;
    Actors actors = Remoting.forNode(port, settings, security);
    ActorSockets sockets = new ActorSockets(actors.system());
    try {
      ActorRef<BlockManager.Command> blockManager =
          actors.spawn(BlockManager.create(node.store(), node.janitor()), "block-manager");
      NodeAgent.Parts parts =
          new NodeAgent.Parts(
              node,
              network,
              joining,
              settings.get(Setting.DOWN_AFTER),
              this::health,
              placed -> {
                executor = placed;
                // As if each driver had polled, so that the new executor notices those that died
                // meanwhile.
                network
                    .drivers()
                    .forEach(
                        driver ->
                            placed.tell(
                                new Executor.Poll(
                                    new Executor.Driver(
                                        driver, Endpoint.NONE, actors.system().ignoreRef()),
                                    -1)));
                onReady.accept(address);
              },
              () -> ended.complete(true));
      actors
          .system()
          .systemActorOf(NodeAgent.create(parts, blockManager), Remoting.AGENT, Props.empty());
      ActorWatchdog current = new ActorWatchdog(actors, node);
      hasRun = true;
      watch(current, ended);
      if (stopping.getCount() == 0) {
        LOG.info("The node {} takes no more tasks, and leaves.", address);
        drain(actors.system(), ended);
      } else if (current.isSuspect() || hasFailed(actors.system(), current)) {
        replaceJvm();
      }
      if (stopping.getCount() == 0) {
        network.handOver(settings.get(Setting.HAND_OVER_TIMEOUT));
        handedOver = true;
      }
    } finally {
      executor = null;
      try (sockets) {
        Threads closing = new Threads("kindling-closing");
        closing.start(actors::close);
        closing.join(damaged ? TO_LEAVE_DAMAGED : TO_LEAVE);
      }
      node.cancelTasks();
    }
  }

  /** Akka ends a system whose node was downed, and also one that a fatal error has struck. */
  private static boolean hasFailed(ActorSystem<?> system, ActorWatchdog watchdog) {
    boolean broken = watchdog.isBroken();
    return CoordinatedShutdown.get(system)
        .getShutdownReason()
        .map(reason -> !reason.equals(CoordinatedShutdown.clusterDowningReason()))
        .orElse(broken);
  }

  /** Returns when the node is to stop, or its actor system or its JVM is to be replaced. */
  private void watch(ActorWatchdog current, Future<Boolean> ended) {
    File disk = node.store().folder().parent().toFile();
    while (stopping.getCount() > 0
        && !ended.isDone()
        && !current.isBroken()
        && !current.isSuspect()) {
      LockSupport.parkNanos(STEP_NANOS);
      lastStep = System.nanoTime();
      current.step();
      try {
        diskFull = disk.getTotalSpace() > 0 && disk.getUsableSpace() < LEAST_DISK;
      } catch (OutOfMemoryError full) {
        // A task is filling the heap, and this thread must outlast that.
      }
    }
  }

  private void drain(ActorSystem<?> system, CompletableFuture<Boolean> ended) {
    ActorRef<Executor.Command> current = executor;
    if (current == null || ended.isDone()) {
      return;
    }
    try {
      CompletableFuture<Executor.Done> drained =
          AskPattern.<Executor.Command, Executor.Done>ask(
                  current, Executor.Drain::new, drainLimit.plusMillis(1), system.scheduler())
              .toCompletableFuture();
      CompletableFuture.anyOf(drained, ended).get(drainLimit.toMillis(), TimeUnit.MILLISECONDS);
    } catch (ExecutionException | TimeoutException | IllegalStateException e) {
      LOG.warn(
          "Tasks are still running after {}, and will run again elsewhere", Setting.DRAIN_TIMEOUT);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
