package dev.kindling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindling.core.JobExecutionStatus;
import dev.kindling.core.JobInfo;
import dev.kindling.core.LongAccumulator;
import dev.kindling.core.TaskContext;
import dev.kindling.events.Progress;
import dev.kindling.protocol.JobId;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Tags, local properties and the tracker: how a program labels its jobs and follows them. */
class StatusTrackerTest {
  private static KindlingContext sc;

  @BeforeAll
  static void start() {
    sc = Engines.start("local[2,2]");
  }

  @AfterAll
  static void stop() {
    sc.close();
  }

  @Test
  void aTagCancelsOnlyItsJobsAndTheTrackerFollowsBoth() throws Exception {
    Witness witness = new Witness();
    RDD<Long> held = sc.range(0, 1, 1, 1).map(witness::hold);
    sc.addJobTag("report");
    sc.addJobTag("nightly");
    assertThat(sc.getJobTags()).containsExactly("nightly", "report");
    FutureAction<Long> doomed = held.countAsync();
    sc.removeJobTag("nightly");
    FutureAction<Long> spared = held.countAsync();
    sc.clearJobTags();
    Engines.eventually(() -> witness.count() == 2);

    StatusTracker tracker = sc.statusTracker();
    int id = doomed.jobIds().get(0);
    assertThat(tracker.getJobIdsForTag("nightly")).containsExactly(id);
    assertThat(tracker.getActiveJobIds()).hasSize(2).isEqualTo(tracker.getJobIdsForTag("report"));
    assertThat(tracker.getJobInfo(id).status()).isEqualTo(JobExecutionStatus.RUNNING);
    int stage = tracker.getJobInfo(id).stageIds()[0];
    assertThat(tracker.getActiveStageIds()).hasSize(2).contains(stage);
    assertThat(tracker.getStageInfo(stage).numActiveTasks()).isEqualTo(1);
    assertThat(tracker.getExecutorInfos()[0].numRunningTasks()).isEqualTo(2);

    sc.cancelJobsWithTag("nightly", "too late");
    assertThatThrownBy(doomed::get).hasMessageContaining("tag nightly: too late");
    witness.open();
    assertThat(spared.get()).isEqualTo(1);
    assertThat(tracker.getJobInfo(id).status()).isEqualTo(JobExecutionStatus.FAILED);
    assertThat(tracker.getActiveJobIds()).isEmpty();
    Engines.eventually(
        () ->
            tracker.getActiveStageIds().length + tracker.getExecutorInfos()[0].numRunningTasks()
                == 0);
    assertThatThrownBy(() -> sc.addJobTag("a,b")).hasMessageContaining("no comma");
  }

  @Test
  void aTrackerKnowsTheJobsThatRanBeforeItWasAskedFor() {
    sc.setJobGroup("earlier", null);
    sc.setCallSite("the report");
    RDD<Long> cached =
        sc.range(0, 30, 1, 3).map(n -> n == 0 ? 1L / TaskContext.get().attemptNumber() : n).cache();
    cached.distinct(2).count();
    sc.clearCallSite();
    sc.clearJobGroup();

    StatusTracker tracker = sc.statusTracker();
    JobInfo job = tracker.getJobInfo(tracker.getJobIdsForGroup("earlier")[0]);
    assertThat(job.status()).isEqualTo(JobExecutionStatus.SUCCEEDED);
    assertThat(
            Arrays.stream(job.stageIds())
                .mapToObj(tracker::getStageInfo)
                .map(
                    stage ->
                        List.<Object>of(
                            stage.name(),
                            stage.numTasks(),
                            stage.numCompletedTasks(),
                            stage.numFailedTasks(),
                            stage.numActiveTasks())))
        .containsExactly(
            List.of("distinct at the report", 3, 3, 1, 0),
            List.of("count at the report", 2, 2, 0, 0));
    assertThat(tracker.getJobIdsForGroup(null)).doesNotContain(job.jobId());
    assertThat(tracker.getExecutorInfos()[0].cacheSize()).isPositive();
    assertThat(tracker.getJobInfo(-1)).isNull();
    cached.unpersist();
  }

  @Test
  void onlyTheLatestEndedJobsAreKept() {
    Progress progress = new Progress();
    for (int id = 0; id < Progress.RETAINED + 2; id++) {
      progress.jobStarted(new JobId(id), Map.of());
      if (id > 0) {
        progress.jobEnded(new JobId(id), true);
      }
    }
    assertThat(progress.jobs(any -> true)).hasSize(Progress.RETAINED + 1).startsWith(0, 2);
  }

  @Test
  void aTaskSeesItsPropertiesAndItsListenersItsFailure() {
    Witness witness = new Witness();
    sc.setLocalProperty("tenant", "north");
    sc.range(0, 1, 1, 1)
        .foreach(
            n -> {
              TaskContext task = TaskContext.get();
              task.killTaskIfInterrupted();
              task.addTaskCompletionListener(
                  ended -> witness.see(ended.getLocalProperties() + " " + ended.isFailed()));
              if (task.attemptNumber() == 0) {
                throw new IOException("once");
              }
            });
    sc.setLocalProperty("tenant", null);
    assertThat(witness.drain()).containsExactly("{tenant=north} true", "{tenant=north} false");
  }

  @Test
  void anAccumulatorGoesOnFromTheValueItWasSetTo() {
    LongAccumulator total = sc.longAccumulator();
    total.setValue(100);
    sc.range(0, 4, 1, 2).foreach(total::add);
    assertThat(total.value()).isEqualTo(106);
  }
}
