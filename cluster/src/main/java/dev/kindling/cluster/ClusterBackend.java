package dev.kindling.cluster;

import akka.actor.typed.ActorRef;
import dev.kindling.cluster.local.LocalCluster;
import dev.kindling.cluster.membership.ExecutorDiscovery;
import dev.kindling.cluster.membership.Remoting;
import dev.kindling.cluster.membership.Seeds;
import dev.kindling.cluster.shipping.DriverService;
import dev.kindling.cluster.tls.ClusterSecurity;
import dev.kindling.cluster.tls.Probes;
import dev.kindling.cluster.transport.BulkServer;
import dev.kindling.driver.Actors;
import dev.kindling.driver.Backend;
import dev.kindling.protocol.Endpoint;
import dev.kindling.scheduler.Demand;
import dev.kindling.scheduler.TaskScheduler;
import dev.kindling.settings.Master;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import dev.kindling.util.Threads;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** A driver's executors on other JVMs: nodes that are already running, or nodes that it starts. */
public final class ClusterBackend implements Backend {
  /**
   * A context starts even if no node answers by then, since one may still come before a job gives
   * up.
   */
  private static final Duration FIRST_ANSWER = Duration.ofSeconds(10);

  /** Once one node has answered, any others that are alive soon do. */
  private static final Duration OTHER_ANSWERS = Duration.ofSeconds(2);

  private final Settings settings;
  private final Master master;
  private final Seeds seeds;
  private final Probes probes;
  private final Threads threads;
  private volatile boolean starved;
  private final @Nullable LocalCluster nodes;
  private final BulkServer server;
  private final Actors actors;
  private final CompletableFuture<Boolean> anyReady = new CompletableFuture<>();
  private final CompletableFuture<Boolean> allReady = new CompletableFuture<>();
  private volatile int coresAtStart;

  public ClusterBackend(Backend.Host driver, Master master) {
    this.settings = driver.settings();
    this.master = master;
    String name = "kindling-" + driver.id();
    ClusterSecurity security = new ClusterSecurity(settings);
    List<Endpoint> names = master instanceof Master.Remote remote ? remote.seeds() : List.of();
    // To a driver, a name that is unknown at the start is a mistake.
    seeds = new Seeds(names, security);
    if (seeds.addresses().isEmpty()) {
      security.resolve(names);
    }
    probes = new Probes("kindling-cluster-" + driver.id());
    threads = new Threads("kindling-cluster-" + driver.id() + "-seeds");
    // Named apart from the actor system, whose closing waits for every thread with its name.
    nodes =
        master instanceof Master.LocalCluster shape
            ? new LocalCluster(shape, settings, security, "kindling-cluster-" + driver.id())
            : null;
    server = new BulkServer(security, settings, "kindling-cluster-" + driver.id());
    try {
      actors = Remoting.forDriver(name, settings, security);
    } catch (RuntimeException e) {
      server.close();
      throw e;
    }
    server.start(new DriverService(driver));
  }

  @Override
  public Actors actors() {
    return actors;
  }

  @Override
  public Endpoint endpoint() {
    return server.endpoint();
  }

  /** Begins to look for executors, and returns the actor to tell of nodes that come and go. */
  public ActorRef<ExecutorDiscovery.Command> discover(ActorRef<TaskScheduler.Command> scheduler) {
    return actors.spawn(
        ExecutorDiscovery.create(seeds::addresses, scheduler, this::counted), "scout");
  }

  /** Waits a while for the executors, so that the first job is spread over all of them. */
  @Override
  public void start(ActorRef<TaskScheduler.Command> scheduler) {
    ActorRef<ExecutorDiscovery.Command> discovery = discover(scheduler);
    Duration patience = settings.get(Setting.WORKER_WAIT);
    if (nodes != null) {
      nodes.start(discovery);
      waitFor(allReady, patience);
    } else if (waitFor(anyReady, Collections.min(List.of(patience, FIRST_ANSWER)))) {
      waitFor(allReady, OTHER_ANSWERS);
    } else {
      seeds.explain(Endpoint.NONE);
    }
    if (master instanceof Master.Remote) {
      threads.start(() -> seeds.watch(this::explainIfStarved));
    }
    allReady.complete(true);
  }

  private void explainIfStarved() {
    if (starved) {
      seeds.explain(Endpoint.NONE);
    }
  }

  @Override
  public void observe(Demand demand) {
    starved = demand.waitingTasks() > 0 && demand.runningTasks() == 0 && demand.idle().isEmpty();
  }

  @Override
  public void probe(Endpoint node, Runnable ifDead) {
    probes.ifDead(node, ifDead);
  }

  @Override
  public String whyNoNodes() {
    return seeds.explanation();
  }

  private void counted(ExecutorDiscovery.Census census) {
    if (!allReady.isDone() && census.ready() > 0) {
      coresAtStart = census.cores();
      anyReady.complete(true);
      if (census.ready()
          >= (master instanceof Master.LocalCluster shape ? shape.workers() : census.known())) {
        allReady.complete(true);
      }
    }
  }

  private static boolean waitFor(Future<Boolean> event, Duration patience) {
    try {
      return event.get(patience.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    } catch (ExecutionException | TimeoutException e) {
      return false;
    }
  }

  @Override
  public int expectedSlots() {
    return master instanceof Master.LocalCluster shape
        ? shape.workers() * shape.cores()
        : coresAtStart;
  }

  @Override
  public void close() {
    seeds.close();
    try (probes;
        server;
        nodes) {
      actors.close();
    } finally {
      threads.join(OTHER_ANSWERS);
    }
  }
}
