package dev.kindling.scheduler;

import dev.kindling.core.KindlingEvent;
import dev.kindling.core.TaskMetrics;
import dev.kindling.events.Events;
import dev.kindling.executor.Executor;
import dev.kindling.executor.Outcome;
import dev.kindling.executor.Traffic;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Tells listeners when attempts begin and end. Without a listener it only counts them. */
final class TaskEventPublisher {
  private final Events events;

  TaskEventPublisher(Events events) {
    this.events = events;
  }

  void started(Attempt attempt) {
    events.progress().taskStarted(attempt.set.stage.id(), attempt.executor.name);
    if (events.isHeard()) {
      events.post(new KindlingEvent.TaskStarted(Instant.now(), describe(attempt)));
    }
  }

  void reported(Attempt attempt, Executor.Report report, long now) {
    KindlingEvent.Status status = KindlingEvent.Status.SUCCEEDED;
    KindlingEvent.Failure failure = null;
    if (attempt.killed || report.outcome() instanceof Outcome.Abandoned) {
      status = KindlingEvent.Status.CANCELLED;
    } else if (report.outcome() instanceof Outcome.Failed failed) {
      status = KindlingEvent.Status.FAILED;
      failure = new KindlingEvent.Failure(failed.summary(), failed.trace());
    } else if (report.outcome() instanceof Outcome.InputLost lost) {
      status = KindlingEvent.Status.LOST;
      failure = new KindlingEvent.Failure("Its input is gone: " + lost.loss().reason(), "");
    }
    ended(attempt, status, report.nanos(), report.traffic(), failure, now);
    attempt.slot.worked += report.nanos();
  }

  void lost(Attempt attempt, String reason, long now) {
    if (attempt.killed) {
      ended(attempt, KindlingEvent.Status.CANCELLED, 0, Traffic.NONE, null, now);
    } else {
      ended(
          attempt,
          KindlingEvent.Status.LOST,
          0,
          Traffic.NONE,
          new KindlingEvent.Failure(
              "The executor " + attempt.executor.name + " " + reason + ".", ""),
          now);
    }
  }

  private void ended(
      Attempt attempt,
      KindlingEvent.Status status,
      long nanos,
      Traffic traffic,
      KindlingEvent.@Nullable Failure failure,
      long now) {
    events
        .progress()
        .taskEnded(attempt.set.stage.id(), attempt.task, attempt.executor.name, status);
    if (!events.isHeard()) {
      return;
    }
    Instant time = Instant.now();
    events.post(
        new KindlingEvent.TaskEnded(
            time,
            describe(attempt),
            status,
            time.minusNanos(Math.max(nanos, now - attempt.slot.since - attempt.slot.worked)),
            new TaskMetrics(
                Duration.ofNanos(nanos),
                traffic.records(),
                traffic.read(),
                traffic.written(),
                traffic.spilled(),
                traffic.result()),
            failure));
  }

  private static KindlingEvent.TaskInfo describe(Attempt attempt) {
    return new KindlingEvent.TaskInfo(
        attempt.set.account.job.value(),
        attempt.set.stage.id().value(),
        attempt.task,
        attempt.id.value(),
        attempt.number,
        attempt.executor.name);
  }
}
