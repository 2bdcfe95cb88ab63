package dev.kindling.executor;

import dev.kindling.lineage.Cancellation;
import dev.kindling.protocol.AttemptId;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * The tasks of one {@link Executor.Launch}. A task thread calls {@link #run}; the actor, all else.
 */
final class TaskBatch {
  private record Waiting(Executor.Assignment assignment, Cancellation cancellation) {}

  private final Node node;
  private final Executor.Launch launch;
  private final long began = System.nanoTime();
  private final Queue<Waiting> waiting = new ConcurrentLinkedQueue<>();
  private final Queue<Executor.Report> finished = new ConcurrentLinkedQueue<>();
  private final Map<AttemptId, Cancellation> unreported = new HashMap<>();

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
    for (Waiting next = waiting.poll(); next != null; next = waiting.poll()) {
      long start = System.nanoTime();
      TrafficMeter meter = new TrafficMeter();
      Outcome outcome =
          new TaskRunner(node, launch, next.assignment(), next.cancellation(), meter).run();
      finished.add(
          new Executor.Report(
              next.assignment().attempt(), outcome, System.nanoTime() - start, meter.total()));
    }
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
