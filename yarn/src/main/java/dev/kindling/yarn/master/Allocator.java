package dev.kindling.yarn.master;

import static java.util.Objects.requireNonNull;

import dev.kindling.cluster.node.ClusterNode;
import dev.kindling.protocol.Endpoint;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import dev.kindling.util.Text;
import dev.kindling.yarn.container.Messages;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.hadoop.yarn.api.records.ContainerExitStatus;
import org.jspecify.annotations.Nullable;

/**
 * Decides how many containers one context still needs, and when it has lost too many. It calls
 * nothing, and time is passed in. One thread at a time may use it.
 */
final class Allocator {
  /** Losses are forgotten after this long, so that a long-lived application is not worn down. */
  private static final Duration MEMORY = Duration.ofHours(1);

  private static final int MOST_SEEDS = 5;
  private static final int MOST_DIAGNOSTICS = 3000;

  private static final class Held {
    final String host;
    @Nullable Endpoint address;
    boolean retiring;

    Held(String host) {
      this.host = host;
    }
  }

  private final int mostLosses;
  private final int cores;
  private final Map<String, Held> containers = new LinkedHashMap<>();
  private final Deque<Long> lossTimes = new ArrayDeque<>();
  private final List<String> untold = new ArrayList<>();
  private int wanted;
  private Map<String, Integer> preferred = Map.of();
  private @Nullable String failure;

  Allocator(Settings settings) {
    cores = settings.get(Setting.YARN_NODE_CORES);
    int given = settings.get(Setting.YARN_NODE_FAILURES);
    long most = Math.max(settings.get(Setting.YARN_NODES), settings.get(Setting.YARN_MAX_NODES));
    mostLosses = given > 0 ? given : (int) Math.min(Integer.MAX_VALUE, Math.max(3, 2 * most));
  }

  /** Takes a demand, and returns the containers whose nodes must now be told to retire. */
  List<String> demanded(Messages.Demand demand) {
    wanted = demand.nodes();
    preferred = new TreeMap<>(demand.hosts());
    List<String> retired = new ArrayList<>();
    containers.forEach(
        (id, held) -> {
          if (!held.retiring && held.address != null && demand.retire().contains(held.address)) {
            held.retiring = true;
            retired.add(id);
          }
        });
    return retired;
  }

  /** Returns how many requests should be open at the resource manager. */
  int missing() {
    long held = containers.values().stream().filter(container -> !container.retiring).count();
    return failure != null ? 0 : (int) Math.max(0, wanted - held);
  }

  /**
   * Returns the host to ask for in each missing request, or the empty string for any. Each goes to
   * the host that would have the most waiting tasks for a node, until the requests for it would run
   * them all.
   */
  List<String> requests() {
    Map<String, Integer> nodes = new HashMap<>();
    containers.values().stream()
        .filter(held -> !held.retiring)
        .forEach(held -> nodes.merge(held.host, 1, Integer::sum));
    Map<String, Integer> asked = new HashMap<>();
    List<String> hosts = new ArrayList<>();
    for (int left = missing(); left > 0; left--) {
      String best = "";
      double most = 0;
      for (Map.Entry<String, Integer> host : preferred.entrySet()) {
        int there = nodes.getOrDefault(host.getKey(), 0);
        double share = host.getValue() / (there + 1.0);
        if (share > most && host.getValue() > asked.getOrDefault(host.getKey(), 0) * cores) {
          best = host.getKey();
          most = share;
        }
      }
      hosts.add(best);
      nodes.merge(best, 1, Integer::sum);
      asked.merge(best, 1, Integer::sum);
    }
    return hosts;
  }

  /** Returns whether to start a node in it. YARN may grant what has since been withdrawn. */
  boolean granted(String container, String host) {
    if (missing() == 0) {
      return false;
    }
    containers.put(container, new Held(host));
    return true;
  }

  /**
   * Notes a node's address, and returns its seeds. It is among them, so that it starts a cluster if
   * the others have died meanwhile.
   */
  List<Endpoint> joined(String container, Endpoint address) {
    List<Endpoint> seeds =
        Stream.concat(addresses(false).stream().limit(MOST_SEEDS), Stream.of(address)).toList();
    requireNonNull(containers.get(container)).address = address;
    return seeds;
  }

  boolean holds(String container) {
    return containers.containsKey(container);
  }

  /** Takes the end of a container. Unless it was given back, it is a loss, and is replaced. */
  void ended(String container, int status, String diagnostics, long now) {
    Held held = containers.remove(container);
    if (held == null || held.retiring) {
      return;
    }
    String loss =
        "The container "
            + container
            + " on "
            + held.host
            + " "
            + cause(status)
            + (diagnostics.isBlank()
                ? ""
                : " YARN says: " + Text.clip(diagnostics.strip(), MOST_DIAGNOSTICS));
    untold.add(loss);
    if (status == ClusterNode.START_AGAIN) {
      // The task's own job has failed, and the program may well go on.
      return;
    }
    lossTimes.removeIf(time -> now - time > MEMORY.toNanos());
    lossTimes.add(now);
    if (lossTimes.size() >= mostLosses) {
      fail(
          "The application has lost "
              + Text.count(lossTimes.size(), "container")
              + ", the limit of "
              + Setting.YARN_NODE_FAILURES
              + ". "
              + loss);
    }
  }

  private static String cause(int status) {
    return switch (status) {
      case ContainerExitStatus.KILLED_EXCEEDED_PMEM, ContainerExitStatus.KILLED_EXCEEDED_VMEM ->
          "was killed for using more memory than it had asked for. Raise "
              + Setting.YARN_MEMORY_OVERHEAD
              + ".";
      case ContainerExitStatus.PREEMPTED, ContainerExitStatus.KILLED_BY_CONTAINER_SCHEDULER ->
          "was preempted.";
      case ContainerExitStatus.ABORTED -> "was lost with its machine.";
      case ContainerExitStatus.INVALID -> "could not be started.";
      case ClusterNode.START_AGAIN ->
          "is replaced, since a task filled its heap or called System.exit.";
      default -> "ended with status " + status + ".";
    };
  }

  /** Gives up. The first reason stands. */
  void fail(String reason) {
    if (failure == null) {
      failure = reason;
    }
  }

  /** Describes the containers. Each loss is told once. */
  Messages.Supply supply() {
    Set<Endpoint> running = addresses(false);
    Set<Endpoint> retiring = addresses(true);
    int starting = (int) containers.values().stream().filter(held -> held.address == null).count();
    List<String> losses = List.copyOf(untold);
    untold.clear();
    return new Messages.Supply(starting, running, retiring, losses, failure);
  }

  private Set<Endpoint> addresses(boolean retiring) {
    Set<Endpoint> addresses = new LinkedHashSet<>();
    for (Held held : containers.values()) {
      if (held.address != null && held.retiring == retiring) {
        addresses.add(held.address);
      }
    }
    return addresses;
  }

  /** Wants nothing more, and returns the containers to release. */
  List<String> close() {
    List<String> all = List.copyOf(containers.keySet());
    containers.clear();
    wanted = 0;
    return all;
  }
}
