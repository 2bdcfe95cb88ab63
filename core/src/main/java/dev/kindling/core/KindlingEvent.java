package dev.kindling.core;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Something that happened in a context, as a {@link KindlingListener} hears of it.
 *
 * <p>A job that succeeds ends after its stages. One that fails or is cancelled may end before its
 * stages, and those before their tasks have stopped. A listener that is added while a job runs
 * hears of ends whose beginnings it missed.
 */
public interface KindlingEvent {
  /** Stands for the shuffle of a job's last stage, which writes none. */
  long NO_SHUFFLE = -1;

  /** Returns when it happened, by the driver's clock. */
  Instant time();

  /** How a job, a stage or an attempt at a task ended. */
  enum Status {
    /** It did its work. */
    SUCCEEDED,
    /** It, or something that it waited for, threw or gave up. */
    FAILED,
    /** It was stopped, or was no longer needed. */
    CANCELLED,
    /** An attempt lost its executor or its input. Its task runs again. */
    LOST
  }

  /** Why something did not succeed. The stack trace is empty if nothing was thrown. */
  record Failure(String message, String stackTrace) {}

  /** An RDD, as it was when a job began. */
  record RDDInfo(
      int id, @Nullable String name, String callSite, int partitions, StorageLevel level) {}

  /**
   * A stage that a job may need. If its output exists already, it never starts.
   *
   * @param shuffleId the shuffle that it writes, or {@link KindlingEvent#NO_SHUFFLE}
   * @param inputs the shuffles that it reads
   * @param rdds what it computes, parents first
   */
  record StageInfo(
      long shuffleId, String callSite, int partitions, List<Long> inputs, List<RDDInfo> rdds) {}

  /**
   * One attempt at a task.
   *
   * @param index which of its stage's tasks it is
   * @param attemptId the same as {@link TaskContext#taskAttemptId}
   * @param attempt the same as {@link TaskContext#attemptNumber}
   */
  record TaskInfo(
      long jobId, int stageId, int index, long attemptId, int attempt, String executor) {}

  /** An action has submitted a job. The job's last stage is the last in the list. */
  record JobStarted(
      Instant time,
      long jobId,
      String callSite,
      @Nullable String description,
      @Nullable String group,
      List<StageInfo> stages)
      implements KindlingEvent {}

  /** A job has ended. There is a failure unless it succeeded. */
  record JobEnded(Instant time, long jobId, Status status, @Nullable Failure failure)
      implements KindlingEvent {}

  /**
   * Some of a stage's tasks are ready to run. It comes again, with the next attempt, after a loss.
   * Jobs that need the same shuffle share one stage, which runs on the account of one of them.
   *
   * @param shuffleId the shuffle that it writes, or {@link KindlingEvent#NO_SHUFFLE}
   * @param tasks how many of its partitions this attempt computes
   */
  record StageStarted(
      Instant time,
      long jobId,
      int stageId,
      int attempt,
      long shuffleId,
      String callSite,
      int partitions,
      int tasks)
      implements KindlingEvent {}

  /** A stage has ended. If its output is lost later, a stage with a new id rebuilds it. */
  record StageEnded(Instant time, long jobId, int stageId, Status status)
      implements KindlingEvent {}

  /** An attempt has been sent to an executor. */
  record TaskStarted(Instant time, TaskInfo task) implements KindlingEvent {}

  /**
   * An attempt has ended. One that was moved to another slot before its turn came is cancelled,
   * with a run time of zero.
   *
   * @param started when its turn came, which is after {@link TaskStarted} if it was sent in a batch
   * @param failure the reason, if it failed or was lost
   */
  record TaskEnded(
      Instant time,
      TaskInfo task,
      Status status,
      Instant started,
      TaskMetrics metrics,
      @Nullable Failure failure)
      implements KindlingEvent {}

  /** An executor holds a persisted partition, or has moved it to disk. */
  record BlockStored(
      Instant time, int rddId, int partition, String executor, long memoryBytes, long diskBytes)
      implements KindlingEvent {}

  /** A copy of a persisted partition was evicted, unpersisted or lost. */
  record BlockRemoved(Instant time, int rddId, int partition, String executor)
      implements KindlingEvent {}

  /** An executor has joined, or answers again. */
  record ExecutorAdded(Instant time, String executor, String host, int slots)
      implements KindlingEvent {}

  /** An executor has left, or has stopped answering. */
  record ExecutorRemoved(Instant time, String executor, String reason) implements KindlingEvent {}

  /** This listener was so far behind that it missed events. */
  record EventsDropped(Instant time, long count) implements KindlingEvent {}

  /** The context has closed. It is the last event. */
  record ContextClosed(Instant time) implements KindlingEvent {}
}
