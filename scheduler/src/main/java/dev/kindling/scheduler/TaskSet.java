package dev.kindling.scheduler;

import dev.kindling.executor.Executor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** The tasks of one stage that the {@link Dispatcher} has been asked to run. */
final class TaskSet {
  private static final int LARGEST_BATCH = 64;
  private static final int MOST_DURATIONS = 1024;
  private static final long LEAST_STRAGGLER = 1_000_000_000;

  final FairShares.Account account;
  final long opened;
  final PendingTasks pending;
  final Map<Integer, List<Attempt>> running = new HashMap<>();
  Executor.Stage stage;
  boolean closed;

  private final long batchNanos;
  private final int[] launches;
  private final Map<Integer, List<ExecutorState>> failures = new HashMap<>();
  private final Map<Integer, Integer> losses = new HashMap<>();
  private final Map<Integer, Integer> pauses = new HashMap<>();
  private long[] durations = new long[8];
  private int successes;
  private long recentNanos;

  TaskSet(
      FairShares.Account account,
      TaskScheduler.Run run,
      ExecutorPool executors,
      SchedulerSettings policy,
      long now) {
    this.opened = now;
    this.batchNanos = policy.batchTime();
    this.recentNanos = batchNanos;
    this.account = account;
    this.stage = run.stage();
    this.launches = new int[run.size()];
    this.pending = new PendingTasks(executors, policy.localityWait(), this::suits);
  }

  /**
   * A task does not go back to where it failed while there is anywhere else, nor run twice in one
   * place.
   */
  private boolean suits(int task, ExecutorState executor, Set<ExecutorState> usable) {
    for (Attempt attempt : running.getOrDefault(task, List.of())) {
      if (attempt.executor == executor) {
        return false;
      }
    }
    List<ExecutorState> failedOn = failures.isEmpty() ? null : failures.get(task);
    return failedOn == null || !failedOn.contains(executor) || failedOn.containsAll(usable);
  }

  /** Returns how many tasks to send together: more when they are short, fewer towards the end. */
  int batchSize(int slots) {
    return (int)
        Math.max(
            1,
            Math.min(
                Math.min(LARGEST_BATCH, batchNanos / recentNanos), pending.size() / (2L * slots)));
  }

  /** Returns the attempt's number. */
  int launched(Attempt attempt) {
    running.computeIfAbsent(attempt.task, task -> new ArrayList<>(1)).add(attempt);
    return launches[attempt.task]++;
  }

  /** Takes back the number of an attempt that never started. */
  void neverStarted(Attempt attempt) {
    launches[attempt.task]--;
    recentNanos = Math.max(recentNanos, batchNanos);
  }

  void ended(Attempt attempt) {
    running.computeIfPresent(
        attempt.task,
        (task, attempts) -> attempts.remove(attempt) && attempts.isEmpty() ? null : attempts);
  }

  /** Returns the nodes on which the task had failed before. */
  List<ExecutorState> succeeded(int task, long nanos) {
    if (successes == durations.length && successes < MOST_DURATIONS) {
      durations = Arrays.copyOf(durations, 2 * successes);
    }
    durations[successes++ % MOST_DURATIONS] = nanos;
    recentNanos = Math.max(1, (3 * recentNanos + nanos) / 4);
    pending.remove(task);
    return failures.isEmpty()
        ? List.of()
        : Objects.requireNonNullElse(failures.remove(task), List.of());
  }

  /** Returns how often the task has now failed. */
  int failed(Attempt attempt) {
    List<ExecutorState> failedOn =
        failures.computeIfAbsent(attempt.task, task -> new ArrayList<>());
    failedOn.add(attempt.executor);
    return failedOn.size();
  }

  /** Counts a loss of the task, and returns the total. */
  int lost(int task) {
    return losses.merge(task, 1, Integer::sum);
  }

  /** Takes back a loss, since the node had only paused. */
  void paused(int task) {
    losses.merge(task, -1, Integer::sum);
    pauses.merge(task, 1, Integer::sum);
  }

  /**
   * Returns how many times longer than usual a node may be silent while it runs the task. One that
   * pauses its JVM whenever it runs, as by filling the heap, would otherwise be moved for ever.
   */
  int patience(int task) {
    return 1 << Math.min(6, Math.max(0, pauses.getOrDefault(task, 0) - 1));
  }

  boolean isDrained() {
    return running.isEmpty() && pending.size() == 0;
  }

  /** Queues a second attempt of each task that has run far longer than most. */
  void speculate(double multiplier, long now) {
    if (pending.size() > 0 || successes == 0 || running.size() > (successes + 2) / 3) {
      return;
    }
    long[] recent = Arrays.copyOf(durations, Math.min(successes, MOST_DURATIONS));
    Arrays.sort(recent);
    long limit =
        Math.max(LEAST_STRAGGLER, (long) (multiplier * (double) recent[recent.length / 2]));
    running.forEach(
        (task, attempts) -> {
          if (attempts.size() == 1 && now - attempts.get(0).slot.since > limit) {
            pending.retry(task);
          }
        });
  }
}
