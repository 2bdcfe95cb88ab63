package dev.kindling.scheduler;

import dev.kindling.protocol.JobId;
import dev.kindling.protocol.Message;
import dev.kindling.protocol.Payload;
import java.util.List;

/** What the {@link DAGScheduler} tells whoever submitted a job. Nothing follows a job's end. */
public sealed interface JobEvent extends Message {
  JobId job();

  /** Each task's result is reported once. */
  record Results(JobId job, List<Result> results) implements JobEvent {}

  record Finished(JobId job) implements JobEvent {}

  record Failed(JobId job, String reason, Payload cause) implements JobEvent {}

  record Result(int task, Payload pages) {}
}
