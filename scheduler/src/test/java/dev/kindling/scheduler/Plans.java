package dev.kindling.scheduler;

import dev.kindling.executor.Scope;
import dev.kindling.protocol.Endpoint;
import dev.kindling.protocol.JobId;
import dev.kindling.protocol.RddId;
import dev.kindling.protocol.ShuffleId;
import dev.kindling.storage.StoreAddress;
import dev.kindling.storage.StoreId;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Stages that cannot run, for scripts and simulations. */
final class Plans {
  static final long MILLISECOND = 1_000_000;
  static final long SECOND = 1000 * MILLISECOND;

  private Plans() {}

  /** Three attempts, losses and rounds; a locality wait of a second; three silent polls. */
  static SchedulerSettings policy(double speculation) {
    return new SchedulerSettings(
        3, 3, 3, SECOND, 60 * SECOND, 3, speculation, 2, 30 * SECOND, 2 * MILLISECOND);
  }

  static StagePlan shuffle(int id, int tasks, int... inputs) {
    return plan(Scope.of(new ShuffleId(id)), tasks, inputs);
  }

  static StagePlan last(int job, int tasks, int... inputs) {
    return plan(Scope.of(new JobId(job)), tasks, inputs);
  }

  private static StagePlan plan(Scope scope, int tasks, int[] inputs) {
    return new StagePlan(
        scope,
        tasks,
        scope.kind() + " " + scope.id(),
        List.of(
            new StagePlan.Region(
                null, 0, Arrays.stream(inputs).mapToObj(ShuffleId::new).toList(), List.of())),
        List.of());
  }

  /** Puts a persisted data set between a stage's end and its inputs. */
  static StagePlan cached(StagePlan plan, RddId rdd) {
    return new StagePlan(
        plan.scope(),
        plan.tasks(),
        plan.site(),
        List.of(
            new StagePlan.Region(null, 0, List.of(), List.of(1)),
            new StagePlan.Region(rdd, plan.tasks(), plan.regions().get(0).shuffles(), List.of())),
        IntStream.range(0, plan.tasks())
            .mapToObj(
                task ->
                    new StagePlan.Hint(
                        task, List.of(new StagePlan.CachedPart(rdd, task)), List.of()))
            .toList());
  }

  static Job job(StagePlan last, StagePlan... shuffles) {
    return new Job(new JobId(last.scope().id()), last, List.of(shuffles), Map.of());
  }

  /** The executors a1 and a2 are on the host a. */
  static StoreAddress store(String executor, int incarnation) {
    return new StoreAddress(
        new StoreId(executor, incarnation), new Endpoint(executor.substring(0, 1), 1));
  }
}
