package dev.kindling.yarn;

import dev.kindling.core.KindlingException;
import dev.kindling.protocol.Endpoint;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import dev.kindling.yarn.container.Messages;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Decides how many nodes a context wants, and which it gives back. It calls nothing, and time is
 * passed in. One thread uses it.
 *
 * <p>While tasks wait, the demand doubles each second, up to what would run them all at once. A
 * short burst so costs few containers, and a long one has them soon.
 */
final class Scaling {
  private static final long GROW_EVERY = Duration.ofSeconds(1).toNanos();

  /**
   * What the scheduler is doing.
   *
   * @param idle the nodes that answer and have no task
   * @param cached whether the only node holds a persisted partition
   */
  record Load(int waiting, int running, Set<Endpoint> idle, boolean cached) {}

  private final boolean elastic;
  private final int least;
  private final int most;
  private final int cores;
  private final long idleTimeout;
  private final Map<Endpoint, Long> idleSince = new HashMap<>();
  private int wanted;
  private long lastCalm;

  /** Requests that YARN has not met are kept until then, even if no task waits. */
  private long keepRequestsUntil;

  Scaling(Settings settings, long now) {
    int nodes = settings.get(Setting.YARN_NODES);
    elastic = settings.get(Setting.YARN_MAX_NODES) > 0;
    least = elastic ? settings.get(Setting.YARN_MIN_NODES) : nodes;
    most = elastic ? settings.get(Setting.YARN_MAX_NODES) : nodes;
    if (settings.get(Setting.YARN_MIN_NODES) > settings.get(Setting.YARN_MAX_NODES)) {
      throw new KindlingException(
          Setting.YARN_MIN_NODES
              + " is "
              + settings.get(Setting.YARN_MIN_NODES)
              + ", so "
              + Setting.YARN_MAX_NODES
              + " must be at least that. For a fixed number, set "
              + Setting.YARN_NODES
              + " alone.");
    }
    cores = settings.get(Setting.YARN_NODE_CORES);
    idleTimeout = settings.get(Setting.YARN_IDLE_TIMEOUT).toNanos();
    wanted = Math.max(least, Math.min(most, nodes));
    lastCalm = now;
    keepRequestsUntil = now + idleTimeout;
  }

  int wanted() {
    return wanted;
  }

  /** Returns the next demand, given the answer to the last. */
  Messages.Demand next(Load load, Messages.Supply supply, long now) {
    idleSince.keySet().retainAll(load.idle());
    load.idle().forEach(node -> idleSince.putIfAbsent(node, now));
    Set<Endpoint> retire = Set.of();
    if (elastic && load.waiting() > 0) {
      grow(load, now);
    } else if (elastic) {
      lastCalm = now;
      retire = surplus(load, supply, now);
      boolean keepRequests = now - keepRequestsUntil < 0 && retire.isEmpty();
      wanted = Math.max(least, keepRequests ? wanted : supply.held() - retire.size());
    }
    return new Messages.Demand(wanted, retire);
  }

  private void grow(Load load, long now) {
    keepRequestsUntil = now;
    if (wanted == 0 || now - lastCalm >= GROW_EVERY) {
      long enough = -Math.floorDiv(-((long) load.waiting() + load.running()), cores);
      long step = Math.min(Math.max(1, 2L * wanted), Math.min(most, enough));
      wanted = (int) Math.max(wanted, step);
      lastCalm = now;
    }
  }

  /** One node stays to take the others' blocks, and after that for as long as there is a cache. */
  private Set<Endpoint> surplus(Load load, Messages.Supply supply, long now) {
    int running = supply.running().size();
    boolean lastMayGo = running == 1 && supply.retiring().isEmpty() && !load.cached();
    int keep = Math.max(least, lastMayGo ? 0 : 1);
    return supply.running().stream()
        .filter(node -> idleSince.containsKey(node) && now - idleSince.get(node) >= idleTimeout)
        .limit(Math.max(0, running - keep))
        .collect(Collectors.toSet());
  }
}
