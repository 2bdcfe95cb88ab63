package dev.kindling.yarn;

import akka.actor.typed.ActorRef;
import dev.kindling.cluster.membership.ExecutorDiscovery;
import dev.kindling.core.KindlingException;
import dev.kindling.driver.Driver;
import dev.kindling.executor.Executor;
import dev.kindling.protocol.Endpoint;
import dev.kindling.scheduler.Demand;
import dev.kindling.settings.Settings;
import dev.kindling.util.Text;
import dev.kindling.util.Threads;
import dev.kindling.yarn.client.MasterAccess;
import dev.kindling.yarn.container.Launch;
import dev.kindling.yarn.container.Link;
import dev.kindling.yarn.container.Messages;
import dev.kindling.yarn.container.Outcome;
import java.io.IOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A context's conversation with its application master, on a thread of its own. It passes on what
 * {@link Scaling} decides, and tells the driver of the nodes that come and go.
 */
final class NodeSupplier implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(NodeSupplier.class);
  private static final Duration TICK = Duration.ofMillis(200);
  private static final Duration ANSWER = Duration.ofMinutes(2);

  /** Once all granted nodes are up, the first job waits this long for YARN to grant the rest. */
  private static final Duration FOR_THE_REST = Duration.ofSeconds(3);

  private static final int MOST_HOSTS = 200;

  private final Map<String, String> fullNames = new HashMap<>();
  private final MasterAccess master;
  private final Scaling scaling;
  private final Link link;
  private final Threads threads = new Threads("kindling-yarn");
  private final CountDownLatch stopped = new CountDownLatch(1);
  private final CompletableFuture<ActorRef<ExecutorDiscovery.Command>> discovery =
      new CompletableFuture<>();
  private volatile Messages.Supply supply =
      new Messages.Supply(0, Set.of(), Set.of(), List.of(), null);
  private volatile Demand demand = new Demand(0, 0, List.of(), Map.of());
  private volatile @Nullable String failure;

  NodeSupplier(MasterAccess master, Settings settings) {
    this.master = master;
    this.scaling = new Scaling(settings, System.nanoTime());
    try {
      link = master.connect();
      link.setPatience(ANSWER);
    } catch (IOException e) {
      String reason = master.explainLoss();
      master.contextClosed(Outcome.failed(reason));
      throw new KindlingException(reason, e);
    }
  }

  InetAddress localAddress() {
    return link.localAddress();
  }

  void reportTo(ActorRef<ExecutorDiscovery.Command> actor) {
    discovery.complete(actor);
  }

  /** Begins to ask for nodes. */
  void serve(Driver driver, @Nullable String page) {
    Map<String, String> forNodes = driver.settings().export();
    Launch.LOCAL_SETTINGS.forEach(forNodes::remove);
    threads.start(
        () -> {
          try {
            link.send(new Messages.ContextHello(forNodes, page));
            do {
              link.send(
                  scaling.next(loadOf(driver), supply, System.nanoTime()).near(preferredHosts()));
              take(link.receive(Messages.Supply.class), driver);
            } while (!stopped.await(TICK.toMillis(), TimeUnit.MILLISECONDS));
          } catch (IOException | InterruptedException e) {
            if (stopped.getCount() > 0) {
              fail(driver, master.explainLoss());
            }
          }
        });
  }

  void observe(Demand latest) {
    demand = latest;
  }

  /** The scheduler knows a host by its name and its addresses, and YARN by its full name alone. */
  private Map<String, Integer> preferredHosts() {
    Map<String, Integer> hosts = new HashMap<>();
    demand.hosts().entrySet().stream()
        .sorted(Map.Entry.<String, Integer>comparingByValue().reversed())
        .limit(MOST_HOSTS)
        .forEach(
            host ->
                hosts.merge(
                    fullNames.computeIfAbsent(host.getKey(), NodeSupplier::fullName),
                    host.getValue(),
                    Math::max));
    return hosts;
  }

  private static String fullName(String host) {
    try {
      InetAddress address = InetAddress.getByName(host);
      String name = address.getCanonicalHostName();
      return name.equals(address.getHostAddress()) ? host : name;
    } catch (UnknownHostException e) {
      return host;
    }
  }

  private Scaling.Load loadOf(Driver driver) {
    Demand now = demand;
    Set<String> idleNames =
        now.idle().stream().map(Executor.Identity::name).collect(Collectors.toSet());
    Set<Endpoint> idle =
        driver.registry().members().stream()
            .filter(member -> idleNames.contains(member.identity().name()))
            .map(member -> member.executor().path().address())
            .map(node -> new Endpoint(node.getHost().orElseThrow(), node.getPort().orElseThrow()))
            .collect(Collectors.toSet());
    // It matters only for the last node, and looking costs a pass over the cache.
    boolean cached =
        supply.running().size() == 1 && driver.registry().copies().findAny().isPresent();
    return new Scaling.Load(now.waitingTasks(), now.runningTasks(), idle, cached);
  }

  private void take(Messages.Supply next, Driver driver) {
    Set<Endpoint> before = nodesOf(supply);
    Set<Endpoint> after = nodesOf(next);
    supply = next;
    for (Endpoint node : before) {
      if (!after.contains(node)) {
        discovery.join().tell(new ExecutorDiscovery.Died(node));
      }
    }
    for (Endpoint node : after) {
      if (!before.contains(node)) {
        discovery.join().tell(new ExecutorDiscovery.Expect(node));
      }
    }
    next.losses().forEach(loss -> LOG.warn("{}", loss));
    if (next.failure() != null) {
      fail(driver, next.failure());
    }
  }

  private static Set<Endpoint> nodesOf(Messages.Supply supply) {
    Set<Endpoint> nodes = new HashSet<>(supply.running());
    nodes.addAll(supply.retiring());
    return nodes;
  }

  private void fail(Driver driver, String reason) {
    failure = reason;
    driver.abort(reason);
  }

  /** Returns why there will be no more nodes, if so. */
  Optional<Outcome> failure() {
    return Optional.ofNullable(failure).map(Outcome::failed);
  }

  /** Waits a while for the first nodes, so that the first job is spread over all of them. */
  void awaitNodes(Driver driver, int nodes, Duration patience) {
    long began = System.nanoTime();
    long lastChange = began;
    for (int up = 0; up < nodes; up = driver.registry().members().size()) {
      long now = System.nanoTime();
      lastChange = up > 0 && up >= supply.held() ? lastChange : now;
      String reason = failure;
      if (reason != null) {
        throw new KindlingException(reason);
      }
      if (now - lastChange > FOR_THE_REST.toNanos() || now - began > patience.toNanos()) {
        LOG.warn(
            "{} of {} are up. Jobs use the others when YARN has room for them.",
            up,
            Text.count(nodes, "node"));
        return;
      }
      try {
        Thread.sleep(TICK.toMillis() / 4);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        return;
      }
    }
  }

  /** Asks for nothing more. The nodes stay until this is closed. */
  void stop() {
    stopped.countDown();
  }

  /** Gives back every container. */
  @Override
  public void close() {
    stop();
    link.close();
    threads.join(Duration.ofSeconds(1));
  }
}
