package dev.kindling.scheduler;

import static dev.kindling.scheduler.Plans.job;
import static dev.kindling.scheduler.Plans.last;
import static dev.kindling.scheduler.Plans.shuffle;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kindling.executor.Outcome;
import dev.kindling.executor.Scope;
import dev.kindling.protocol.JobId;
import dev.kindling.protocol.Payload;
import dev.kindling.protocol.RddId;
import dev.kindling.protocol.ShuffleId;
import dev.kindling.protocol.StageId;
import dev.kindling.shuffle.MapOutputs;
import dev.kindling.shuffle.fetch.FetchFailure;
import dev.kindling.storage.StoreId;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class StageGraphTest {
  private final LocationRegistry registry = new LocationRegistry();
  private final StageGraph graph = new StageGraph(Plans.policy(0), registry);
  private final MapOutputs outputs = new MapOutputs(registry.locations());
  private final List<TaskScheduler.Run> runs = new ArrayList<>();
  private final List<JobEvent> events = new ArrayList<>();
  private final Set<StageId> open = new HashSet<>();

  @BeforeEach
  void addStores() {
    store("a", true);
    store("b", true);
  }

  @AfterEach
  void nothingIsLeft() {
    assertThat(graph.isEmpty()).isTrue();
    assertThat(registry.isIdle()).isTrue();
    assertThat(runs).isEmpty();
    assertThat(open).isEmpty();
  }

  @Test
  void aJobWithoutPartitionsFinishesAtOnce() {
    submit(job(last(0, 0, 0), shuffle(0, 2)));
    assertThat(finished()).containsExactly(0L);
  }

  @Test
  void independentStagesRunSideBySideAndTheirChildWaitsForBoth() {
    submit(job(last(0, 1, 0, 1), shuffle(0, 2), shuffle(1, 1)));
    TaskScheduler.Run left = take("SHUFFLE 0", 0, 1);
    succeed(take("SHUFFLE 1", 0), "a");
    assertThat(runs).isEmpty();
    succeed(left, "a");
    succeed(take("JOB 0", 0), "a");
    assertThat(finished()).containsExactly(0L);
  }

  @Test
  void aLaterJobReusesAShuffleAndSkipsItsAncestors() {
    StagePlan[] shuffles = {shuffle(0, 1), shuffle(1, 1, 0)};
    submit(job(last(0, 1, 1), shuffles));
    succeed(take("SHUFFLE 0", 0), "a");
    succeed(take("SHUFFLE 1", 0), "b");
    succeed(take("JOB 0", 0), "b");
    store("a", false);
    submit(job(last(1, 1, 1), shuffles));
    succeed(take("JOB 1", 0), "b");
    assertThat(finished()).containsExactly(0L, 1L);
  }

  @Test
  void recoveryRebuildsJustTheLostPartitionsOfEveryStage() {
    submit(job(last(0, 2, 1), shuffle(0, 3), shuffle(1, 2, 0)));
    TaskScheduler.Run first = take("SHUFFLE 0", 0, 1, 2);
    succeed(first, "a", 0, 2);
    succeed(first, "b", 1);
    TaskScheduler.Run second = take("SHUFFLE 1", 0, 1);
    succeed(second, "b", 0);
    succeed(second, "a", 1);
    TaskScheduler.Run third = take("JOB 0", 0, 1);
    succeed(third, "a", 0);
    store("b", false);
    loseInput(third, 1, 1, "b");
    succeed(take("SHUFFLE 0", 1), "a");
    succeed(take("SHUFFLE 1", 0), "a");
    succeed(take("JOB 0", 1), "a");
    assertThat(finished()).containsExactly(0L);
  }

  @Test
  void outputThatIsLostWhileItsStageRunsIsMadeAgain() {
    submit(job(last(0, 1, 0), shuffle(0, 2)));
    TaskScheduler.Run maps = take("SHUFFLE 0", 0, 1);
    succeed(maps, "b", 0);
    store("b", false);
    succeed(maps, "a", 1);
    succeed(take("SHUFFLE 0", 0), "a");
    succeed(take("JOB 0", 0), "a");
  }

  @Test
  void aStoreThatComesBackBringsItsOutputBack() {
    submit(job(last(0, 1, 0), shuffle(0, 1)));
    succeed(take("SHUFFLE 0", 0), "b");
    succeed(take("JOB 0", 0), "b");
    store("b", false);
    store("b", true);
    submit(job(last(1, 1, 0), shuffle(0, 1)));
    succeed(take("JOB 1", 0), "a");
  }

  @Test
  void aStageThatKeepsLosingItsInputFailsAndNamesTheSetting() {
    submit(job(last(0, 1, 0), shuffle(0, 1)));
    for (int round = 0; round < 3; round++) {
      succeed(take("SHUFFLE 0", 0), "b");
      loseInput(take("JOB 0", 0), 0, 0, "b");
    }
    succeed(take("SHUFFLE 0", 0), "b");
    assertThat(failures())
        .singleElement()
        .asString()
        .contains("3 attempts", "kindling.scheduler.stage-attempts", "b is silent");
  }

  @Test
  void aWholeCacheHidesItsShuffleUntilATaskMissesIt() {
    RddId rdd = new RddId(7);
    registry.persist(rdd);
    registry.add(rdd, 0, new LocationRegistry.Copy(new StoreId("b", 0), 1, 0));
    submit(job(Plans.cached(last(0, 1, 0), rdd), shuffle(0, 1)));
    TaskScheduler.Run run = take("JOB 0", 0);
    assertThat(run.preferences())
        .containsExactly(new TaskScheduler.Preference(0, List.of("b"), List.of("b")));
    loseInput(run, 0, 0, "b");
    succeed(take("SHUFFLE 0", 0), "a");
    succeed(take("JOB 0", 0), "a");
  }

  @Test
  void aSharedStageThatFailsFailsItsJobsAndStopsTheirOtherStages() {
    submit(job(last(0, 1, 0), shuffle(0, 1)));
    submit(job(last(1, 1, 0, 1), shuffle(0, 1), shuffle(1, 1)));
    take("SHUFFLE 1", 0);
    perform(
        graph.reported(
            new DAGScheduler.StageFailed(
                take("SHUFFLE 0", 0).stage().id(), "It broke.", Payload.NONE)));
    assertThat(failures()).hasSize(2).containsOnly("The stage of SHUFFLE 0 failed. It broke.");
  }

  @Test
  void cancellingOneJobHandsItsSharedStagesToTheOther() {
    StagePlan[] shuffles = {shuffle(0, 1), shuffle(1, 1, 0)};
    submit(job(last(0, 1, 1), shuffles));
    submit(job(last(1, 1, 1), shuffles));
    perform(graph.cancel(new JobId(0), "Enough."));
    succeed(take("SHUFFLE 0", 0), "a");
    TaskScheduler.Run shared = take("SHUFFLE 1", 0);
    assertThat(shared.job()).isEqualTo(new JobId(1));
    succeed(shared, "a");
    succeed(take("JOB 1", 0), "a");
    assertThat(failures()).containsExactly("Enough.");
    assertThat(finished()).containsExactly(1L);
  }

  @Test
  void anHeirWhoseLineageWasCutDoesNotWaitForTheOldParent() {
    submit(job(last(0, 1, 1), shuffle(0, 1), shuffle(1, 1, 0)));
    take("SHUFFLE 0", 0);
    submit(job(last(1, 1, 1), shuffle(1, 1)));
    perform(graph.cancel(new JobId(0), "Enough."));
    succeed(take("SHUFFLE 1", 0), "a");
    succeed(take("JOB 1", 0), "a");
    assertThat(finished()).containsExactly(1L);
  }

  @Test
  void aResultIsPassedOnOnceAndNothingFollowsTheEnd() {
    submit(job(last(0, 2)));
    TaskScheduler.Run run = take("JOB 0", 0, 1);
    succeed(run, "a", 0);
    succeed(run, "b", 0);
    succeed(run, "a", 1);
    succeed(run, "b", 1);
    perform(graph.cancel(new JobId(0), "Too late."));
    assertThat(events).hasSize(3).endsWith(new JobEvent.Finished(new JobId(0)));
  }

  @Test
  void aLongLineageCostsNoStack() {
    int length = 20_000;
    submit(
        job(
            last(0, 1, length - 1),
            IntStream.range(0, length)
                .mapToObj(id -> id == 0 ? shuffle(0, 1) : shuffle(id, 1, id - 1))
                .toArray(StagePlan[]::new)));
    perform(
        graph.reported(
            new DAGScheduler.StageFailed(
                take("SHUFFLE 0", 0).stage().id(), "It broke.", Payload.NONE)));
    assertThat(failures()).hasSize(1);
  }

  private void submit(Job job) {
    perform(graph.submit(job));
  }

  private void store(String name, boolean up) {
    perform(graph.reported(new DAGScheduler.StoreChanged(Plans.store(name, 0), up)));
  }

  private TaskScheduler.Run take(String stage, int... tasks) {
    List<TaskScheduler.Run> found =
        runs.stream()
            .filter(
                run -> stage.equals(run.stage().scope().kind() + " " + run.stage().scope().id()))
            .toList();
    assertThat(found).as("%s among %s", stage, runs).hasSize(1);
    assertThat(found.get(0).tasks()).containsExactly(tasks);
    runs.removeAll(found);
    return found.get(0);
  }

  /** Ends these tasks of the run, or all if none is given. */
  private void succeed(TaskScheduler.Run run, String executor, int... tasks) {
    Outcome outcome =
        run.stage().scope().kind() == Scope.Kind.JOB
            ? new Outcome.Delivered(Payload.NONE)
            : new Outcome.Stored(new StoreId(executor, 0), 1);
    perform(
        graph.reported(
            new DAGScheduler.Progress(
                run.stage().id(),
                Arrays.stream(tasks.length == 0 ? run.tasks() : tasks)
                    .mapToObj(task -> new DAGScheduler.Success(task, outcome))
                    .toList(),
                new int[0],
                List.of(),
                false)));
  }

  private void loseInput(TaskScheduler.Run run, int task, int shuffle, String executor) {
    FetchFailure.Loss loss =
        new FetchFailure.Loss(
            new ShuffleId(shuffle),
            new StoreId(executor, 0),
            new int[0],
            Long.MAX_VALUE,
            executor + " is silent");
    perform(
        graph.reported(
            new DAGScheduler.Progress(
                run.stage().id(), List.of(), new int[] {task}, List.of(loss), false)));
  }

  private void perform(List<StageGraph.Effect> first) {
    for (Deque<StageGraph.Effect> effects = new ArrayDeque<>(first); !effects.isEmpty(); ) {
      StageGraph.Effect effect = effects.remove();
      if (effect instanceof StageGraph.Survey survey) {
        effects.addAll(graph.surveyed(outputs.survey(survey.question())));
      } else if (effect instanceof StageGraph.ToTracker message) {
        outputs.update(message.update());
      } else if (effect instanceof StageGraph.ToJob message) {
        events.add(message.event());
      } else if (((StageGraph.ToTasks) effect).order() instanceof TaskScheduler.Run run) {
        runs.add(run);
        open.add(run.stage().id());
      } else {
        open.remove(((TaskScheduler.Close) ((StageGraph.ToTasks) effect).order()).stage());
      }
    }
  }

  private List<Long> finished() {
    return events.stream()
        .filter(JobEvent.Finished.class::isInstance)
        .map(event -> event.job().value())
        .toList();
  }

  private List<String> failures() {
    return events.stream()
        .filter(JobEvent.Failed.class::isInstance)
        .map(event -> ((JobEvent.Failed) event).reason())
        .toList();
  }
}
