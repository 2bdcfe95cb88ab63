package dev.kindling.cluster;

import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.javadsl.AskPattern;
import akka.actor.typed.javadsl.Behaviors;
import dev.kindling.cluster.membership.NodeAgent;
import dev.kindling.cluster.membership.Remoting;
import dev.kindling.cluster.tls.ClusterSecurity;
import dev.kindling.cluster.tls.Probes;
import dev.kindling.core.KindlingException;
import dev.kindling.driver.Actors;
import dev.kindling.protocol.Endpoint;
import dev.kindling.settings.Settings;
import dev.kindling.storage.BlockManager;
import dev.kindling.storage.BlockStore;
import dev.kindling.util.Casts;
import dev.kindling.util.Text;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Asks every node of a cluster how it is. */
public final class ClusterStatus {
  private static final Duration FIRST_ANSWER = Duration.ofSeconds(10);
  private static final Duration OTHER_ANSWERS = Duration.ofSeconds(4);
  private static final Duration ASK_EVERY = Duration.ofMillis(250);

  /** After this many unanswered questions, the seeds' certificates are looked at. */
  private static final int ROUNDS_BEFORE_DOUBT = 6;

  /**
   * One node. Its state is {@code up}, {@code joining}, {@code draining}, {@code unwell} or {@code
   * unreachable}; of an unreachable one nothing else is known.
   *
   * @param coordinator whether it is the oldest, which places new nodes' executors
   */
  public record NodeStatus(
      Endpoint address,
      String state,
      int cores,
      int runningTasks,
      int drivers,
      boolean coordinator,
      BlockStore.@Nullable Usage usage,
      String note) {}

  private ClusterStatus() {}

  /** Returns the nodes that the seeds know of, by address. */
  public static List<NodeStatus> of(Settings settings, List<Endpoint> seeds) {
    LoggerFactory.getILoggerFactory();
    ClusterSecurity security = new ClusterSecurity(settings);
    List<Endpoint> resolved = security.resolve(seeds);
    try (Actors actors = Remoting.forDriver("kindling-" + Text.uniqueName(), settings, security)) {
      Map<Endpoint, NodeAgent.Description> answers = gather(actors, resolved, security);
      if (answers.isEmpty()) {
        throw new KindlingException(
            "No node answers at "
                + seeds.stream().map(Endpoint::toString).collect(Collectors.joining(", "))
                + ". "
                + Probes.explain(resolved, security).strip());
      }
      return named(answers).stream()
          .sorted(Comparator.comparing(Endpoint::host).thenComparingInt(Endpoint::port))
          .map(node -> status(node, answers.get(node), actors.system()))
          .toList();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new KindlingException("Asking the nodes was interrupted.", e);
    }
  }

  private static Map<Endpoint, NodeAgent.Description> gather(
      Actors actors, List<Endpoint> seeds, ClusterSecurity security) throws InterruptedException {
    BlockingQueue<NodeAgent.Description> arriving = new LinkedBlockingQueue<>();
    ActorRef<NodeAgent.Description> replyTo =
        actors.spawn(
            Behaviors.<NodeAgent.Description>receiveMessage(
                description -> {
                  arriving.add(description);
                  return Behaviors.same();
                }),
            "status");
    Map<Endpoint, NodeAgent.Description> answers = new HashMap<>();
    long deadline = System.nanoTime() + FIRST_ANSWER.toNanos();
    Set<Endpoint> dead = ConcurrentHashMap.newKeySet();
    int rounds = 0;
    Probes probes = new Probes("kindling-status");
    for (Set<Endpoint> silent = new HashSet<>(seeds);
        !silent.isEmpty() && deadline - System.nanoTime() > 0;
        silent.removeAll(answers.keySet())) {
      silent.forEach(
          node -> Remoting.tell(actors.system(), node, new NodeAgent.Describe(true, replyTo)));
      for (NodeAgent.Description answer =
              arriving.poll(ASK_EVERY.toMillis(), TimeUnit.MILLISECONDS);
          answer != null;
          answer = arriving.poll(20, TimeUnit.MILLISECONDS)) {
        if (answers.put(answer.address(), answer) == null) {
          deadline = System.nanoTime() + OTHER_ANSWERS.toNanos();
        }
      }
      // While none has answered, they may be just starting.
      if (!answers.isEmpty()) {
        silent.removeAll(answers.keySet());
        silent.forEach(node -> probes.ifDead(node, () -> dead.add(node)));
        silent.addAll(named(answers));
        silent.removeAll(dead);
      } else if (++rounds == ROUNDS_BEFORE_DOUBT
          && seeds.stream().allMatch(seed -> Probes.isForeign(seed, security))) {
        break;
      }
    }
    return answers;
  }

  private static Set<Endpoint> named(Map<Endpoint, NodeAgent.Description> answers) {
    Set<Endpoint> nodes = new HashSet<>(answers.keySet());
    answers.values().forEach(answer -> nodes.addAll(answer.members()));
    return nodes;
  }

  private static NodeStatus status(
      Endpoint address, NodeAgent.@Nullable Description node, ActorSystem<?> system) {
    if (node == null) {
      return new NodeStatus(address, "unreachable", 0, 0, 0, false, null, "");
    }
    BlockStore.Usage usage =
        AskPattern.<BlockManager.Command, BlockStore.Usage>ask(
                node.blockManager(), BlockManager.Describe::new, OTHER_ANSWERS, system.scheduler())
            .exceptionally(silence -> Casts.to(null))
            .toCompletableFuture()
            .join();
    return new NodeStatus(
        address,
        node.health().state(),
        node.cores(),
        node.runningTasks(),
        node.drivers(),
        node.coordinator(),
        usage,
        node.health().note());
  }
}
