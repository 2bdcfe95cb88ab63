package dev.kindling.scheduler;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import akka.actor.testkit.typed.javadsl.ActorTestKit;
import akka.actor.testkit.typed.javadsl.TestProbe;
import akka.actor.typed.ActorRef;
import com.typesafe.config.ConfigFactory;
import dev.kindling.executor.Executor;
import dev.kindling.executor.Outcome;
import dev.kindling.executor.Scope;
import dev.kindling.executor.Traffic;
import dev.kindling.protocol.AttemptId;
import dev.kindling.protocol.DriverId;
import dev.kindling.protocol.Endpoint;
import dev.kindling.protocol.JobId;
import dev.kindling.protocol.Payload;
import dev.kindling.protocol.ShuffleId;
import dev.kindling.protocol.StageId;
import dev.kindling.shuffle.MapOutputTracker;
import dev.kindling.shuffle.fetch.FetchFailure;
import dev.kindling.storage.BlockManager;
import dev.kindling.storage.StoreAddress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;

/** The two actors' deliveries. Every message passes through its serializer. */
class SchedulerActorsTest {
  private static final ActorTestKit KIT =
      ActorTestKit.create(
          ConfigFactory.parseString("akka.actor.testkit.typed.single-expect-default = 60s")
              .withFallback(ConfigFactory.load()));
  private static final StoreAddress STORE = Plans.store("a", 0);

  private final LocationRegistry registry = new LocationRegistry();

  @AfterAll
  static void stop() {
    KIT.shutdownTestKit();
  }

  @Test
  void theDagSchedulerCarriesAJobThroughAShuffleAndALoss() {
    TestProbe<TaskScheduler.Command> tasks = KIT.createTestProbe();
    TestProbe<JobEvent> submitter = KIT.createTestProbe();
    ActorRef<DAGScheduler.Command> stages = spawnStages(tasks);
    stages.tell(
        new DAGScheduler.Submit(
            Plans.job(Plans.last(0, 1, 0), Plans.shuffle(0, 1)), submitter.ref()));
    writeShuffle(tasks, stages);
    StageId last = tasks.expectMessageClass(TaskScheduler.Run.class).stage().id();
    stages.tell(
        new DAGScheduler.Progress(
            last,
            List.of(),
            new int[] {0},
            List.of(
                new FetchFailure.Loss(
                    new ShuffleId(0), STORE.id(), new int[] {0}, Long.MAX_VALUE, "damaged")),
            false));
    writeShuffle(tasks, stages);
    assertThat(tasks.expectMessageClass(TaskScheduler.Run.class).stage().round()).isEqualTo(1);
    stages.tell(success(last, new Outcome.Delivered(new Payload(7, null))));
    submitter.expectMessage(
        new JobEvent.Results(new JobId(0), List.of(new JobEvent.Result(0, new Payload(7, null)))));
    submitter.expectMessage(new JobEvent.Finished(new JobId(0)));
    tasks.expectMessage(new TaskScheduler.Close(last));
    assertThat(registry.isIdle()).isTrue();
  }

  @Test
  void theDagSchedulerCancelsAJobAndItsStages() {
    TestProbe<TaskScheduler.Command> tasks = KIT.createTestProbe();
    TestProbe<JobEvent> submitter = KIT.createTestProbe();
    ActorRef<DAGScheduler.Command> stages = spawnStages(tasks);
    stages.tell(
        new DAGScheduler.Submit(
            Plans.job(Plans.last(0, 1, 0), Plans.shuffle(0, 1)), submitter.ref()));
    StageId maps = tasks.expectMessageClass(TaskScheduler.Run.class).stage().id();
    stages.tell(new DAGScheduler.Cancel(new JobId(0), "Enough."));
    submitter.expectMessage(new JobEvent.Failed(new JobId(0), "Enough.", Payload.NONE));
    tasks.expectMessage(new TaskScheduler.Close(maps));
    assertThat(registry.isIdle()).isTrue();
  }

  private ActorRef<DAGScheduler.Command> spawnStages(TestProbe<TaskScheduler.Command> tasks) {
    ActorRef<DAGScheduler.Command> stages =
        KIT.spawn(
            DAGScheduler.create(
                Plans.policy(0),
                registry,
                tasks.ref(),
                KIT.spawn(MapOutputTracker.create(registry.locations()))));
    stages.tell(new DAGScheduler.StoreChanged(STORE, true));
    return stages;
  }

  private static void writeShuffle(
      TestProbe<TaskScheduler.Command> tasks, ActorRef<DAGScheduler.Command> stages) {
    Executor.Stage maps = tasks.expectMessageClass(TaskScheduler.Run.class).stage();
    assertThat(maps.scope()).isEqualTo(Scope.of(new ShuffleId(0)));
    stages.tell(success(maps.id(), new Outcome.Stored(STORE.id(), 1)));
    tasks.expectMessage(new TaskScheduler.Close(maps.id()));
  }

  private static DAGScheduler.Progress success(StageId stage, Outcome outcome) {
    return new DAGScheduler.Progress(
        stage, List.of(new DAGScheduler.Success(0, outcome)), new int[0], List.of(), false);
  }

  @Test
  void theTaskSchedulerLaunchesKillsAndFollowsItsExecutor() {
    TestProbe<DAGScheduler.Command> stages = KIT.createTestProbe();
    TestProbe<Executor.Command> executor = KIT.createTestProbe();
    SchedulerSettings patient =
        new SchedulerSettings(1, 3, 3, 0, Long.MAX_VALUE, Integer.MAX_VALUE, 0, 2, 0, 2_000_000);
    ActorRef<TaskScheduler.Command> tasks =
        KIT.spawn(
            TaskScheduler.create(DriverId.fresh(), Endpoint.NONE, patient, registry, Site.NONE));
    tasks.tell(new TaskScheduler.Connect(stages.ref()));
    tasks.tell(
        new TaskScheduler.Found(
            "a", executor.ref(), KIT.<BlockManager.Command>createTestProbe().ref()));
    Executor.Poll poll = executor.expectMessageClass(Executor.Poll.class);
    assertThat(executor.expectMessageClass(Executor.Poll.class).number())
        .isGreaterThan(poll.number());
    Executor.Identity identity = new Executor.Identity("a", 1, 1, STORE);
    poll.driver().replyTo().tell(new Executor.Status(identity, poll.number(), List.of()));
    stages.expectMessage(new DAGScheduler.StoreChanged(STORE, true));

    Executor.Stage stage =
        new Executor.Stage(new StageId(0), 0, Scope.of(new JobId(0)), Map.of("key", "value"));
    tasks.tell(new TaskScheduler.Run(new JobId(0), stage, 2, new int[] {0, 1}, List.of()));
    Executor.Launch first = next(executor, Executor.Launch.class);
    assertThat(first.stage()).isEqualTo(stage);
    assertThat(registry.members())
        .extracting(LocationRegistry.Member::identity)
        .containsExactly(identity);
    Outcome outcome = new Outcome.Delivered(Payload.NONE);
    poll.driver()
        .replyTo()
        .tell(
            new Executor.Ended(
                identity,
                List.of(
                    new Executor.Report(
                        first.tasks().get(0).attempt(), outcome, Plans.SECOND, Traffic.NONE))));
    assertThat(stages.expectMessageClass(DAGScheduler.Progress.class).succeeded())
        .containsExactly(new DAGScheduler.Success(0, outcome));

    AttemptId second = next(executor, Executor.Launch.class).tasks().get(0).attempt();
    tasks.tell(new TaskScheduler.Close(stage.id()));
    assertThat(next(executor, Executor.Kill.class).attempts()).containsExactly(second);
    tasks.tell(new TaskScheduler.Gone("a"));
    stages.expectMessage(new DAGScheduler.StoreChanged(STORE, false));
    await().atMost(Duration.ofMinutes(1)).until(() -> registry.members().isEmpty());
  }

  private static <T> T next(TestProbe<Executor.Command> executor, Class<T> type) {
    return type.cast(
        Stream.generate(executor::receiveMessage)
            .limit(240)
            .filter(message -> !(message instanceof Executor.Poll))
            .findFirst()
            .orElseThrow());
  }
}
