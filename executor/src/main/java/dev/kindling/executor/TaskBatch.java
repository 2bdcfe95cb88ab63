package dev.kindling.executor;

import dev.kindling.lineage.Cancellation;
import dev.kindling.protocol.AttemptId;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * The tasks of one {@link Executor.Launch}. A task thread calls {@link #run}; the actor, all else.
 */
final class TaskBatch {
  private record Waiting(Executor.Assignment assignment, Cancellation cancellation) {}

  private enum State {
    QUEUED,
    RUNNING,
    ENDED,
    /** It still runs, but no longer holds a slot. */
    WRITTEN_OFF
  }

  private final Node node;
  private final Executor.Launch launch;
  private final long began = System.nanoTime();
  private final Queue<Waiting> waiting = new ConcurrentLinkedQueue<>();
  private final Queue<Executor.Report> finished = new ConcurrentLinkedQueue<>();
  private final Map<AttemptId, Cancellation> unreported = new HashMap<>();
  private final AtomicReference<State> state = new AtomicReference<>(State.QUEUED);
  private volatile @Nullable TaskRunner current;
  private int sweepsSinceCancel;

  TaskBatch(Node node, Executor.Launch launch) {
    this.node = node;
    this.launch = launch;
    for (Executor.Assignment assignment : launch.tasks()) {
      Cancellation cancellation = new Cancellation();
      unreported.put(assignment.attempt(), cancellation);
      waiting.add(new Waiting(assignment, cancellation));
    }
  }

  Executor.Driver driver() {
    return launch.driver();
  }

  void run() {
    if (state.compareAndSet(State.QUEUED, State.RUNNING)) {
      try {
        runTasks();
      } finally {
        if (state.getAndSet(State.ENDED) == State.WRITTEN_OFF) {
          node.changeSpareThreads(-1);
        }
      }
    }
  }

  private void runTasks() {
    for (Waiting next = waiting.poll(); next != null; next = waiting.poll()) {
      long start = System.nanoTime();
      TrafficMeter meter = new TrafficMeter();
      TaskRunner runner =
          new TaskRunner(node, launch, next.assignment(), next.cancellation(), meter);
      current = runner;
      Outcome outcome = runner.run();
      finished.add(
          new Executor.Report(
              next.assignment().attempt(), outcome, System.nanoTime() - start, meter.total()));
    }
  }

  boolean isQueued() {
    return state.get() == State.QUEUED;
  }

  /** Gives back all its tasks if it has not got a thread yet, and returns whether that is so. */
  boolean withdraw() {
    boolean queued = state.compareAndSet(State.QUEUED, State.ENDED);
    if (queued) {
      giveBack();
    }
    return queued;
  }

  boolean isCancelled() {
    return unreported.values().stream().allMatch(Cancellation::isCancelled);
  }

  /** Counts a sweep, and returns how many have passed since all its tasks were cancelled. */
  int sweep() {
    return isCancelled() ? ++sweepsSinceCancel : 0;
  }

  /**
   * Gives its slot to a new thread, since a JVM cannot stop one, and reports the rest of its tasks
   * as abandoned. Returns false if it is not running.
   */
  boolean writeOff() {
    if (!state.compareAndSet(State.RUNNING, State.WRITTEN_OFF)) {
      return false;
    }
    node.changeSpareThreads(1);
    giveBack();
    Set<AttemptId> open = new HashSet<>(unreported.keySet());
    finished.forEach(report -> open.remove(report.attempt()));
    for (AttemptId attempt : open) {
      finished.add(new Executor.Report(attempt, new Outcome.Abandoned(true), 0, Traffic.NONE));
    }
    return true;
  }

  @Override
  public String toString() {
    return String.valueOf(current);
  }

  boolean isOlderThan(Duration limit) {
    return System.nanoTime() - began > limit.toNanos();
  }

  /** Recognizes a launch that has arrived twice. */
  boolean beginsWith(AttemptId attempt) {
    return launch.tasks().get(0).attempt().equals(attempt);
  }

  boolean hasSeveral() {
    return launch.tasks().size() > 1;
  }

  /** Reports the tasks that have not started as abandoned, so that they can run elsewhere. */
  void giveBack() {
    for (Waiting next = waiting.poll(); next != null; next = waiting.poll()) {
      finished.add(
          new Executor.Report(
              next.assignment().attempt(), new Outcome.Abandoned(false), 0, Traffic.NONE));
    }
  }

  List<Executor.Report> takeReports() {
    List<Executor.Report> reports = new ArrayList<>();
    for (Executor.Report report = finished.poll(); report != null; report = finished.poll()) {
      unreported.remove(report.attempt());
      reports.add(report);
    }
    return reports;
  }

  Set<AttemptId> unreported() {
    return unreported.keySet();
  }

  void cancel(Set<AttemptId> unwanted) {
    unreported.forEach(
        (attempt, cancellation) -> {
          if (unwanted.contains(attempt)) {
            cancellation.cancel();
          }
        });
  }

  void cancelAll() {
    unreported.values().forEach(Cancellation::cancel);
  }
}
