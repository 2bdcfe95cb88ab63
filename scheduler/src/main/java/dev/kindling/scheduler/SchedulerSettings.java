package dev.kindling.scheduler;

import dev.kindling.executor.Executor;
import dev.kindling.settings.Master;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import java.time.Duration;

/** The settings that the schedulers go by. Times are in nanoseconds. */
public record SchedulerSettings(
    int taskAttempts,
    int taskLosses,
    int stageAttempts,
    long localityWait,
    long workerWait,
    int silentPolls,
    double speculation,
    int setAsideAfter,
    long setAsideFor,
    long batchTime) {
  /** How often executors are polled. */
  public static final Duration POLL_EVERY = Duration.ofMillis(250);

  /**
   * In an embedded engine the executor is never suspected: it pauses only when the scheduler does.
   */
  public static SchedulerSettings of(Settings settings, Master master) {
    int attempts = settings.get(Setting.TASK_ATTEMPTS);
    if (master instanceof Master.Local local) {
      attempts = local.attempts() > 0 ? local.attempts() : Math.max(1, attempts);
    }
    return new SchedulerSettings(
        attempts == 0 ? 4 : attempts,
        settings.get(Setting.TASK_LOSSES),
        settings.get(Setting.STAGE_ATTEMPTS),
        settings.get(Setting.LOCALITY_WAIT).toNanos(),
        master instanceof Master.Local
            ? Long.MAX_VALUE
            : settings.get(Setting.WORKER_WAIT).toNanos(),
        master instanceof Master.Local
            ? Integer.MAX_VALUE
            : (int) Math.max(2, settings.get(Setting.SUSPECT_AFTER).dividedBy(POLL_EVERY)),
        settings.get(Setting.SPECULATION) ? settings.get(Setting.SPECULATION_MULTIPLIER) : 0,
        settings.get(Setting.SET_ASIDE_AFTER),
        settings.get(Setting.SET_ASIDE_FOR).toNanos(),
        Executor.batchTime(master instanceof Master.Local).toNanos());
  }
}
