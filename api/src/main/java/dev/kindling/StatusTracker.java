package dev.kindling;

import dev.kindling.core.ExecutorInfo;
import dev.kindling.core.JobInfo;
import dev.kindling.core.StageInfo;
import dev.kindling.driver.JobGroups;
import dev.kindling.events.Progress;
import dev.kindling.executor.Executor;
import dev.kindling.scheduler.LocationRegistry;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Tells how far a context's jobs have come, for a program that polls. It knows all that is running,
 * and the last 1,000 jobs and stages that have ended. Ids come in rising order.
 */
public final class StatusTracker {
  private record ExecutorSnapshot(String host, int port, long cacheSize, int numRunningTasks)
      implements ExecutorInfo {}

  private final LocationRegistry registry;
  private final Progress progress;

  StatusTracker(LocationRegistry registry) {
    this.registry = registry;
    this.progress = registry.events().progress();
  }

  /** Returns a group's jobs, running or ended. With null, returns those that are in no group. */
  public int[] getJobIdsForGroup(@Nullable String jobGroup) {
    return progress.jobs(properties -> Objects.equals(jobGroup, properties.get(JobGroups.GROUP)));
  }

  /** Returns the jobs that have a tag, running or ended. */
  public int[] getJobIdsForTag(String jobTag) {
    return progress.jobs(properties -> JobGroups.tagsOf(properties).contains(jobTag));
  }

  /** Returns the running jobs. */
  public int[] getActiveJobIds() {
    return progress.activeJobs();
  }

  /** Returns the stages that have started and not ended. */
  public int[] getActiveStageIds() {
    return progress.activeStages();
  }

  /** Describes a job, or returns null if it is not known. */
  public @Nullable JobInfo getJobInfo(int jobId) {
    return progress.job(jobId);
  }

  /** Describes a stage, or returns null if it is not known. */
  public @Nullable StageInfo getStageInfo(int stageId) {
    return progress.stage(stageId);
  }

  /** Describes the executors that answer. */
  public ExecutorInfo[] getExecutorInfos() {
    return registry.members().stream()
        .map(member -> describe(member.identity()))
        .toArray(ExecutorInfo[]::new);
  }

  private ExecutorInfo describe(Executor.Identity executor) {
    return new ExecutorSnapshot(
        executor.store().endpoint().host(),
        executor.store().endpoint().port(),
        registry
            .copies()
            .filter(copy -> copy.store().equals(executor.store().id()))
            .mapToLong(LocationRegistry.Copy::memoryBytes)
            .sum(),
        progress.attemptsOn(executor.name()));
  }
}
