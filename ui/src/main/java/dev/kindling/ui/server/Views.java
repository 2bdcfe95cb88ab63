package dev.kindling.ui.server;

import dev.kindling.core.KindlingEvent;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The JSON API's answers. Times are milliseconds since the epoch, and durations milliseconds. */
final class Views {
  private Views() {}

  record Context(String name, String master, String version, long missedEvents) {}

  /** The numbers of tasks leave out stages that were skipped. */
  record JobSummary(
      long id,
      String callSite,
      @Nullable String description,
      @Nullable String group,
      String status,
      double started,
      double duration,
      int stages,
      int skippedStages,
      long tasks,
      Counts attempts) {}

  record Job(
      JobSummary summary,
      List<Stage> stages,
      KindlingEvent.@Nullable Failure failure,
      List<Failure> taskFailures) {}

  record Counts(long running, long succeeded, long failed, long lost, long recomputed) {
    static final Counts NONE = new Counts(0, 0, 0, 0, 0);

    Counts plus(Counts other) {
      return new Counts(
          running + other.running,
          succeeded + other.succeeded,
          failed + other.failed,
          lost + other.lost,
          recomputed + other.recomputed);
    }
  }

  /** It has no id until it starts, and one more each time its lost output is rebuilt. */
  record Stage(
      List<Integer> ids,
      long shuffle,
      List<Long> inputs,
      String callSite,
      String status,
      int partitions,
      long tasks,
      Counts attempts,
      List<Rdd> rdds,
      int omittedRdds,
      Spread runTime,
      Spread records,
      Spread shuffleBytesRead,
      Spread shuffleBytesWritten,
      Spread spilledBytes) {}

  /** A number over the tasks that succeeded. With many tasks, the median is that of a sample. */
  record Spread(double total, double median, double max) {}

  record Rdd(int id, @Nullable String name, String callSite, boolean persisted) {}

  record Task(
      int stage,
      int index,
      int attempt,
      String executor,
      String status,
      boolean recomputed,
      double started,
      double duration,
      long records,
      long shuffleBytesRead,
      long shuffleBytesWritten,
      long spilledBytes) {}

  record Failure(
      double time,
      long job,
      @Nullable Integer stage,
      @Nullable Integer index,
      @Nullable Integer attempt,
      @Nullable String executor,
      String status,
      String message,
      String stackTrace) {}

  record Stored(
      int id,
      @Nullable String name,
      @Nullable String callSite,
      @Nullable String level,
      @Nullable Integer partitions,
      int cachedPartitions,
      long memoryBytes,
      long diskBytes,
      List<String> executors) {}

  record Executor(
      String name,
      String host,
      int slots,
      double added,
      @Nullable Double removed,
      @Nullable String reason,
      Counts attempts,
      double runTime,
      long memoryBytes,
      long diskBytes) {}

  static double millis(Instant time) {
    return time.getEpochSecond() * 1e3 + time.getNano() / 1e6;
  }

  static double millis(Duration duration) {
    return duration.toNanos() / 1e6;
  }

  static String word(KindlingEvent.Status status) {
    return status.name().toLowerCase(Locale.ROOT);
  }

  static Counts count(KindlingEvent.Status status, boolean recomputed) {
    return switch (status) {
      case SUCCEEDED -> new Counts(0, 1, 0, 0, recomputed ? 1 : 0);
      case FAILED -> new Counts(0, 0, 1, 0, 0);
      case LOST -> new Counts(0, 0, 0, 1, 0);
      case CANCELLED -> Counts.NONE;
    };
  }
}
