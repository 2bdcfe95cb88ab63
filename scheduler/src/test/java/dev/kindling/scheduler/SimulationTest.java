package dev.kindling.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindling.executor.Scope;
import dev.kindling.protocol.JobId;
import dev.kindling.protocol.RddId;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/**
 * Random jobs through random faults. {@code -Dseed=N} replays one seed and prints each decision;
 * {@code -Dseeds=N} tries more.
 */
class SimulationTest {
  private static final long TROUBLE = 12 * Plans.SECOND;
  private static final int MAPS = 30;

  @Test
  void everySeedDeliversEachPartitionOnceAndLeavesNothing() {
    Long only = Long.getLong("seed");
    if (only != null) {
      play(only, true, true);
      return;
    }
    Set<String> seen = new HashSet<>();
    for (long seed = 0; seed < Long.getLong("seeds", 1000); seed++) {
      seen.addAll(play(seed, true, false).tally.keySet());
    }
    assertThat(seen)
        .contains(
            "crash",
            "pause",
            "restart",
            "store lost",
            "block lost",
            "dropped",
            "handed over",
            "recalled",
            "refused",
            "doubled",
            "late",
            "cancelled",
            "executor written off",
            "InputLost",
            "Failed",
            "Abandoned",
            "read from a cache");
  }

  @Test
  void withoutFaultsEachTaskRunsOnceAndFindsItsInput() {
    for (long seed = 0; seed < 200; seed++) {
      Simulation world = play(seed, false, false);
      assertThat(world.tally.keySet())
          .as("seed %d", seed)
          .isSubsetOf("Stored", "Delivered", "read from a cache");
      assertThat(world.tally.getOrDefault("Stored", 0) + world.tally.get("Delivered"))
          .as("seed %d", seed)
          .isEqualTo(needed(world).stream().mapToInt(StagePlan::tasks).sum());
    }
  }

  @Test
  void aLostBlockCostsOneMapHoweverLateItsReadersReportIt() {
    int rebuilt = 0;
    for (long seed = 0; seed < 200; seed++) {
      Simulation world = shuffleThrough(seed, ModelExecutor::loseBlock);
      int reruns = world.tally.get("Stored") - MAPS;
      assertThat(reruns)
          .as("seed %d", seed)
          .isLessThanOrEqualTo(world.tally.getOrDefault("block removed", 0));
      rebuilt += reruns;
    }
    assertThat(rebuilt).isGreaterThan(100);
  }

  @Test
  void aRollingRestartRunsNothingAgain() {
    for (long seed = 0; seed < 200; seed++) {
      Simulation world = shuffleThrough(seed, ModelExecutor::leave);
      assertThat(world.tally)
          .as("seed %d", seed)
          .containsEntry("Stored", MAPS)
          .containsKey("handed over")
          .doesNotContainKey("InputLost");
    }
  }

  /** Runs one shuffle, while a fault strikes each of three nodes in turn and a new one joins. */
  private static Simulation shuffleThrough(long seed, Consumer<ModelExecutor> fault) {
    Simulation world = new Simulation(seed, policy(0));
    for (int node = 0; node < 3; node++) {
      ModelExecutor victim = world.addExecutor(2);
      world.after(
          node * 2 * Plans.SECOND + world.random.nextLong(Plans.SECOND),
          () -> {
            fault.accept(victim);
            world.addExecutor(2);
          });
    }
    Job job = Plans.job(Plans.last(0, 300, 0), Plans.shuffle(0, MAPS));
    world.submit(job);
    world.run(1, 3600 * Plans.SECOND);
    check(world, job, false, new HashMap<>());
    return world;
  }

  @Test
  void aSeedAlwaysPlaysOutTheSameWay() {
    for (long seed = 0; seed < 20; seed++) {
      Simulation first = play(seed, true, false);
      Simulation second = play(seed, true, false);
      assertThat(List.of(second.now, second.tally, second.results))
          .isEqualTo(List.of(first.now, first.tally, first.results));
    }
  }

  /** The limits are out of reach, since a job that gives up would prove nothing. */
  private static SchedulerSettings policy(double speculation) {
    return new SchedulerSettings(
        1000,
        1000,
        1000,
        300 * Plans.MILLISECOND,
        600 * Plans.SECOND,
        4,
        speculation,
        2,
        5 * Plans.SECOND,
        2 * Plans.MILLISECOND);
  }

  private static Simulation play(long seed, boolean faults, boolean traces) {
    SchedulerSettings policy = policy(faults && seed % 2 == 0 ? 2 : 0);
    Simulation world = new Simulation(seed, policy);
    try {
      SplittableRandom random = world.random;
      for (int i = faults ? random.nextInt(3) : 0; i > 0; i--) {
        world.addDriver(policy);
      }
      for (int i = random.nextInt(1, 6); i > 0; i--) {
        world.addExecutor(random.nextInt(1, 4));
      }
      List<Runnable> endings =
          world.drivers.stream().map(driver -> begin(driver, faults, traces)).toList();
      for (int i = faults ? random.nextInt(12) : 0; i > 0; i--) {
        world.after(random.nextLong(TROUBLE), () -> strike(world));
      }
      endings.forEach(Runnable::run);
      return world;
    } catch (RuntimeException | AssertionError e) {
      throw new AssertionError("Replay this with -Dtest=SimulationTest -Dseed=" + seed, e);
    }
  }

  /** Plans a driver's jobs, and returns the step that runs them to their end and checks them. */
  private static Runnable begin(Simulation world, boolean faults, boolean traces) {
    SplittableRandom random = world.random;
    world.traces = traces;
    world.taskNanos = random.nextInt(3) == 0 ? 100_000 : 400 * Plans.MILLISECOND;
    List<Job> jobs = jobs(world);
    Set<JobId> cancelled = new HashSet<>();
    for (Job job : jobs) {
      long start = random.nextLong(TROUBLE / 2);
      world.after(start, () -> world.submit(job));
      if (faults && random.nextInt(6) == 0) {
        cancelled.add(job.id());
        world.after(start + random.nextLong(3 * Plans.SECOND), () -> world.cancel(job.id()));
      }
    }
    if (faults) {
      world.unreliability = random.nextDouble(0.12);
      world.failureChance = random.nextDouble(0.1);
    }
    return () -> {
      world.run(jobs.size(), 3600 * Plans.SECOND);
      Map<Scope, long[]> expected = new HashMap<>();
      jobs.forEach(job -> check(world, job, cancelled.contains(job.id()), expected));
      assertThat(world.freeShuffles()).isZero();
    };
  }

  private static List<Job> jobs(Simulation world) {
    SplittableRandom random = world.random;
    int mostTasks = world.taskNanos < Plans.MILLISECOND ? 60 : 9;
    StagePlan[] shuffles = new StagePlan[random.nextInt(7)];
    for (int id = 0; id < shuffles.length; id++) {
      shuffles[id] =
          perhapsCached(
              world, Plans.shuffle(id, random.nextInt(mostTasks), inputs(random, id)), id);
    }
    return IntStream.range(0, random.nextInt(1, 6))
        .mapToObj(
            id ->
                Plans.job(
                    perhapsCached(
                        world,
                        Plans.last(
                            id, random.nextInt(1, mostTasks), inputs(random, shuffles.length)),
                        100 + id),
                    shuffles))
        .toList();
  }

  private static int[] inputs(SplittableRandom random, int below) {
    return IntStream.range(0, below)
        .filter(id -> random.nextInt(id == below - 1 ? 1 : 0, 5) >= (id == below - 1 ? 2 : 4))
        .toArray();
  }

  private static StagePlan perhapsCached(Simulation world, StagePlan plan, int rdd) {
    if (plan.tasks() == 0 || world.random.nextInt(3) > 0) {
      return plan;
    }
    world.registry.persist(new RddId(rdd));
    return Plans.cached(plan, new RddId(rdd));
  }

  private static void strike(Simulation world) {
    SplittableRandom random = world.random;
    List<ModelExecutor> living =
        world.executors.values().stream().filter(executor -> !executor.isDead()).toList();
    if (living.isEmpty()) {
      return;
    }
    String name = living.get(random.nextInt(living.size())).name;
    String fault =
        List.of("crash", "leave", "pause", "restart", "store lost", "block lost")
            .get(random.nextInt(6));
    world.note(fault);
    long pause = random.nextLong(5 * Plans.SECOND);
    for (Simulation driver : world.drivers) {
      ModelExecutor victim = driver.executors.get(name);
      switch (fault) {
        case "crash" -> {
          victim.crash();
          world.after(random.nextLong(TROUBLE), () -> driver.gone(name));
        }
        case "leave" -> victim.leave();
        case "pause" -> victim.pause(pause);
        case "restart" -> victim.restart();
        case "store lost" -> victim.loseStore();
        default -> victim.loseBlock();
      }
    }
    if (fault.equals("crash") || fault.equals("leave")) {
      world.after(random.nextLong(TROUBLE), () -> world.addExecutor(random.nextInt(1, 4)));
    }
  }

  private static void check(
      Simulation world, Job job, boolean cancelled, Map<Scope, long[]> expected) {
    List<JobEvent.Result> results = world.results.get(job.id());
    long[] values = values(world, job.last(), expected);
    assertThat(results.stream().map(JobEvent.Result::task).toList()).doesNotHaveDuplicates();
    results.forEach(result -> assertThat(result.pages().handle()).isEqualTo(values[result.task()]));
    if (cancelled && world.endings.get(job.id()) instanceof JobEvent.Failed failed) {
      assertThat(failed.reason()).isEqualTo("cancelled");
      world.note("cancelled");
    } else {
      assertThat(world.endings.get(job.id())).isEqualTo(new JobEvent.Finished(job.id()));
      assertThat(results).hasSize(values.length);
    }
  }

  /** Works out a stage's values from its lineage alone. */
  private static long[] values(Simulation world, StagePlan plan, Map<Scope, long[]> known) {
    if (!known.containsKey(plan.scope())) {
      long[] values = new long[plan.tasks()];
      Arrays.setAll(values, task -> ModelExecutor.start(plan, task));
      for (StagePlan parent : parents(world, plan)) {
        for (long input : values(world, parent, known)) {
          Arrays.setAll(values, task -> ModelExecutor.mix(values[task], input));
        }
      }
      known.put(plan.scope(), values);
    }
    return known.get(plan.scope());
  }

  private static List<StagePlan> parents(Simulation world, StagePlan plan) {
    return plan.regions().stream()
        .flatMap(region -> region.shuffles().stream())
        .map(shuffle -> world.plans.get(Scope.of(shuffle)))
        .toList();
  }

  private static Set<StagePlan> needed(Simulation world) {
    Set<StagePlan> needed = new HashSet<>();
    Deque<StagePlan> open =
        new ArrayDeque<>(
            world.results.keySet().stream().map(job -> world.plans.get(Scope.of(job))).toList());
    while (!open.isEmpty()) {
      StagePlan plan = open.pop();
      if (plan.tasks() > 0 && needed.add(plan)) {
        open.addAll(parents(world, plan));
      }
    }
    return needed;
  }
}
