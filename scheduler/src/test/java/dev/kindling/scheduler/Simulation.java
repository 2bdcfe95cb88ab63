package dev.kindling.scheduler;

import dev.kindling.executor.Executor;
import dev.kindling.executor.Scope;
import dev.kindling.protocol.JobId;
import dev.kindling.shuffle.MapOutputTracker;
import dev.kindling.shuffle.MapOutputs;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * A driver's real scheduling classes on a virtual clock, wired as their actors wire them. Messages
 * within the driver are delayed, but arrive once and in order. All chance comes from the seed.
 */
final class Simulation {
  private record Due(long time, long order, Runnable step) {}

  private enum Link {
    TO_GRAPH,
    TO_DISPATCHER,
    TO_TRACKER,
    FROM_TRACKER
  }

  final SplittableRandom random;
  final LocationRegistry registry = new LocationRegistry();
  final Map<String, ModelExecutor> executors = new LinkedHashMap<>();
  final Map<Scope, StagePlan> plans = new HashMap<>();
  final Map<JobId, List<JobEvent.Result>> results = new LinkedHashMap<>();
  final Map<JobId, JobEvent> endings = new LinkedHashMap<>();

  /** How often each kind of thing has happened. */
  final Map<String, Integer> tally = new TreeMap<>();

  /** The chance of each of these for an executor's message: dropped, doubled, late. */
  double unreliability;

  double failureChance;
  long taskNanos = 300 * Plans.MILLISECOND;
  boolean readsInputs = true;
  boolean traces;
  long now;

  /** The real time that the scheduling classes have taken. */
  long busyNanos;

  private final StageGraph graph;
  private final Dispatcher dispatcher;
  private final MapOutputs outputs = new MapOutputs(registry.locations());
  private final Queue<Due> agenda;

  /** The drivers that share this one's nodes and clock, itself included. */
  final List<Simulation> drivers;

  private final Map<Link, Long> lastArrival = new EnumMap<>(Link.class);
  private final Set<String> known = new HashSet<>();
  private final AtomicLong scheduled;
  private int withinDriver;

  Simulation(long seed, SchedulerSettings policy) {
    this(
        new SplittableRandom(seed),
        policy,
        new PriorityQueue<>(Comparator.comparingLong(Due::time).thenComparingLong(Due::order)),
        new AtomicLong(),
        new ArrayList<>());
  }

  /** Adds a driver, before any executor is added. */
  Simulation addDriver(SchedulerSettings policy) {
    return new Simulation(random, policy, agenda, scheduled, drivers);
  }

  private Simulation(
      SplittableRandom random,
      SchedulerSettings policy,
      Queue<Due> agenda,
      AtomicLong scheduled,
      List<Simulation> drivers) {
    this.random = random;
    this.agenda = agenda;
    this.scheduled = scheduled;
    this.drivers = drivers;
    drivers.add(this);
    graph = new StageGraph(policy, registry);
    dispatcher = new Dispatcher(policy, registry, Site.NONE);
    tick();
  }

  private void tick() {
    onDispatcher(() -> dispatcher.tick(now));
    after(SchedulerSettings.POLL_EVERY.toNanos(), this::tick);
  }

  void after(long delay, Runnable step) {
    agenda.add(new Due(now + delay, scheduled.getAndIncrement(), step));
  }

  void note(String what) {
    tally.merge(what, 1, Integer::sum);
  }

  /** Adds a node, for every driver. */
  ModelExecutor addExecutor(int slots) {
    ModelSlots shared = new ModelSlots(slots);
    return drivers.stream()
        .map(driver -> driver.addExecutor(shared))
        .toList()
        .get(drivers.indexOf(this));
  }

  private ModelExecutor addExecutor(ModelSlots slots) {
    String name = (char) ('a' + executors.size() % 3) + String.valueOf(executors.size());
    ModelExecutor executor = new ModelExecutor(this, name, slots);
    executors.put(name, executor);
    known.add(name);
    onDispatcher(() -> dispatcher.found(name, now));
    return executor;
  }

  void toTracker(MapOutputTracker.Update update) {
    send(Link.TO_TRACKER, () -> outputs.update(update));
  }

  void gone(String executor) {
    onDispatcher(() -> dispatcher.gone(executor, now));
    known.remove(executor);
  }

  void submit(Job job) {
    plans.put(job.last().scope(), job.last());
    job.shuffles().forEach(plan -> plans.put(plan.scope(), plan));
    results.put(job.id(), new ArrayList<>());
    onGraph(() -> graph.submit(job));
  }

  void cancel(JobId job) {
    onGraph(() -> graph.cancel(job, "cancelled"));
  }

  void fromExecutor(Executor.Event event) {
    overNetwork(() -> onDispatcher(() -> dispatcher.heard(event, now)));
  }

  /** Runs until that many jobs have ended and nothing is left of them. */
  void run(int jobs, long deadline) {
    while (endings.size() < jobs || !isClean()) {
      Due due = agenda.remove();
      for (Simulation driver : drivers) {
        driver.now = due.time();
      }
      if (now > deadline) {
        throw new AssertionError(
            "Stuck with "
                + endings.size()
                + " of "
                + jobs
                + " jobs ended; graph empty: "
                + graph.isEmpty()
                + ", dispatcher empty: "
                + dispatcher.isEmpty());
      }
      due.step().run();
    }
  }

  private boolean isClean() {
    return withinDriver == 0
        && graph.isEmpty()
        && dispatcher.isEmpty()
        && registry.isIdle()
        && executors.values().stream().allMatch(ModelExecutor::isIdle);
  }

  /** Frees every shuffle, and returns how many entries are still on record. */
  int freeShuffles() {
    plans.values().stream()
        .filter(StagePlan::writesShuffle)
        .forEach(plan -> outputs.update(new MapOutputTracker.Remove(plan.output().id())));
    return outputs.size() + registry.locations().size();
  }

  private <T> T timed(Supplier<T> call) {
    long start = System.nanoTime();
    T result = call.get();
    busyNanos += System.nanoTime() - start;
    return result;
  }

  private void onGraph(Supplier<List<StageGraph.Effect>> call) {
    for (StageGraph.Effect effect : timed(call)) {
      trace(effect);
      if (effect instanceof StageGraph.Survey survey) {
        send(
            Link.TO_TRACKER,
            () -> {
              MapOutputTracker.Findings findings = timed(() -> outputs.survey(survey.question()));
              send(Link.FROM_TRACKER, () -> onGraph(() -> graph.surveyed(findings)));
            });
      } else if (effect instanceof StageGraph.ToTracker message) {
        send(
            Link.TO_TRACKER,
            () ->
                timed(
                    () -> {
                      outputs.update(message.update());
                      return message;
                    }));
      } else if (effect instanceof StageGraph.ToTasks message) {
        send(
            Link.TO_DISPATCHER, () -> onDispatcher(() -> dispatcher.ordered(message.order(), now)));
      } else if (effect instanceof StageGraph.ToJob message) {
        deliver(message.event());
      }
    }
  }

  private void deliver(JobEvent event) {
    if (endings.containsKey(event.job())) {
      throw new AssertionError(event + " came after its job's end");
    }
    if (event instanceof JobEvent.Results more) {
      results.get(event.job()).addAll(more.results());
    } else {
      endings.put(event.job(), event);
    }
  }

  private void onDispatcher(Supplier<List<Dispatcher.Effect>> call) {
    for (Dispatcher.Effect effect : timed(call)) {
      trace(effect);
      if (effect instanceof Dispatcher.Tell tell) {
        send(Link.TO_GRAPH, () -> onGraph(() -> graph.reported(tell.report())));
      } else if (effect instanceof Dispatcher.Launch launch) {
        toExecutor(launch.executor(), executor -> executor.launch(launch));
      } else if (effect instanceof Dispatcher.Poll poll) {
        toExecutor(poll.executor(), executor -> executor.poll(poll.number()));
      } else if (effect instanceof Dispatcher.Kill kill) {
        toExecutor(kill.executor(), executor -> executor.kill(kill.attempts()));
      } else if (effect instanceof Dispatcher.Recall recall) {
        toExecutor(recall.executor(), executor -> executor.recall(recall.launches()));
      } else if (effect instanceof Dispatcher.Probe probe) {
        if (executors.get(probe.executor()).isDead() && random.nextDouble() >= 4 * unreliability) {
          note("refused");
          after(
              Plans.MILLISECOND, () -> onDispatcher(() -> dispatcher.died(probe.executor(), now)));
        }
      } else if (effect instanceof Dispatcher.Left) {
        note("executor written off");
      }
    }
  }

  private void toExecutor(String name, Consumer<ModelExecutor> message) {
    if (!known.contains(name)) {
      throw new AssertionError("A message for " + name + ", which is gone");
    }
    ModelExecutor executor = executors.get(name);
    overNetwork(() -> executor.whenAwake(() -> message.accept(executor)));
  }

  private void send(Link link, Runnable arrival) {
    long delay =
        random.nextDouble() < unreliability
            ? random.nextLong(Plans.SECOND)
            : random.nextLong(100_000);
    withinDriver++;
    after(
        lastArrival.merge(link, now + delay, Math::max) - now,
        () -> {
          withinDriver--;
          arrival.run();
        });
  }

  private void overNetwork(Runnable arrival) {
    double luck = random.nextDouble();
    if (luck < unreliability) {
      note("dropped");
    } else if (luck < 2 * unreliability) {
      note("doubled");
      after(Plans.MILLISECOND, arrival);
      after(random.nextLong(2 * Plans.SECOND), arrival);
    } else if (luck < 3 * unreliability) {
      note("late");
      after(random.nextLong(5 * Plans.SECOND), arrival);
    } else {
      after(Plans.MILLISECOND, arrival);
    }
  }

  private void trace(Object effect) {
    if (traces && !(effect instanceof Dispatcher.Poll)) {
      System.out.println(now / Plans.MILLISECOND + " ms: " + effect);
    }
  }
}
