package dev.kindling.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import akka.actor.testkit.typed.javadsl.ActorTestKit;
import akka.actor.testkit.typed.javadsl.TestProbe;
import dev.kindling.FutureAction;
import dev.kindling.JobRunner;
import dev.kindling.KindlingConf;
import dev.kindling.KindlingContext;
import dev.kindling.function.VoidFunction;
import dev.kindling.operator.Internals;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIf;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.testkit.engine.EngineTestKit;

class KindlingExtensionTest {
  private static final ActorTestKit ACTORS = ActorTestKit.create();

  @RegisterExtension
  static final KindlingExtension KINDLING =
      new KindlingExtension(new KindlingConf().setMaster("local[3]"), ACTORS.system());

  @AfterAll
  static void stop() {
    ACTORS.shutdownTestKit();
  }

  @Test
  void worksWithActorTestKit(KindlingContext context) {
    TestProbe<JobRunner.Result<Integer>> probe = ACTORS.createTestProbe();
    ACTORS
        .spawn(JobRunner.create(context))
        .tell(
            new JobRunner.Submit<>(
                "job", sc -> sc.range(0, 9).glom().collect().size(), probe.ref()));
    assertThat(probe.receiveMessage(Duration.ofMinutes(1)))
        .isEqualTo(new JobRunner.Succeeded<>("job", 3));
  }

  @ParameterizedTest
  @CsvSource({"leavesAJob, 1 job running", "leavesATask, 1 task running"})
  void failsATestThatLeaks(String test, String leak) {
    assertThat(failureOf(test)).hasMessageContaining("The test leaked").hasMessageContaining(leak);
    assertThatThrownBy(() -> Subject.last.range(0, 1)).hasMessageContaining("closed");
  }

  @Test
  void aCancelledJobAndACacheAreNoLeak() {
    assertThat(failureOf("cancelsItsJob")).isNull();
  }

  private static Throwable failureOf(String test) {
    return EngineTestKit.engine("junit-jupiter")
        .configurationParameter("subject", "on")
        .selectors(
            DiscoverySelectors.selectMethod(Subject.class, test, KindlingContext.class.getName()))
        .execute()
        .testEvents()
        .finished()
        .list()
        .get(0)
        .getRequiredPayload(TestExecutionResult.class)
        .getThrowable()
        .orElse(null);
  }

  /** Tests that only {@link #failureOf} runs. */
  @EnabledIf("isAsked")
  @ExtendWith(KindlingExtension.class)
  static class Subject {
    static volatile KindlingContext last;
    static volatile boolean started;

    static boolean isAsked(ExtensionContext test) {
      return test.getConfigurationParameter("subject").isPresent();
    }

    private static FutureAction<?> begin(KindlingContext context, VoidFunction<Long> task) {
      last = context;
      started = false;
      FutureAction<?> job =
          context
              .range(0, 1, 1, 1)
              .foreachAsync(
                  number -> {
                    started = true;
                    task.call(number);
                  });
      await().atMost(Duration.ofMinutes(1)).until(() -> started);
      return job;
    }

    @Test
    void leavesAJob(KindlingContext context) {
      assertThat(begin(context, number -> new CountDownLatch(1).await()).isDone()).isFalse();
    }

    @Test
    void leavesATask(KindlingContext context) {
      FutureAction<?> job =
          begin(
              context,
              number -> {
                while (isOpen(last)) {
                  Thread.interrupted();
                  LockSupport.parkNanos(10_000_000);
                }
              });
      assertThat(job.cancel(true)).isTrue();
    }

    private static boolean isOpen(KindlingContext context) {
      return catchThrowable(() -> Internals.driverOf(context).requireOpen()) == null;
    }

    @Test
    void cancelsItsJob(KindlingContext context) {
      assertThat(context.range(0, 1000).repartition(3).cache().count()).isEqualTo(1000);
      assertThat(begin(context, number -> new CountDownLatch(1).await()).cancel(true)).isTrue();
    }
  }
}
