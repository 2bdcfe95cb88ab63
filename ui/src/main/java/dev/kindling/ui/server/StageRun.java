package dev.kindling.ui.server;

import dev.kindling.core.KindlingEvent;
import dev.kindling.core.TaskMetrics;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What happened under one stage id. Jobs that share the stage share this. */
final class StageRun {
  final int id;
  final long shuffle;
  final Map<Long, KindlingEvent.TaskStarted> running = new LinkedHashMap<>();
  final Deque<Views.Task> ended = new ArrayDeque<>(1);
  final Sample runTime = new Sample();
  final Sample records = new Sample();
  final Sample read = new Sample();
  final Sample written = new Sample();
  final Sample spilled = new Sample();
  KindlingEvent.@Nullable Status status;

  /** How many of the kept jobs show it. */
  int jobs;

  /** The tasks whose output has been made before, under this id or an earlier one. */
  private final BitSet computed;

  private Views.Counts counts = Views.Counts.NONE;
  private long tasks;

  StageRun(KindlingEvent.StageStarted started, BitSet computed) {
    this.id = started.stageId();
    this.shuffle = started.shuffleId();
    this.computed = computed;
  }

  /** A later attempt replaces the tasks that were handed back, and may add some that were lost. */
  void attemptStarted(KindlingEvent.StageStarted started) {
    tasks = Math.max(tasks, counts.succeeded() + started.tasks());
  }

  /** Returns whether the attempt ran at all, and so has a row. */
  boolean taskEnded(KindlingEvent.TaskEnded event) {
    KindlingEvent.TaskInfo task = event.task();
    TaskMetrics metrics = event.metrics();
    boolean again = computed.get(task.index());
    running.remove(task.attemptId());
    counts = counts.plus(Views.count(event.status(), again));
    if (event.status() == KindlingEvent.Status.SUCCEEDED) {
      computed.set(task.index());
      runTime.add(Views.millis(metrics.runTime()));
      records.add((double) metrics.records());
      read.add((double) metrics.shuffleBytesRead());
      written.add((double) metrics.shuffleBytesWritten());
      spilled.add((double) metrics.spilledBytes());
    }
    if (event.status() == KindlingEvent.Status.CANCELLED && metrics.runTime().isZero()) {
      return false;
    }
    Duration took =
        event.status() == KindlingEvent.Status.LOST && metrics.runTime().isZero()
            ? Duration.between(event.started(), event.time())
            : metrics.runTime();
    ended.add(
        new Views.Task(
            id,
            task.index(),
            task.attempt(),
            task.executor(),
            Views.word(event.status()),
            again,
            Views.millis(event.started()),
            Views.millis(took),
            metrics.records(),
            metrics.shuffleBytesRead(),
            metrics.shuffleBytesWritten(),
            metrics.spilledBytes()));
    return true;
  }

  void end(KindlingEvent.Status how) {
    status = how;
    // They are being killed, or their ends were missed.
    running.clear();
  }

  Views.Counts counts() {
    return counts.plus(new Views.Counts(running.size(), 0, 0, 0, 0));
  }

  /** Returns how many tasks have to succeed, counting each time that one is computed again. */
  long tasks() {
    return Math.max(counts.succeeded() + (status == null ? Math.min(1, running.size()) : 0), tasks);
  }

  Stream<Views.Task> rows(Instant now) {
    return Stream.concat(
        ended.stream(),
        running.values().stream()
            .map(
                started ->
                    new Views.Task(
                        id,
                        started.task().index(),
                        started.task().attempt(),
                        started.task().executor(),
                        "running",
                        computed.get(started.task().index()),
                        Views.millis(started.time()),
                        Views.millis(Duration.between(started.time(), now)),
                        0,
                        0,
                        0,
                        0)));
  }
}
