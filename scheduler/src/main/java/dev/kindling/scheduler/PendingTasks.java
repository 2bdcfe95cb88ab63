package dev.kindling.scheduler;

import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A stage's tasks that wait for a slot, by where they would rather run.
 *
 * <p>A task may stand in several queues. Only the bit set says whether it still waits, and stale
 * entries are dropped as they come up. The stage settles for the same host once it has launched
 * nothing near its data for the locality wait, for the same rack after as long again, and then for
 * anywhere. A step at which no task has a node costs no wait.
 */
final class PendingTasks {
  interface Suitability {
    boolean suits(int task, ExecutorState executor, Set<ExecutorState> usable);
  }

  /** Tasks that do not suit one node are left for the others, and are not all looked at again. */
  private static final int MOST_SKIPPED = 64;

  private static final int MOST_COUNTED = 500;

  private final ExecutorPool executors;
  private final long wait;
  private final Suitability suitability;
  private final BitSet waiting = new BitSet();
  private final Map<String, Deque<Integer>> byExecutor = new HashMap<>();
  private final Map<String, Deque<Integer>> byHost = new HashMap<>();
  private final Map<String, Deque<Integer>> byRack = new HashMap<>();

  /**
   * The tasks that can get no nearer to their data than its rack, and so need not wait for that.
   */
  private final Map<String, Deque<Integer>> onlyByRack = new HashMap<>();

  private final Deque<Integer> retries = new ArrayDeque<>();
  private final Deque<Integer> anywhere = new ArrayDeque<>();
  private final Deque<Integer> particular = new ArrayDeque<>();

  /** All that the tasks prefer, also where there is no node yet. */
  private final Deque<TaskScheduler.Preference> preferences = new ArrayDeque<>();

  private int size;
  private long lastNearLaunch;

  PendingTasks(ExecutorPool executors, long wait, Suitability suitability) {
    this.executors = executors;
    this.wait = wait;
    this.suitability = suitability;
  }

  int size() {
    return size;
  }

  void add(TaskScheduler.Run run, long now) {
    lastNearLaunch = now;
    preferences.addAll(run.preferences());
    BitSet placed = new BitSet();
    for (TaskScheduler.Preference preference : run.preferences()) {
      boolean near =
          enqueue(preference.task(), preference.executors(), executors::isUsable, byExecutor);
      near |= enqueue(preference.task(), preference.hosts(), executors::hasUsableOn, byHost);
      if (executors.hasRacks()) {
        List<String> racks = preference.hosts().stream().map(executors::rackOf).toList();
        boolean inRack = enqueue(preference.task(), racks, executors::hasUsableIn, byRack);
        if (inRack && !near) {
          enqueue(preference.task(), racks, executors::hasUsableIn, onlyByRack);
        }
        near |= inRack;
      }
      if (near) {
        placed.set(preference.task());
      }
    }
    for (int task : run.tasks()) {
      mark(task);
      (placed.get(task) ? particular : anywhere).add(task);
    }
  }

  private static boolean enqueue(
      int task, List<String> places, Predicate<String> exists, Map<String, Deque<Integer>> queues) {
    List<String> real = places.stream().filter(exists).distinct().toList();
    real.forEach(place -> queues.computeIfAbsent(place, absent -> new ArrayDeque<>()).add(task));
    return !real.isEmpty();
  }

  /** Adds up the hosts that the next waiting tasks prefer. */
  void countHosts(Map<String, Integer> counts) {
    Deque<TaskScheduler.Preference> counted = new ArrayDeque<>(0);
    while (!preferences.isEmpty() && counted.size() < MOST_COUNTED) {
      TaskScheduler.Preference preference = preferences.remove();
      if (waiting.get(preference.task())) {
        counted.push(preference);
        preference.hosts().forEach(host -> counts.merge(host, 1, Integer::sum));
      }
    }
    counted.forEach(preferences::push);
  }

  /** Queues a task again, ahead of the others and for any executor. */
  void retry(int task) {
    if (mark(task)) {
      retries.add(task);
    }
  }

  private boolean mark(int task) {
    if (waiting.get(task)) {
      return false;
    }
    waiting.set(task);
    size++;
    return true;
  }

  void remove(int task) {
    if (waiting.get(task)) {
      waiting.clear(task);
      size--;
    }
  }

  /** Empties the queues, and returns the tasks that were waiting. */
  BitSet takeAll() {
    BitSet all = size == 0 ? new BitSet(0) : (BitSet) waiting.clone();
    waiting.clear();
    size = 0;
    List.of(retries, anywhere, particular, preferences).forEach(Deque::clear);
    byExecutor.clear();
    byHost.clear();
    byRack.clear();
    onlyByRack.clear();
    return all;
  }

  /** Returns a task for the node, or -1 if none should run there yet. */
  int take(ExecutorState executor, long now) {
    int task = take(retries, executor);
    if (task < 0 && !particular.isEmpty()) {
      task = take(byExecutor.get(executor.name), executor);
      if (task < 0 && byExecutor.isEmpty()) {
        task = take(byHost.get(executor.host()), executor);
      }
      if (task < 0) {
        task = take(onlyByRack.get(executor.rack()), executor);
      }
      if (task >= 0) {
        lastNearLaunch = now;
      }
    }
    if (task < 0) {
      task = take(anywhere, executor);
    }
    long waited = now - lastNearLaunch;
    if (task < 0 && waited >= wait) {
      task = take(byHost.get(executor.host()), executor);
    }
    long forRack =
        (byExecutor.isEmpty() ? 0 : wait) + (byExecutor.isEmpty() && byHost.isEmpty() ? 0 : wait);
    if (task < 0 && waited >= forRack) {
      task = take(byRack.get(executor.rack()), executor);
    }
    if (task < 0 && waited >= forRack + (byRack.isEmpty() ? 0 : wait)) {
      task = take(particular, executor);
    }
    return task;
  }

  private int take(@Nullable Deque<Integer> queue, ExecutorState executor) {
    if (queue == null || queue.isEmpty()) {
      return -1;
    }
    int skipped = 0;
    for (Iterator<Integer> tasks = queue.iterator(); tasks.hasNext() && skipped < MOST_SKIPPED; ) {
      int task = tasks.next();
      if (!waiting.get(task)) {
        tasks.remove();
      } else if (suitability.suits(task, executor, executors.usable())) {
        tasks.remove();
        remove(task);
        return task;
      } else {
        skipped++;
      }
    }
    return -1;
  }
}
