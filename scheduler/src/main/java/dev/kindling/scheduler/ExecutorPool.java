package dev.kindling.scheduler;

import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The executors of one driver, indexed for placing tasks. */
final class ExecutorPool {
  private final Map<String, ExecutorState> all = new LinkedHashMap<>();

  /** In the order they are to be offered work. One that gets some goes to the back. */
  private final Set<ExecutorState> free = new LinkedHashSet<>();

  /** The free ones that have not been offered the waiting tasks since they became so. */
  private final Set<ExecutorState> freed = new LinkedHashSet<>();

  private final Set<ExecutorState> usable = new HashSet<>();
  private final Map<String, Integer> usableOnHost = new HashMap<>();
  private final Map<String, Integer> usableInRack = new HashMap<>();

  /** As nodes have stated them. A host stays in its rack when its node has gone. */
  private final Map<String, String> racks = new HashMap<>();

  private final UnaryOperator<String> otherRacks;
  private int slots;
  private int shared;

  /** The function gives the rack of a host that has no node, or the empty string. */
  ExecutorPool(UnaryOperator<String> otherRacks) {
    this.otherRacks = otherRacks;
  }

  @Nullable ExecutorState get(String name) {
    return all.get(name);
  }

  ExecutorState add(String name) {
    return all.computeIfAbsent(name, ExecutorState::new);
  }

  void remove(ExecutorState executor) {
    setOthers(executor, 0);
    all.remove(executor.name);
  }

  Collection<ExecutorState> all() {
    return all.values();
  }

  Set<ExecutorState> free() {
    return free;
  }

  Set<ExecutorState> freed() {
    return freed;
  }

  Set<ExecutorState> usable() {
    return usable;
  }

  int slots() {
    return slots;
  }

  boolean isUsable(String name) {
    return usable.contains(all.get(name));
  }

  boolean hasUsableOn(String host) {
    return usableOnHost.containsKey(host);
  }

  boolean hasUsableIn(String rack) {
    return usableInRack.containsKey(rack);
  }

  /** Returns whether any usable node's rack is known. */
  boolean hasRacks() {
    return !usableInRack.isEmpty();
  }

  String rackOf(String host) {
    String stated = racks.get(host);
    return stated != null ? stated : otherRacks.apply(host);
  }

  /** Makes a change that may affect whether a node can take tasks. */
  void change(ExecutorState executor, Runnable change) {
    if (usable.remove(executor)) {
      count(executor, -1);
    }
    change.run();
    if (executor.slots() > 0 && !executor.setAside) {
      usable.add(executor);
      count(executor, 1);
    }
    occupy(executor, 0);
  }

  private void count(ExecutorState executor, int sign) {
    slots += sign * executor.slots();
    count(usableOnHost, executor.host(), sign);
    if (!executor.rack().isEmpty()) {
      racks.put(executor.host(), executor.rack());
      count(usableInRack, executor.rack(), sign);
    }
  }

  private static void count(Map<String, Integer> counts, String place, int sign) {
    counts.merge(place, sign, (before, more) -> before + more == 0 ? null : before + more);
  }

  void setOthers(ExecutorState executor, int others) {
    shared += Integer.signum(others) - Integer.signum(executor.others);
    executor.others = others;
  }

  /** Returns whether another driver is using any of them. */
  boolean areShared() {
    return shared > 0;
  }

  /** Takes slots, or frees them if the number is negative. */
  void occupy(ExecutorState executor, int more) {
    executor.busySlots += more;
    free.remove(executor);
    freed.remove(executor);
    if (executor.busySlots < executor.slots() && !executor.setAside) {
      free.add(executor);
      freed.add(executor);
    }
  }
}
