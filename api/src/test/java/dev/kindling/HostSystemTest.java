package dev.kindling;

import static dev.kindling.Engines.PATIENCE;
import static dev.kindling.Engines.awaitIdle;
import static dev.kindling.Engines.eventually;
import static dev.kindling.Engines.numbers;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import akka.actor.testkit.typed.javadsl.ActorTestKit;
import akka.actor.testkit.typed.javadsl.TestProbe;
import akka.actor.typed.ActorRef;
import akka.cluster.MemberStatus;
import akka.cluster.typed.Cluster;
import akka.cluster.typed.Join;
import akka.stream.javadsl.Sink;
import akka.stream.javadsl.SinkQueueWithCancel;
import com.typesafe.config.ConfigFactory;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** A context inside a service's own actor system. */
class HostSystemTest {
  private static ActorTestKit host;
  private static KindlingContext context;

  @BeforeAll
  static void startContext() {
    host =
        ActorTestKit.create(
            ConfigFactory.parseString(
                    "akka.actor.testkit.typed.system-shutdown-default = 60s, kindling.app-name ="
                        + " hosted")
                .withFallback(ConfigFactory.load()));
    context = new KindlingContext(new KindlingConf().setMaster("local[2]"), host.system());
  }

  @AfterAll
  static void closeContext() {
    context.close();
    host.shutdownTestKit();
  }

  private static void assertAnswers(ActorTestKit kit) {
    TestProbe<String> probe = kit.createTestProbe();
    probe.ref().tell("alive");
    probe.expectMessage(PATIENCE, "alive");
  }

  @Test
  void contextsReadTheHostsSettingsAndLeaveItRunning() {
    try (KindlingContext second = new KindlingContext(new KindlingConf(), host.system())) {
      assertThat(second.appName()).isEqualTo("hosted");
      assertThat(second.range(0, 100).distinct().count()).isEqualTo(100);
    }
    assertAnswers(host);
    assertThat(context.range(0, 100).distinct().count()).isEqualTo(100);
  }

  @Test
  void theHostMayBeClustered() {
    ActorTestKit clustered =
        ActorTestKit.create(
            ConfigFactory.parseString(
                    """
                    akka.actor.provider = cluster
                    akka.remote.artery.canonical { hostname = "127.0.0.1", port = 0 }
                    akka.cluster.jmx.enabled = off
                    akka.actor.testkit.typed.system-shutdown-default = 60s
                    """)
                .withFallback(ConfigFactory.load()));
    try {
      Cluster cluster = Cluster.get(clustered.system());
      cluster.manager().tell(Join.create(cluster.selfMember().address()));
      try (KindlingContext inside = new KindlingContext(new KindlingConf(), clustered.system())) {
        assertThat(inside.range(0, 100).map(n -> n % 7).distinct().count()).isEqualTo(7);
      }
      eventually(() -> cluster.selfMember().status().equals(MemberStatus.up()));
      assertAnswers(clustered);
    } finally {
      clustered.shutdownTestKit();
    }
  }

  @Test
  void aRunnerAnswersEachJobWithOneMessage() {
    ActorRef<JobRunner.Command> runner = host.spawn(JobRunner.create(context));
    TestProbe<JobRunner.Result<Long>> replies = host.createTestProbe();
    Witness gate = new Witness();
    runner.tell(
        new JobRunner.Submit<>(
            "stuck", on -> on.range(0, 1, 1, 1).map(gate::hold).count(), replies.ref()));
    runner.tell(new JobRunner.Submit<>("count", on -> on.range(0, 5).count(), replies.ref()));
    replies.expectMessage(PATIENCE, new JobRunner.Succeeded<>("count", 5L));
    runner.tell(
        new JobRunner.Submit<>(
            "broken", on -> on.range(0, 5).map(n -> 1 / n).count(), replies.ref()));
    assertThat(((JobRunner.Failed<Long>) replies.receiveMessage(PATIENCE)).cause())
        .hasRootCauseInstanceOf(ArithmeticException.class);
    runner.tell(new JobRunner.Cancel("stuck"));
    assertThat(replies.receiveMessage(PATIENCE))
        .isInstanceOf(JobRunner.Failed.class)
        .extracting(JobRunner.Result::id)
        .isEqualTo("stuck");
    awaitIdle(context);
  }

  @Test
  void stoppingARunnerCancelsItsJobs() {
    ActorRef<JobRunner.Command> runner = host.spawn(JobRunner.create(context));
    TestProbe<JobRunner.Result<Long>> replies = host.createTestProbe();
    Witness gate = new Witness();
    runner.tell(
        new JobRunner.Submit<>(
            "stuck", on -> on.range(0, 1, 1, 1).map(gate::hold).count(), replies.ref()));
    eventually(() -> gate.count() == 1);
    host.stop(runner, PATIENCE);
    assertThat(replies.receiveMessage(PATIENCE)).isInstanceOf(JobRunner.Failed.class);
    awaitIdle(context);
  }

  @Test
  void aSourceGivesEveryElementInOrderEachTimeItRuns() {
    var source = context.parallelize(numbers(1000), 5).filter(n -> n < 200 || n >= 600).toSource();
    for (int run = 0; run < 2; run++) {
      assertThat(source.runWith(Sink.seq(), host.system()).toCompletableFuture().join())
          .hasSize(600)
          .isSorted();
    }
    assertThatThrownBy(
            () ->
                context
                    .range(0, 5)
                    .map(n -> 1 / n)
                    .toSource()
                    .runWith(Sink.seq(), host.system())
                    .toCompletableFuture()
                    .join())
        .hasRootCauseInstanceOf(ArithmeticException.class);
  }

  @Test
  void aSlowConsumerHoldsBackLaterPartitionsAndNoSlot() {
    Witness computed = new Witness();
    SinkQueueWithCancel<Long> queue =
        context
            .range(0, 50_000, 1, 50)
            .mapPartitionsWithIndex(
                (index, all) -> {
                  computed.see(index);
                  return all;
                },
                false)
            .toSource()
            .runWith(Sink.queue(), host.system());
    assertThat(queue.pull().toCompletableFuture().join()).contains(0L);
    assertThat(context.range(0, 10).count()).isEqualTo(10);
    awaitIdle(context);
    assertThat(computed.count()).isLessThan(5);
    queue.cancel();
  }

  @Test
  void cancellingAStreamCancelsItsJob() {
    Witness gate = new Witness();
    SinkQueueWithCancel<Long> queue =
        context.range(0, 1, 1, 1).map(gate::hold).toSource().runWith(Sink.queue(), host.system());
    eventually(() -> gate.count() == 1);
    queue.cancel();
    awaitIdle(context);
  }
}
