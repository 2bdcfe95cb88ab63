package dev.kindling.scheduler;

import static dev.kindling.scheduler.DispatcherScript.FAILURE;
import static dev.kindling.scheduler.DispatcherScript.SUCCESS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kindling.executor.Executor;
import dev.kindling.executor.Outcome;
import dev.kindling.protocol.Payload;
import dev.kindling.protocol.ShuffleId;
import dev.kindling.protocol.StageId;
import dev.kindling.shuffle.fetch.FetchFailure;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;

class DispatcherTest {
  private DispatcherScript script = new DispatcherScript(0);

  @AfterEach
  void nothingIsLeft() {
    script.windUp();
    assertThat(script.dispatcher.isEmpty()).isTrue();
  }

  private void assertPlaced(String... placed) {
    assertThat(script.placed()).containsExactlyInAnyOrder(placed);
  }

  private String onlyFailure() {
    assertThat(script.told(DAGScheduler.StageFailed.class)).hasSize(1);
    return script.told(DAGScheduler.StageFailed.class).get(0).reason();
  }

  @Nested
  class Placing {
    @Test
    void tasksSpreadOverExecutorsAndANewOneGetsWorkAtOnce() {
      script.join(2, "a", "b");
      script.run(0, 0, 6);
      assertPlaced("0.0@a", "0.1@b", "0.2@a", "0.3@b");
      script.join(1, "c");
      assertThat(script.placed()).hasSize(5).contains("0.4@c");
    }

    @Test
    void aTaskWaitsForItsExecutorThenItsHostThenGoesAnywhere() {
      script.join(1, "b1", "a2", "a1");
      script.run(0, 0, 3, near(0), near(1), near(2));
      script.ticks(3);
      assertPlaced("0.0@a1");
      script.ticks(1);
      assertPlaced("0.0@a1", "0.1@a2");
      script.ticks(3);
      assertPlaced("0.0@a1", "0.1@a2");
      script.ticks(1);
      assertPlaced("0.0@a1", "0.1@a2", "0.2@b1");
    }

    @Test
    void aPreferenceForWhatIsNotThereCostsNoWait() {
      script.join(1, "b1");
      script.run(0, 0, 1, near(0));
      assertPlaced("0.0@b1");
    }

    @Test
    void aStageThatWaitsForItsDataDoesNotHoldUpAnother() {
      script.join(1, "a1", "b1");
      script.run(0, 0, 2, near(0), near(1));
      script.run(1, 1, 1);
      assertPlaced("0.0@a1", "1.0@b1");
      script.end("0.0@a1", SUCCESS);
      assertPlaced("0.1@a1", "1.0@b1");
    }

    @Test
    void aTaskSettlesForItsHostThenItsRackThenAnywhere() {
      script.joinRack("far", "c1");
      script.joinRack("near", "b1", "a2", "a1");
      script.run(0, 0, 4, near(0), near(1), near(2), near(3));
      script.ticks(3);
      assertPlaced("0.0@a1");
      script.ticks(4);
      assertPlaced("0.0@a1", "0.1@a2");
      script.ticks(4);
      assertPlaced("0.0@a1", "0.1@a2", "0.2@b1");
      script.ticks(1);
      assertPlaced("0.0@a1", "0.1@a2", "0.2@b1", "0.3@c1");
    }

    @Test
    void aHostWithoutANodeIsInTheRackThatWasLookedUpAndANodeOverrulesThat() {
      StagePlan plan = Plans.last(0, 1);
      List<StagePlan.Hint> hints = List.of(new StagePlan.Hint(0, List.of(), List.of("x", "a")));
      script.registry.learnRacks(
          Plans.job(new StagePlan(plan.scope(), 1, "", plan.regions(), hints)), host -> "far");
      script.joinRack("near", "a1", "b1");
      script.joinRack("far", "c1", "d1");
      script.run(0, 0, 1, new TaskScheduler.Preference(0, List.of(), List.of("x")));
      assertPlaced("0.0@c1");
      TaskScheduler.Preference second = new TaskScheduler.Preference(1, List.of(), List.of("a"));
      script.run(1, 1, 2, new TaskScheduler.Preference(0, List.of(), List.of("a")), second);
      script.ticks(4);
      assertPlaced("0.0@c1", "1.0@a1", "1.1@b1");
    }

    @Test
    void theDemandCountsWaitingTasksAndNamesIdleExecutors() {
      script.join(1, "a1", "b1");
      script.run(0, 0, 3, near(0), near(1), near(2));
      assertThat(script.dispatcher.demand())
          .isEqualTo(new Demand(2, 1, List.of(script.identity("b1")), Map.of("a", 2)));
    }

    @Test
    void theDemandNamesHostsThatHaveNoNodeWhileTheirTasksWait() {
      script.run(
          0,
          0,
          2,
          new TaskScheduler.Preference(0, List.of(), List.of("x", "y")),
          new TaskScheduler.Preference(1, List.of(), List.of("y")));
      assertThat(script.dispatcher.demand().hosts()).isEqualTo(Map.of("x", 1, "y", 2));
      script.join(1, "a1");
      assertThat(script.dispatcher.demand().hosts()).isEqualTo(Map.of("y", 1));
    }

    @Test
    void anExpiryIsLearntFromEveryExecutorInOnePoll() {
      script.join(1, "a", "b");
      for (String name : List.of("a", "b")) {
        script.become(new Executor.Identity(name, 1, 1, Plans.store(name, 0), "", 1));
      }
      script.ticks(2);
      assertThat(script.told(DAGScheduler.StoreEmptied.class))
          .extracting(emptied -> emptied.store().node())
          .containsExactly("a", "b");
    }

    private TaskScheduler.Preference near(int task) {
      return new TaskScheduler.Preference(task, List.of("a1"), List.of("a"));
    }

    @Test
    void shortTasksTravelInBatches() {
      script.join(1, "a");
      script.run(0, 0, 1000);
      for (int i = 0; i < 200; i++) {
        script.end(script.running.get(0), SUCCESS);
      }
      assertThat(script.told(Dispatcher.Launch.class))
          .extracting(launch -> launch.tasks().size())
          .startsWith(1)
          .endsWith(64);
    }

    @Test
    void aDrainingExecutorEndsItsTasksAndGetsNoMore() {
      script.join(1, "a");
      script.run(0, 0, 2);
      script.become(new Executor.Identity("a", 1, 0, Plans.store("a", 0)));
      script.end("0.0@a", SUCCESS);
      assertThat(script.succeeded()).containsExactly(0);
      assertPlaced();
    }

    @Test
    void withoutWorkersEachStageWaitsItsFullTimeAndThenSaysSo() {
      script.run(0, 0, 1);
      script.ticks(200);
      script.run(1, 1, 1);
      script.ticks(40);
      assertThat(script.told(DAGScheduler.StageFailed.class)).isEmpty();
      script.ticks(1);
      assertThat(onlyFailure()).contains("no node", "60 s", "kindling.scheduler.worker-wait");
      script.join(1, "a");
      assertPlaced("1.0@a");
    }
  }

  @Nested
  class Failing {
    @Test
    void aFailedTaskMovesElsewhereAndFailsItsStageAtTheLimit() {
      script.join(1, "a", "b");
      script.run(0, 0, 1);
      script.end("0.0@a", FAILURE);
      assertThat(script.find("0.0@b").attemptNumber()).isEqualTo(1);
      script.end("0.0@b", FAILURE);
      script.end(script.running.get(0), FAILURE);
      assertThat(onlyFailure()).isEqualTo("Task 0, in attempt 3 of 3, gave this error: boom");
      assertPlaced();
    }

    @Test
    void aHopelessFailureIsNotRetriedAndKillsTheRest() {
      script.join(2, "a");
      script.run(0, 0, 5);
      script.end("0.0@a", new Outcome.Failed("too large", "", Payload.NONE, true));
      assertThat(onlyFailure()).contains("too large");
      assertPlaced("0.1@a");
      assertThat(script.killed).containsExactly(script.find("0.1@a").id());
    }

    @Test
    void lostInputHandsBackWhatHasNotStarted() {
      script.join(2, "a");
      script.run(0, 0, 4);
      script.end(
          "0.1@a",
          new Outcome.InputLost(
              new FetchFailure.Loss(new ShuffleId(9), null, new int[0], 0, "gone")));
      assertThat(script.told(DAGScheduler.Progress.class).get(0).handedBack())
          .containsExactlyInAnyOrder(1, 2, 3);
      assertPlaced("0.0@a");
    }

    @Test
    void aNodeWhoseFailuresSucceedElsewhereIsSetAsideForAWhile() {
      setAsideA();
      script.run(9, 9, 2);
      script.ticks(119);
      assertPlaced("9.0@b");
      script.ticks(1);
      assertPlaced("9.0@b", "9.1@a");
    }

    @Test
    void theLastNodeIsNotLeftAside() {
      setAsideA();
      script.gone("b");
      script.run(9, 9, 1);
      script.ticks(1);
      assertPlaced("9.0@a");
    }

    private void setAsideA() {
      script.join(1, "a", "b");
      for (int stage = 0; stage < 2; stage++) {
        script.run(stage, stage, 1, new TaskScheduler.Preference(0, List.of("a"), List.of()));
        script.end(stage + ".0@a", FAILURE);
        script.end(stage + ".0@b", SUCCESS);
        script.order(new TaskScheduler.Close(new StageId(stage)));
      }
    }

    @Test
    void aStragglerGetsASecondAttemptAndTheLoserIsKilled() {
      script = new DispatcherScript(2);
      DispatcherScript.Running slow = leaveOneStraggler();
      assertPlaced("0.0@a", "0.0@b");
      script.end("0.0@b", SUCCESS);
      assertThat(script.killed).containsExactly(slow.id());
      script.end(slow, SUCCESS);
      assertThat(script.succeeded()).containsExactly(1, 2, 3, 0);
    }

    @Test
    void withoutTheSettingAStragglerRunsAlone() {
      leaveOneStraggler();
      assertPlaced("0.0@a");
    }

    private DispatcherScript.Running leaveOneStraggler() {
      script.join(2, "a", "b");
      script.run(0, 0, 4);
      script.ticks(4);
      List.of("0.1@b", "0.2@a", "0.3@b").forEach(placed -> script.end(placed, SUCCESS));
      script.ticks(4);
      assertPlaced("0.0@a");
      script.ticks(1);
      return script.find("0.0@a");
    }
  }

  @Nested
  class Losing {
    @Test
    void aSilentExecutorLosesItsTasksAndIsTakenBackWhenItAnswers() {
      script.join(1, "a", "b");
      script.run(0, 0, 1);
      DispatcherScript.Running stale = script.find("0.0@a");
      script.silent.add("a");
      script.ticks(3);
      assertPlaced("0.0@a");
      script.ticks(1);
      assertPlaced("0.0@a", "0.0@b");
      script.silent.clear();
      script.ticks(1);
      assertThat(script.killed).containsExactly(stale.id());
      script.end(stale, SUCCESS);
      assertThat(script.succeeded()).isEmpty();
      assertThat(script.told(DAGScheduler.StoreChanged.class))
          .extracting(change -> change.store().id().node() + change.up())
          .containsExactly("atrue", "btrue", "afalse", "atrue");
    }

    @Test
    void aPauseOfTheDriverCondemnsNobody() {
      script.join(1, "a");
      script.run(0, 0, 1);
      script.now += 600 * Plans.SECOND;
      script.ticks(1);
      assertThat(script.told(Dispatcher.Left.class)).isEmpty();
      assertThat(script.told(DAGScheduler.StageFailed.class)).isEmpty();
    }

    @Test
    void aTaskThatPausesItsWorkerEveryTimeIsWaitedForInTheEnd() {
      script.join(1, "a");
      script.run(0, 0, 1);
      for (int pause = 0; pause < 10 && script.succeeded().isEmpty(); pause++) {
        DispatcherScript.Running attempt = script.find("0.0@a");
        script.silent.add("a");
        script.ticks(20);
        script.silent.clear();
        script.end(attempt, SUCCESS);
        script.ticks(1);
      }
      assertThat(script.succeeded()).containsExactly(0);
    }

    @Test
    void aTaskThatKillsEveryWorkerFailsItsStage() {
      script.run(0, 0, 1);
      for (String name : List.of("a", "b", "c")) {
        script.join(1, name);
        assertPlaced("0.0@" + name);
        script.gone(name);
      }
      assertThat(onlyFailure()).contains("3 times", "kindling.scheduler.task-losses");
    }

    @Test
    void aLostLaunchIsFoundByTheNextPollAndADoubledReportCountsOnce() {
      script.join(1, "a");
      script.run(0, 0, 1);
      script.running.clear();
      script.ticks(1);
      DispatcherScript.Running again = script.find("0.0@a");
      script.end(again, SUCCESS);
      script.end(again, SUCCESS);
      assertThat(script.succeeded()).containsExactly(0);
    }

    @Test
    void aRestartedExecutorRunsItsTasksAgainAndKeepsItsStore() {
      script.join(1, "a");
      script.run(0, 0, 1);
      Executor.Identity before = script.identity("a");
      script.running.clear();
      script.become(new Executor.Identity("a", 2, 1, before.store()));
      script.ticks(1);
      script.perform(
          script.dispatcher.heard(new Executor.Status(before, 99, List.of()), script.now));
      assertThat(script.told(Dispatcher.Launch.class))
          .extracting(Dispatcher.Launch::incarnation)
          .containsExactly(1, 2);
      assertThat(script.told(DAGScheduler.StoreChanged.class)).hasSize(1);
    }
  }

  @Nested
  class Sharing {
    @Test
    void aSmallJobGetsTheNextFreeSlot() {
      script.join(2, "a");
      script.run(0, 0, 100);
      script.ticks(4);
      script.run(1, 1, 1);
      script.end("0.0@a", SUCCESS);
      assertPlaced("0.1@a", "1.0@a");
    }

    @Test
    void jobsShareSlotsEvenlyHoweverManyStagesEachHas() {
      script.run(0, 0, 100);
      script.run(0, 1, 100);
      script.run(1, 2, 100);
      script.join(6, "a");
      assertThat(script.running).filteredOn(attempt -> attempt.stage() == 2).hasSize(3);
    }

    @Test
    void aStreamOfSmallJobsDoesNotStarveALargeOne() {
      script.join(1, "a");
      script.run(0, 0, 1000);
      int turns = 0;
      for (int job = 1; job <= 40; job++) {
        script.run(job, job, 2);
        script.ticks(1);
        DispatcherScript.Running attempt = script.running.get(0);
        turns += attempt.stage() == 0 ? 1 : 0;
        script.end(attempt, SUCCESS);
        if (script.running.isEmpty()) {
          script.order(new TaskScheduler.Resume(1));
        }
      }
      assertThat(turns).isGreaterThan(2);
    }

    @Test
    void aSlotIsKeptForTheStageAfterAShuffle() {
      script.join(1, "a");
      script.run(1, 1, 1);
      script.run(0, 0, 100);
      script.end("1.0@a", SUCCESS);
      script.now++;
      assertThat(script.told(DAGScheduler.Progress.class).get(0).holdsSlot()).isTrue();
      script.order(new TaskScheduler.Close(new StageId(1)));
      assertPlaced();
      script.order(new TaskScheduler.Resume(1));
      assertThat(script.running).hasSize(1);
    }

    @Test
    void aCancelledTaskKeepsItsSlotUntilItHasStopped() {
      script.join(1, "a");
      script.run(0, 0, 9);
      script.run(1, 1, 1);
      script.order(new TaskScheduler.Close(new StageId(0)));
      script.ticks(1);
      assertThat(script.killed)
          .as("the kill is repeated")
          .hasSize(2)
          .containsOnly(script.find("0.0@a").id());
      script.end("0.0@a", new Outcome.Abandoned(true));
      assertPlaced("1.0@a");
    }

    @Test
    void aLargeCancellationIsCutIntoMessagesThatFit() {
      script.join(5000, "a");
      script.run(0, 0, 5000);
      script.order(new TaskScheduler.Close(new StageId(0)));
      assertThat(script.told(Dispatcher.Kill.class))
          .extracting(kill -> kill.attempts().size())
          .containsExactly(4096, 904);
    }
  }
}
