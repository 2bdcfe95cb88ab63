package dev.kindling.scheduler;

import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The executors of one driver, indexed for placing tasks. */
final class Workers {
  private final Map<String, Worker> all = new LinkedHashMap<>();

  /** In the order they are to be offered work. One that gets some goes to the back. */
  private final Set<Worker> free = new LinkedHashSet<>();

  /** The free ones that have not been offered the waiting tasks since they became so. */
  private final Set<Worker> freed = new LinkedHashSet<>();

  private final Set<Worker> usable = new HashSet<>();
  private final Map<String, Integer> usableOnHost = new HashMap<>();
  private int slots;

  @Nullable Worker get(String name) {
    return all.get(name);
  }

  Worker add(String name) {
    return all.computeIfAbsent(name, Worker::new);
  }

  void remove(Worker worker) {
    all.remove(worker.name);
  }

  Collection<Worker> all() {
    return all.values();
  }

  Set<Worker> free() {
    return free;
  }

  Set<Worker> freed() {
    return freed;
  }

  Set<Worker> usable() {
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

  /** Makes a change that may affect whether a worker can take tasks. */
  void change(Worker worker, Runnable change) {
    if (usable.remove(worker)) {
      count(worker, -1);
    }
    change.run();
    if (worker.slots() > 0 && !worker.setAside) {
      usable.add(worker);
      count(worker, 1);
    }
    occupy(worker, 0);
  }

  private void count(Worker worker, int sign) {
    slots += sign * worker.slots();
    usableOnHost.merge(
        worker.host(), sign, (before, more) -> before + more == 0 ? null : before + more);
  }

  /** Takes slots, or frees them if the number is negative. */
  void occupy(Worker worker, int more) {
    worker.busySlots += more;
    free.remove(worker);
    freed.remove(worker);
    if (worker.busySlots < worker.slots() && !worker.setAside) {
      free.add(worker);
      freed.add(worker);
    }
  }
}
