package dev.kindling.scheduler;

import dev.kindling.protocol.RddId;
import dev.kindling.storage.StoreId;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * Prints the time that the scheduling classes take per task, as a Markdown table. Akka's delivery
 * and serialization are not in it. An argument divides the numbers of tasks, for a quick look.
 */
public final class SchedulerCost {
  private static final int SLOTS = 8;

  private enum Shape {
    ONE_JOB,
    CACHED_ON_A_TENTH,
    MANY_JOBS,
    WORKERS_CRASH
  }

  private SchedulerCost() {}

  public static void main(String[] arguments) {
    int divisor = arguments.length == 0 ? 1 : Integer.parseInt(arguments[0]);
    for (Shape shape : Shape.values()) {
      var unused = microsecondsPerTask(shape, 100, 200_000 / divisor);
    }
    System.out.println("Microseconds per task\n");
    System.out.println(
        "| executors | tasks | one job | cached on a tenth | jobs of 100 tasks | a tenth crash |");
    System.out.println("|--:|--:|--:|--:|--:|--:|");
    for (int executors : new int[] {10, 100, 1000}) {
      for (int tasks : new int[] {10_000 / divisor, 100_000 / divisor, 1_000_000 / divisor}) {
        System.out.printf(Locale.ROOT, "| %,d | %,d |", executors, tasks);
        for (Shape shape : Shape.values()) {
          System.out.printf(Locale.ROOT, " %.1f |", microsecondsPerTask(shape, executors, tasks));
        }
        System.out.println();
      }
    }
  }

  private static double microsecondsPerTask(Shape shape, int executors, int tasks) {
    Simulation world = new Simulation(1, Plans.policy(0));
    world.readsInputs = false;
    world.taskNanos = 200 * Plans.MILLISECOND;
    List<ModelExecutor> all =
        IntStream.range(0, executors).mapToObj(i -> world.addExecutor(SLOTS)).toList();
    List<ModelExecutor> tenth = all.subList(0, executors / 10);
    int count = shape == Shape.MANY_JOBS ? tasks / 100 : 1;
    int half = tasks / count / 2;
    List<Job> jobs = new ArrayList<>();
    if (shape == Shape.CACHED_ON_A_TENTH) {
      RddId rdd = new RddId(0);
      world.registry.persist(rdd);
      for (int task = 0; task < tasks; task++) {
        world.registry.add(
            rdd,
            task,
            new LocationRegistry.Copy(new StoreId(tenth.get(task % tenth.size()).name, 0), 1, 0));
      }
      jobs.add(Plans.job(Plans.cached(Plans.last(0, tasks), rdd)));
    } else {
      for (int id = 0; id < count; id++) {
        jobs.add(Plans.job(Plans.last(id, half, id), Plans.shuffle(id, half)));
      }
    }
    long start = 10 * Plans.MILLISECOND;
    world.after(start, () -> jobs.forEach(world::submit));
    if (shape == Shape.WORKERS_CRASH) {
      world.after(
          start + world.taskNanos / 4 * half / ((long) executors * SLOTS),
          () -> tenth.forEach(ModelExecutor::crash));
    }
    world.run(count, Long.MAX_VALUE);
    if (!world.endings.values().stream().allMatch(JobEvent.Finished.class::isInstance)) {
      throw new IllegalStateException("A job failed: " + world.endings.values());
    }
    return world.busyNanos / 1000.0 / tasks;
  }
}
