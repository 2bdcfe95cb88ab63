package dev.kindling.driver;

import dev.kindling.executor.StageCode;
import dev.kindling.lineage.Dependency;
import dev.kindling.lineage.Identity;
import dev.kindling.lineage.RddVertex;
import dev.kindling.lineage.Splits;
import dev.kindling.objects.serial.Closures;
import dev.kindling.protocol.RddId;
import dev.kindling.scheduler.StagePlan;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A stage, ready to run: the plan for the schedulers and the code for the executors.
 *
 * <p>Once a job that includes it has succeeded, its shuffle keeps it. Later jobs then need not
 * serialize it again, and output that is rebuilt after a loss comes from the closures as they were.
 */
record PlannedStage(
    StagePlan plan,
    StageCode code,
    List<RddVertex<?>> vertices,
    long versions,
    List<Closures.Given> closures,
    List<Dependency.Shuffle> inputs,
    Map<RddId, Splits> splits) {
  /** Returns whether no data set in it has been persisted, unpersisted or checkpointed since. */
  boolean isCurrent() {
    long now = 0;
    for (RddVertex<?> vertex : vertices) {
      now += vertex.version();
    }
    return now == versions;
  }

  /** Returns this stage with its tasks acting as a user. */
  PlannedStage as(@Nullable Identity user) {
    return new PlannedStage(plan, code.as(user), vertices, versions, closures, inputs, splits);
  }

  /** Returns whether it runs these very closures. */
  boolean runs(List<Closures.Given> others) {
    return others.size() == closures.size()
        && IntStream.range(0, others.size())
            .allMatch(i -> others.get(i).closure() == closures.get(i).closure());
  }
}
