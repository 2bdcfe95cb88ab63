package dev.kindling.scheduler;

import static java.util.Objects.requireNonNull;

import dev.kindling.executor.Executor;
import dev.kindling.executor.MessageSizes;
import dev.kindling.executor.Outcome;
import dev.kindling.executor.Scope;
import dev.kindling.protocol.AttemptId;
import dev.kindling.protocol.Payload;
import dev.kindling.settings.Setting;
import dev.kindling.shuffle.fetch.FetchFailure;
import dev.kindling.util.Text;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** The attempts that are running, and what follows from each way one can end. */
final class Attempts {
  /** What is to be told of one stage after one event. */
  private static final class News {
    final List<DAGScheduler.Success> succeeded = new ArrayList<>();
    final BitSet handedBack = new BitSet(0);
    final List<FetchFailure.Loss> losses = new ArrayList<>();
  }

  private final SchedulerSettings policy;
  private final ExecutorPool executors;
  private final FairShares shares;
  private final TaskEventPublisher listeners;
  private final Consumer<Dispatcher.Effect> effects;

  /** The nodes on which a slot is kept, oldest first. */
  private final Deque<ExecutorState> kept = new ArrayDeque<>();

  private final AtomicLong made;

  Attempts(
      SchedulerSettings policy,
      ExecutorPool executors,
      FairShares shares,
      LocationRegistry registry,
      Consumer<Dispatcher.Effect> effects) {
    this.shares = shares;
    this.listeners = new TaskEventPublisher(registry.events());
    this.made = registry.attemptsMade;
    this.policy = policy;
    this.executors = executors;
    this.effects = effects;
  }

  void launch(TaskSet set, ExecutorState executor, List<Integer> tasks, long poll, long now) {
    Attempt.Slot slot = new Attempt.Slot(now, tasks.size());
    List<Executor.Assignment> assignments = new ArrayList<>(tasks.size());
    for (int task : tasks) {
      Attempt attempt =
          new Attempt(new AttemptId(made.getAndIncrement()), set, task, executor, slot, poll);
      executor.attempts.put(attempt.id, attempt);
      attempt.number = set.launched(attempt);
      assignments.add(new Executor.Assignment(attempt.id, task, attempt.number));
      listeners.started(attempt);
    }
    shares.tookSlot(set.account);
    executors.occupy(executor, 1);
    effects.accept(
        new Dispatcher.Launch(
            executor.name,
            requireNonNull(executor.identity).incarnation(),
            set.stage,
            assignments));
  }

  /**
   * Takes an executor's reports. If they end a stage while others compete, a slot is kept until the
   * next stage has been submitted, so that a small job does not queue again at every shuffle.
   */
  void reported(
      ExecutorState executor, List<Executor.Report> reports, long now, boolean contended) {
    Map<TaskSet, News> publisher = new LinkedHashMap<>(2);
    for (Executor.Report report : reports) {
      Attempt attempt = executor.attempts.get(report.attempt());
      if (attempt == null) {
        continue;
      }
      listeners.reported(attempt, report, now);
      if (end(attempt, now)) {
        settle(attempt, report, publisher.computeIfAbsent(attempt.set, set -> new News()), now);
      }
    }
    publisher.forEach(
        (set, told) -> {
          if (!set.closed && !(told.succeeded.isEmpty() && told.losses.isEmpty())) {
            boolean keep =
                contended
                    && set.isDrained()
                    && told.losses.isEmpty()
                    && set.stage.scope().kind() == Scope.Kind.SHUFFLE;
            if (keep) {
              kept.add(executor);
              executors.occupy(executor, 1);
            }
            effects.accept(
                new Dispatcher.Tell(
                    new DAGScheduler.Progress(
                        set.stage.id(),
                        told.succeeded,
                        BitSets.toArray(told.handedBack),
                        told.losses,
                        keep)));
          }
        });
  }

  void resume(int slots) {
    for (int i = 0; i < slots; i++) {
      executors.occupy(kept.remove(), -1);
    }
  }

  /** Takes an attempt off the books, and returns whether its stage still cares how it ended. */
  private boolean end(Attempt attempt, long now) {
    attempt.executor.attempts.remove(attempt.id);
    attempt.set.ended(attempt);
    if (--attempt.slot.attempts == 0) {
      executors.occupy(attempt.executor, -1);
      shares.freedSlot(attempt.set.account, attempt.slot.since, now);
    }
    return !attempt.killed;
  }

  private void settle(Attempt attempt, Executor.Report report, News publisher, long now) {
    TaskSet set = attempt.set;
    if (report.outcome() instanceof Outcome.Failed failure) {
      int failures = set.failed(attempt);
      if (failure.hopeless() || failures >= policy.taskAttempts()) {
        abort(
            set,
            "Task "
                + attempt.task
                + (failures == 1
                    ? ""
                    : ", in attempt " + failures + " of " + policy.taskAttempts() + ",")
                + " gave this error: "
                + failure.summary(),
            failure.cause());
      } else {
        retry(attempt);
      }
    } else if (report.outcome() instanceof Outcome.InputLost lost) {
      // The tasks that have not started would only meet the same loss.
      publisher.losses.add(lost.loss());
      IntStream.concat(set.pending.takeAll().stream(), IntStream.of(attempt.task))
          .filter(task -> !set.running.containsKey(task))
          .forEach(publisher.handedBack::set);
    } else if (report.outcome() instanceof Outcome.Abandoned abandoned) {
      if (!abandoned.started()) {
        set.neverStarted(attempt);
      }
      retry(attempt);
    } else {
      publisher.succeeded.add(new DAGScheduler.Success(attempt.task, report.outcome()));
      List<ExecutorState> failedOn = set.succeeded(attempt.task, report.nanos());
      if (!failedOn.isEmpty()) {
        failedOn.stream()
            .distinct()
            .filter(other -> other != attempt.executor)
            .forEach(other -> strike(other, now));
      }
      kill(set.running.getOrDefault(attempt.task, List.of()));
    }
  }

  private void retry(Attempt attempt) {
    if (!attempt.set.running.containsKey(attempt.task)) {
      attempt.set.pending.retry(attempt.task);
      shares.wake(attempt.set);
    }
  }

  /** A failure counts against a node only once another has shown that the task is sound. */
  private void strike(ExecutorState executor, long now) {
    if (now - executor.lastStrike > policy.setAsideFor()) {
      executor.strikes = 0;
    }
    executor.lastStrike = now;
    if (++executor.strikes >= policy.setAsideAfter()) {
      executor.strikes = 0;
      executor.setAsideSince = now;
      executors.change(executor, () -> executor.setAside = true);
    }
  }

  /** Compares the books with what an executor says it holds. */
  void reconcile(ExecutorState executor, Executor.Status status, long now) {
    Set<AttemptId> held = new HashSet<>(status.held());
    for (Attempt attempt : List.copyOf(executor.attempts.values())) {
      if (attempt.poll < status.poll() && !held.contains(attempt.id)) {
        listeners.lost(attempt, "never got the task, or its report went astray", now);
        if (end(attempt, now)) {
          retry(attempt);
        }
      }
    }
    held.removeIf(id -> executor.attempts.containsKey(id) && !executor.attempts.get(id).killed);
    kill(executor.name, List.copyOf(held));
  }

  /** Writes off a node's attempts, and returns those whose tasks were charged with the loss. */
  List<Attempt> loseAll(ExecutorState executor, String reason, long now) {
    List<Attempt> charged = new ArrayList<>();
    for (Attempt attempt : List.copyOf(executor.attempts.values())) {
      listeners.lost(attempt, reason, now);
      if (end(attempt, now)) {
        charged.add(attempt);
        if (attempt.set.lost(attempt.task) < policy.taskLosses()) {
          retry(attempt);
        } else {
          abort(
              attempt.set,
              "Task "
                  + attempt.task
                  + " was lost with its executor "
                  + Text.count(policy.taskLosses(), "time")
                  + " ("
                  + Setting.TASK_LOSSES
                  + "), last when "
                  + executor.name
                  + " "
                  + reason
                  + ". It may be ending its node's JVM or using up its memory.",
              Payload.NONE);
        }
      }
    }
    return charged;
  }

  /** Takes back the losses charged when a node fell silent, now that it turns out to be alive. */
  void forgive(ExecutorState executor) {
    executor.writtenOff.forEach(attempt -> attempt.set.paused(attempt.task));
  }

  void abort(TaskSet set, String reason, Payload cause) {
    close(set);
    effects.accept(
        new Dispatcher.Tell(new DAGScheduler.StageFailed(set.stage.id(), reason, cause)));
  }

  void close(TaskSet set) {
    set.closed = true;
    set.pending.takeAll();
    List<Attempt> running = new ArrayList<>();
    set.running.values().forEach(running::addAll);
    kill(running);
  }

  private void kill(List<Attempt> unwanted) {
    if (unwanted.isEmpty()) {
      return;
    }
    Map<String, List<AttemptId>> byExecutor = new LinkedHashMap<>();
    for (Attempt attempt : List.copyOf(unwanted)) {
      attempt.killed = true;
      attempt.set.ended(attempt);
      byExecutor.computeIfAbsent(attempt.executor.name, name -> new ArrayList<>()).add(attempt.id);
    }
    byExecutor.forEach(this::kill);
  }

  private void kill(String executor, List<AttemptId> unwanted) {
    MessageSizes.ofAttempts(unwanted)
        .forEach(some -> effects.accept(new Dispatcher.Kill(executor, some)));
  }
}
