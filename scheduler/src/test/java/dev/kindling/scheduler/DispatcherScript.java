package dev.kindling.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindling.executor.Executor;
import dev.kindling.executor.Outcome;
import dev.kindling.executor.Scope;
import dev.kindling.executor.Traffic;
import dev.kindling.protocol.AttemptId;
import dev.kindling.protocol.JobId;
import dev.kindling.protocol.Payload;
import dev.kindling.protocol.ShuffleId;
import dev.kindling.protocol.StageId;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** Plays a {@link Dispatcher}'s executors by hand, and remembers what it was told to do. */
final class DispatcherScript {
  static final Outcome SUCCESS = new Outcome.Delivered(Payload.NONE);
  static final Outcome FAILURE = new Outcome.Failed("boom", "", Payload.NONE, false);

  record Running(
      String executor, int stage, int task, int attemptNumber, AttemptId id, long since) {
    @Override
    public String toString() {
      return stage + "." + task + "@" + executor;
    }
  }

  final LocationRegistry registry = new LocationRegistry();
  final Dispatcher dispatcher;
  final List<Running> running = new ArrayList<>();
  final List<AttemptId> killed = new ArrayList<>();
  final List<Dispatcher.Effect> effects = new ArrayList<>();
  final Set<String> silent = new HashSet<>();
  long now;

  private final Map<String, Executor.Identity> executors = new LinkedHashMap<>();
  private final Set<StageId> stages = new LinkedHashSet<>();

  DispatcherScript(double speculation) {
    dispatcher = new Dispatcher(Plans.policy(speculation), registry, Site.NONE);
  }

  void join(int slots, String... names) {
    for (String name : names) {
      executors.put(name, new Executor.Identity(name, 1, slots, Plans.store(name, 0)));
      perform(dispatcher.found(name, now));
    }
  }

  void joinRack(String rack, String... names) {
    for (String name : names) {
      become(new Executor.Identity(name, 1, 1, Plans.store(name, 0), rack, 0));
      perform(dispatcher.found(name, now));
    }
  }

  Executor.Identity identity(String name) {
    return executors.get(name);
  }

  /** Changes what an executor says it is, from its next message on. */
  void become(Executor.Identity identity) {
    executors.put(identity.name(), identity);
  }

  void gone(String name) {
    running.removeIf(attempt -> attempt.executor().equals(name));
    perform(dispatcher.gone(name, now));
  }

  /** Runs a stage that writes a shuffle. */
  void run(int job, int stage, int tasks, TaskScheduler.Preference... preferences) {
    stages.add(new StageId(stage));
    order(
        new TaskScheduler.Run(
            new JobId(job),
            new Executor.Stage(new StageId(stage), 0, Scope.of(new ShuffleId(stage)), Map.of()),
            tasks,
            IntStream.range(0, tasks).toArray(),
            List.of(preferences)));
  }

  void order(TaskScheduler.Order order) {
    perform(dispatcher.ordered(order, now));
  }

  /** Returns the running attempts as "stage.task@executor". */
  List<String> placed() {
    return running.stream().map(Running::toString).toList();
  }

  Running find(String placed) {
    assertThat(placed()).contains(placed);
    return running.get(placed().indexOf(placed));
  }

  void end(String placed, Outcome outcome) {
    end(find(placed), outcome);
  }

  void end(Running attempt, Outcome outcome) {
    running.remove(attempt);
    perform(
        dispatcher.heard(
            new Executor.Ended(
                identity(attempt.executor()),
                List.of(
                    new Executor.Report(
                        attempt.id(), outcome, now - attempt.since(), Traffic.NONE))),
            now));
  }

  /** Lets that many poll intervals pass. */
  void ticks(int count) {
    for (int i = 0; i < count; i++) {
      now += SchedulerSettings.POLL_EVERY.toNanos();
      perform(dispatcher.tick(now));
    }
  }

  <T> List<T> told(Class<T> type) {
    return effects.stream()
        .map(effect -> effect instanceof Dispatcher.Tell tell ? (Object) tell.report() : effect)
        .filter(type::isInstance)
        .map(type::cast)
        .toList();
  }

  List<Integer> succeeded() {
    return told(DAGScheduler.Progress.class).stream()
        .flatMap(progress -> progress.succeeded().stream())
        .map(DAGScheduler.Success::task)
        .toList();
  }

  /** Closes every stage, and lets the killed attempts stop. */
  void windUp() {
    stages.forEach(stage -> order(new TaskScheduler.Close(stage)));
    silent.clear();
    running.clear();
    ticks(1);
  }

  void perform(List<Dispatcher.Effect> more) {
    effects.addAll(more);
    for (Dispatcher.Effect effect : more) {
      if (effect instanceof Dispatcher.Launch launch) {
        launch
            .tasks()
            .forEach(
                task ->
                    running.add(
                        new Running(
                            launch.executor(),
                            launch.stage().id().value(),
                            task.task(),
                            task.attemptNumber(),
                            task.attempt(),
                            now)));
      } else if (effect instanceof Dispatcher.Kill kill) {
        killed.addAll(kill.attempts());
      } else if (effect instanceof Dispatcher.Poll poll && !silent.contains(poll.executor())) {
        perform(
            dispatcher.heard(
                new Executor.Status(
                    identity(poll.executor()),
                    poll.number(),
                    running.stream()
                        .filter(attempt -> attempt.executor().equals(poll.executor()))
                        .map(Running::id)
                        .toList()),
                now));
      }
    }
  }
}
