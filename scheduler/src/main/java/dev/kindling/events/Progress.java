package dev.kindling.events;

import static java.util.Objects.requireNonNull;

import dev.kindling.core.JobExecutionStatus;
import dev.kindling.core.JobInfo;
import dev.kindling.core.KindlingEvent;
import dev.kindling.core.StageInfo;
import dev.kindling.protocol.JobId;
import dev.kindling.protocol.StageId;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The state of a driver's running jobs and of its latest ended ones, for the status tracker. Unlike
 * a listener it is always there and never behind, so it keeps only counters. Any thread may use it.
 */
public final class Progress {
  /** How many ended jobs are kept, and how many ended stages. */
  public static final int RETAINED = 1000;

  private record JobSnapshot(int jobId, List<Integer> stages, JobExecutionStatus status)
      implements JobInfo {
    @Override
    public int[] stageIds() {
      return stages.stream().mapToInt(Integer::intValue).toArray();
    }
  }

  private record StageSnapshot(
      int stageId,
      int currentAttemptId,
      long submissionTime,
      String name,
      int numTasks,
      int numActiveTasks,
      int numCompletedTasks,
      int numFailedTasks)
      implements StageInfo {}

  private static final class JobState {
    final Map<String, String> properties;
    final List<Integer> stages = new ArrayList<>(2);
    JobExecutionStatus status = JobExecutionStatus.RUNNING;

    JobState(Map<String, String> properties) {
      this.properties = properties;
    }
  }

  private static final class StageState {
    final long submitted = System.currentTimeMillis();
    final String name;
    final int tasks;
    final BitSet completed = new BitSet();
    int round;
    int active;
    int failed;
    boolean ended;

    StageState(String name, int tasks) {
      this.name = name;
      this.tasks = tasks;
    }
  }

  private final Map<Integer, JobState> jobs = new HashMap<>();
  private final Map<Integer, StageState> stages = new HashMap<>();
  private final Deque<Integer> endedJobs = new ArrayDeque<>();
  private final Deque<Integer> endedStages = new ArrayDeque<>();
  private final Map<String, Integer> attemptsByExecutor = new HashMap<>();

  public synchronized void jobStarted(JobId job, Map<String, String> properties) {
    jobs.put((int) job.value(), new JobState(properties));
  }

  public synchronized void jobEnded(JobId job, boolean succeeded) {
    requireNonNull(jobs.get((int) job.value())).status =
        succeeded ? JobExecutionStatus.SUCCEEDED : JobExecutionStatus.FAILED;
    retire((int) job.value(), endedJobs, jobs);
  }

  /** It comes again for each round of the stage. */
  public synchronized void stageStarted(JobId job, StageId id, int round, String name, int tasks) {
    stages.computeIfAbsent(id.value(), absent -> new StageState(name, tasks)).round = round;
    JobState sponsor = jobs.get((int) job.value());
    if (sponsor != null && !sponsor.stages.contains(id.value())) {
      sponsor.stages.add(id.value());
    }
  }

  public synchronized void stageEnded(StageId id) {
    StageState stage = stages.get(id.value());
    if (stage != null && !stage.ended) {
      stage.ended = true;
      retire(id.value(), endedStages, stages);
    }
  }

  private static void retire(int id, Deque<Integer> ended, Map<Integer, ?> all) {
    ended.add(id);
    if (ended.size() > RETAINED) {
      all.remove(ended.remove());
    }
  }

  public synchronized void taskStarted(StageId id, String executor) {
    attemptsByExecutor.merge(executor, 1, Integer::sum);
    StageState stage = stages.get(id.value());
    if (stage != null) {
      stage.active++;
    }
  }

  public synchronized void taskEnded(
      StageId id, int task, String executor, KindlingEvent.Status status) {
    attemptsByExecutor.computeIfPresent(executor, (name, count) -> count == 1 ? null : count - 1);
    StageState stage = stages.get(id.value());
    if (stage != null) {
      stage.active--;
      if (status == KindlingEvent.Status.SUCCEEDED) {
        stage.completed.set(task);
      } else if (status != KindlingEvent.Status.CANCELLED) {
        stage.failed++;
      }
    }
  }

  /** Ends what schedulers that have been replaced were running. */
  public synchronized void abandonStages() {
    attemptsByExecutor.clear();
    stages.values().forEach(stage -> stage.active = 0);
    Arrays.stream(activeStages()).mapToObj(StageId::new).forEach(this::stageEnded);
  }

  /** Returns the jobs whose local properties pass a test. */
  public synchronized int[] jobs(Predicate<Map<String, String>> test) {
    return ids(jobs, job -> test.test(job.properties));
  }

  public synchronized int[] activeJobs() {
    return ids(jobs, job -> job.status == JobExecutionStatus.RUNNING);
  }

  public synchronized int[] activeStages() {
    return ids(stages, stage -> !stage.ended);
  }

  private static <S> int[] ids(Map<Integer, S> all, Predicate<S> test) {
    return all.entrySet().stream()
        .filter(entry -> test.test(entry.getValue()))
        .mapToInt(Map.Entry::getKey)
        .sorted()
        .toArray();
  }

  public synchronized @Nullable JobInfo job(int id) {
    JobState job = jobs.get(id);
    return job == null ? null : new JobSnapshot(id, List.copyOf(job.stages), job.status);
  }

  public synchronized @Nullable StageInfo stage(int id) {
    StageState stage = stages.get(id);
    if (stage == null) {
      return null;
    }
    // A loss can add tasks to those that the stage began with.
    int completed = stage.completed.cardinality();
    return new StageSnapshot(
        id,
        stage.round,
        stage.submitted,
        stage.name,
        Math.max(stage.tasks, completed),
        stage.active,
        completed,
        stage.failed);
  }

  public synchronized int attemptsOn(String executor) {
    return attemptsByExecutor.getOrDefault(executor, 0);
  }
}
