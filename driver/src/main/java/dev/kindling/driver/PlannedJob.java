package dev.kindling.driver;

import dev.kindling.executor.Scope;
import dev.kindling.lineage.Dependency;
import dev.kindling.objects.serial.Closures;
import dev.kindling.objects.serial.Serialization;
import dev.kindling.protocol.JobId;
import dev.kindling.scheduler.Job;
import dev.kindling.scheduler.StagePlan;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A job's stages. While it is reachable, nothing that the job might need is freed. */
record PlannedJob(JobId id, PlannedStage last, Map<Dependency.Shuffle, PlannedStage> shuffles) {
  /** Plans every stage behind a job's last, including those whose output probably still exists. */
  static PlannedJob behind(
      JobId id, PlannedStage last, Serialization serialization, boolean withHints) {
    Map<Dependency.Shuffle, PlannedStage> shuffles = new LinkedHashMap<>();
    for (Deque<Dependency.Shuffle> open = new ArrayDeque<>(last.inputs()); !open.isEmpty(); ) {
      Dependency.Shuffle shuffle = open.pop();
      if (!shuffles.containsKey(shuffle)) {
        PlannedStage stage = (PlannedStage) shuffle.plan();
        if (stage == null || !stage.isCurrent()) {
          stage =
              new StageCutter(shuffle.parent(), serialization, withHints)
                  .cut(
                      Scope.of(shuffle.id()),
                      new Closures.Given(shuffle.writer(), shuffle.site()),
                      null,
                      0,
                      stage);
        }
        shuffles.put(shuffle, stage.as(last.code().identity()));
        open.addAll(stage.inputs());
      }
    }
    return new PlannedJob(id, last, shuffles);
  }

  Job toMessage(Map<String, String> properties) {
    List<StagePlan> plans = new ArrayList<>();
    shuffles.values().forEach(stage -> plans.add(stage.plan()));
    return new Job(id, last.plan(), plans, properties);
  }

  List<PlannedStage> stages() {
    List<PlannedStage> all = new ArrayList<>(shuffles.values());
    all.add(last);
    return all;
  }

  /** Leaves each stage with its shuffle, for later jobs. */
  void succeeded() {
    shuffles.forEach(Dependency.Shuffle::keep);
  }
}
