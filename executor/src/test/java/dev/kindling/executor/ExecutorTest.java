package dev.kindling.executor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import akka.actor.testkit.typed.javadsl.ActorTestKit;
import akka.actor.testkit.typed.javadsl.TestProbe;
import akka.actor.typed.ActorRef;
import com.typesafe.config.ConfigFactory;
import dev.kindling.core.StorageLevels;
import dev.kindling.lineage.Action;
import dev.kindling.lineage.CallSite;
import dev.kindling.lineage.Inputs;
import dev.kindling.lineage.Sink;
import dev.kindling.objects.codec.RecordReader;
import dev.kindling.objects.serial.Classes;
import dev.kindling.objects.serial.Closures;
import dev.kindling.protocol.AttemptId;
import dev.kindling.protocol.DriverId;
import dev.kindling.protocol.Endpoint;
import dev.kindling.protocol.JobId;
import dev.kindling.protocol.Message;
import dev.kindling.protocol.Payload;
import dev.kindling.protocol.RddId;
import dev.kindling.protocol.ShuffleId;
import dev.kindling.protocol.StageId;
import dev.kindling.settings.Settings;
import dev.kindling.shuffle.fetch.FetchFailure;
import dev.kindling.storage.BlockManager;
import dev.kindling.storage.BlockStore;
import dev.kindling.storage.Peers;
import dev.kindling.util.Casts;
import dev.kindling.util.Iterators;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The actor, with a real node, store and threads. This test plays the driver. */
class ExecutorTest {
  private static final ActorTestKit KIT =
      ActorTestKit.create(
          ConfigFactory.parseString("akka.actor.testkit.typed.single-expect-default = 60s")
              .withFallback(ConfigFactory.load()));
  private static final int FRAME = 256 << 10;

  /** Tasks are serialized, so they find what they share with the test here. */
  private static final Semaphore STARTED = new Semaphore(0);

  private static final Semaphore GATE = new Semaphore(0);

  private final Settings settings = Settings.load(Map.of());
  private final TestProbe<Executor.Event> events = KIT.createTestProbe();
  private final TestProbe<BlockManager.Command> blockManager = KIT.createTestProbe();
  private final Executor.Driver driver =
      new Executor.Driver(DriverId.fresh(), Endpoint.NONE, events.ref());
  private final Map<Scope, StageCode> stages = new ConcurrentHashMap<>();
  private final List<Object> delivered = new CopyOnWriteArrayList<>();
  private final BlockStore store = new BlockStore("node", settings);
  private final DriverSession session =
      new DriverSession(
          driver.id(),
          settings,
          new Classes(getClass().getClassLoader()),
          new Link(),
          store::id,
          false);
  private final Node node = new Node(store, 2, new Network());
  private final ActorRef<Executor.Command> executor =
      KIT.spawn(Executor.create(node, blockManager.ref()));
  private volatile @Nullable Duration driverTimeout;
  private long attempts;

  @AfterEach
  void nothingIsLeft() {
    await().atMost(Duration.ofMinutes(1)).until(() -> node.runningTasks() == 0);
    assertThat(store.usage().memory()).isZero();
    KIT.stop(executor, Duration.ofMinutes(1));
    node.close();
    STARTED.drainPermits();
    GATE.drainPermits();
  }

  @AfterAll
  static void stop() {
    KIT.shutdownTestKit();
  }

  @Test
  void itRunsABatchAndReportsEachTask() {
    executor.tell(
        launch(
            1,
            (in, results) -> {
              results.accept("partition " + in.partition());
              results.accept("again");
            }));
    Executor.Report report = reports(1).get(0);
    List<byte[]> pages =
        Casts.to(delivered.get((int) ((Outcome.Delivered) report.outcome()).pages().handle() - 1));
    assertThat(Iterators.toList(new RecordReader<String>(pages.iterator(), session.codecs())))
        .containsExactly("partition 0", "again");
    assertThat(report.traffic()).isEqualTo(new Traffic(2, 0, 0, 0, pages.get(0).length));
    assertThat(poll().held()).isEmpty();
  }

  @Test
  void anErrorFailsItsTaskAndNothingElse() {
    executor.tell(
        launch(
            1,
            (in, results) -> {
              throw new OutOfMemoryError("not really");
            }));
    Outcome.Failed failed = (Outcome.Failed) reports(1).get(0).outcome();
    assertThat(failed.summary()).isEqualTo("java.lang.OutOfMemoryError: not really");
    assertThat(failed.trace()).contains("ExecutorTest.java");
    assertThat(poll().executor().incarnation()).isEqualTo(1);
  }

  private static final class Unspeakable extends RuntimeException {
    @Override
    public String getMessage() {
      throw new IllegalStateException();
    }
  }

  @Test
  void aFailureThatCannotDescribeItselfIsStillReported() {
    executor.tell(
        launch(
            1,
            (in, results) -> {
              throw new Unspeakable();
            }));
    assertThat(((Outcome.Failed) reports(1).get(0).outcome()).summary()).endsWith("Unspeakable");
  }

  @Test
  void aHeldTaskIsListedOnceAndAKillInterruptsIt() throws Exception {
    Executor.Launch launch = startBlocked(1);
    executor.tell(launch);
    AttemptId attempt = launch.tasks().get(0).attempt();
    executor.tell(new Executor.Kill(DriverId.fresh(), List.of(attempt)));
    assertThat(poll().held()).containsExactly(attempt);
    executor.tell(new Executor.Kill(driver.id(), List.of(attempt)));
    assertThat(reports(1).get(0).outcome()).isEqualTo(new Outcome.Abandoned(true));
  }

  @Test
  void aSlowBatchGivesBackWhatHasNotStarted() {
    executor.tell(launch(3, ExecutorTest::block));
    List<Executor.Report> reports = reports(2);
    GATE.release();
    assertThat(reports)
        .extracting(Executor.Report::outcome)
        .containsOnly(new Outcome.Abandoned(false));
    if (reports.size() == 2) {
      assertThat(reports(1).get(0).outcome()).isInstanceOf(Outcome.Delivered.class);
    }
  }

  @Test
  void supervisionRestartsItWithNoTasksAndTheSameStore() throws Exception {
    Executor.Launch old = startBlocked(1);
    executor.tell(new Executor.Fail("expected by the test"));
    Executor.Status status = poll();
    assertThat(status.executor()).isEqualTo(new Executor.Identity("node", 2, 2, node.address()));
    assertThat(status.held()).isEmpty();
    executor.tell(old);
    assertThat(events.expectMessageClass(Executor.Status.class).poll()).isEqualTo(-1);
    Executor.Launch fresh = launch(1, (in, results) -> {});
    executor.tell(new Executor.Launch(driver, 2, fresh.stage(), fresh.tasks()));
    assertThat(reports(1).get(0).outcome()).isEqualTo(new Outcome.Delivered(Payload.NONE));
  }

  @Test
  void drainingEndsRunningTasksRefusesNewOnesAndOutlastsARestart() throws Exception {
    TestProbe<Executor.Done> done = KIT.createTestProbe();
    startBlocked(1);
    executor.tell(new Executor.Drain(done.ref()));
    executor.tell(launch(1, (in, results) -> {}));
    assertThat(reports(1).get(0).outcome()).isEqualTo(new Outcome.Abandoned(false));
    done.expectNoMessage(Duration.ZERO);
    GATE.release();
    assertThat(reports(1).get(0).outcome()).isInstanceOf(Outcome.Delivered.class);
    done.expectMessage(new Executor.Done("node"));
    executor.tell(new Executor.Fail("expected by the test"));
    assertThat(poll().executor().slots()).isZero();
  }

  @Test
  void aDriverThatDetachesLosesItsTasksAndBlocks() throws Exception {
    startBlocked(1);
    executor.tell(new Executor.Detach(driver.id()));
    blockManager.expectMessage(new BlockManager.FreeDriver(driver.id()));
    assertThat(reports(1).get(0).outcome()).isEqualTo(new Outcome.Abandoned(true));
  }

  @Test
  void aSilentDriverIsForgottenEvenAcrossARestart() {
    assertThat(poll().held()).isEmpty();
    driverTimeout = Duration.ZERO;
    executor.tell(new Executor.Fail("expected by the test"));
    blockManager.expectMessage(new BlockManager.FreeDriver(driver.id()));
  }

  @Test
  void theLargestMessagesFitAFrame() {
    String wide = "\u4e16";
    Payload inline = new Payload(0, new byte[DriverLink.MOST_INLINE_BYTES]);
    Traffic traffic =
        new Traffic(Long.MAX_VALUE, Long.MAX_VALUE, Long.MAX_VALUE, Long.MAX_VALUE, Long.MAX_VALUE);
    AttemptId attempt = new AttemptId(Long.MAX_VALUE);
    Executor.Identity identity = poll().executor();
    Exception verbose = new Exception(wide.repeat(1 << 20));
    int[] maps = IntStream.range(1 << 30, (1 << 30) + 200).toArray();
    for (Outcome outcome :
        List.of(
            new Outcome.Delivered(inline),
            new Outcome.Stored(store.id(), 1),
            new Outcome.Failed(
                StackTraces.summary(verbose), StackTraces.of(verbose), inline, false),
            new Outcome.InputLost(
                MessageSizes.fit(
                    new FetchFailure(new ShuffleId(1), store.id(), maps, verbose.getMessage())
                        .loss())))) {
      List<List<Executor.Report>> cut =
          MessageSizes.ofReports(
              Collections.nCopies(
                  400, new Executor.Report(attempt, outcome, Long.MAX_VALUE, traffic)));
      assertThat(cut.stream().mapToInt(List::size).sum()).isEqualTo(400);
      assertThat(size(new Executor.Ended(identity, cut.get(0)))).isLessThan(FRAME * 3 / 4);
    }
    assertThat(
            size(
                new Executor.Status(
                    identity, 1, Collections.nCopies(2 * MessageSizes.MOST_ATTEMPTS, attempt))))
        .isLessThan(FRAME * 3 / 4);
    Executor.Stage stage =
        new Executor.Stage(
            new StageId(0), 0, Scope.of(new JobId(0)), Map.of("key", wide.repeat(16 << 10)));
    assertThat(
            size(
                new Executor.Launch(
                    driver,
                    1,
                    stage,
                    Collections.nCopies(64, new Executor.Assignment(attempt, 1 << 30, 1)))))
        .isLessThan(FRAME * 3 / 4);
  }

  private static int size(Message message) {
    return akka.serialization.SerializationExtension.get(KIT.system())
        .serialize(message)
        .get()
        .length;
  }

  private static void block(Inputs in, Sink<Object> results) throws InterruptedException {
    STARTED.release();
    GATE.acquire();
  }

  private Executor.Launch startBlocked(int tasks) throws InterruptedException {
    Executor.Launch launch = launch(tasks, ExecutorTest::block);
    executor.tell(launch);
    STARTED.acquire();
    return launch;
  }

  private Executor.Launch launch(int tasks, Action<Object> action) {
    Scope scope = Scope.of(new JobId(stages.size()));
    Closures closures =
        new Closures(
            List.of(new Closures.Given(action, new CallSite("test", "here"))),
            session.codecs().serialization());
    stages.put(
        scope,
        new StageCode(
            List.of(new StageCode.Step(new RddId(0), 0, -1, StorageLevels.NONE, false, List.of())),
            closures,
            null,
            tasks,
            1,
            Long.MAX_VALUE));
    return new Executor.Launch(
        driver,
        1,
        new Executor.Stage(new StageId(stages.size()), 0, scope, Map.of()),
        IntStream.range(0, tasks)
            .mapToObj(task -> new Executor.Assignment(new AttemptId(attempts++), task, 0))
            .toList());
  }

  private Executor.Status poll() {
    executor.tell(new Executor.Poll(driver, 1));
    return events.expectMessageClass(Executor.Status.class);
  }

  private List<Executor.Report> reports(int atLeast) {
    List<Executor.Report> reports = new ArrayList<>();
    while (reports.size() < atLeast) {
      reports.addAll(events.expectMessageClass(Executor.Ended.class).reports());
    }
    return reports;
  }

  private final class Link implements DriverLink {
    @Override
    public synchronized <R> R ask(Request<R> request) {
      if (request instanceof Code code) {
        return Casts.to(stages.get(code.stage()));
      }
      delivered.add(((Deliver) request).value());
      return Casts.to((long) delivered.size());
    }
  }

  private final class Network implements Node.Network {
    @Override
    public Endpoint endpoint() {
      return Endpoint.NONE;
    }

    @Override
    public Peers peers() {
      return Peers.NONE;
    }

    @Override
    public DriverSession session(Executor.Driver asking) {
      return session;
    }

    @Override
    public DriverSession openSession(DriverId asking) {
      return session;
    }

    @Override
    public void forget(DriverId gone) {}

    @Override
    public @Nullable Duration driverTimeout() {
      return driverTimeout;
    }
  }
}
