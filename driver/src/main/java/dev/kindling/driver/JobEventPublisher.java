package dev.kindling.driver;

import dev.kindling.core.KindlingEvent;
import dev.kindling.events.Events;
import dev.kindling.executor.StackTraces;
import dev.kindling.lineage.RddVertex;
import java.time.Instant;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Tells listeners when jobs begin and end. */
final class JobEventPublisher {
  private JobEventPublisher() {}

  static void started(Events events, PlannedJob job, Map<String, String> properties) {
    events.progress().jobStarted(job.id(), properties);
    if (events.isHeard()) {
      events.post(
          new KindlingEvent.JobStarted(
              Instant.now(),
              job.id().value(),
              job.last().plan().site(),
              properties.get(JobGroups.DESCRIPTION),
              properties.get(JobGroups.GROUP),
              job.stages().stream().map(JobEventPublisher::describe).toList()));
    }
  }

  static void ended(Events events, RunningJob job, @Nullable Throwable failure) {
    events.progress().jobEnded(job.planned.id(), failure == null);
    if (events.isHeard()) {
      long id = job.planned.id().value();
      events.post(
          failure == null
              ? new KindlingEvent.JobEnded(Instant.now(), id, KindlingEvent.Status.SUCCEEDED, null)
              : new KindlingEvent.JobEnded(
                  Instant.now(),
                  id,
                  job.wasCancelled() ? KindlingEvent.Status.CANCELLED : KindlingEvent.Status.FAILED,
                  new KindlingEvent.Failure(
                      StackTraces.summary(failure),
                      StackTraces.of(Objects.requireNonNullElse(failure.getCause(), failure)))));
    }
  }

  private static KindlingEvent.StageInfo describe(PlannedStage stage) {
    return new KindlingEvent.StageInfo(
        stage.plan().shuffleNumber(),
        stage.plan().site(),
        stage.plan().tasks(),
        stage.inputs().stream().map(input -> input.id().value()).toList(),
        stage.vertices().stream().map(JobEventPublisher::describe).toList());
  }

  private static KindlingEvent.RDDInfo describe(RddVertex<?> vertex) {
    return new KindlingEvent.RDDInfo(
        vertex.id().value(),
        vertex.name(),
        vertex.site().toString(),
        vertex.partitionCount(),
        vertex.recipe().level());
  }
}
