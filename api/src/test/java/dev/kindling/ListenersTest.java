package dev.kindling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.kindling.core.KindlingEvent;
import dev.kindling.core.KindlingEvent.BlockRemoved;
import dev.kindling.core.KindlingEvent.BlockStored;
import dev.kindling.core.KindlingEvent.EventsDropped;
import dev.kindling.core.KindlingEvent.JobEnded;
import dev.kindling.core.KindlingEvent.JobStarted;
import dev.kindling.core.KindlingEvent.StageEnded;
import dev.kindling.core.KindlingEvent.StageInfo;
import dev.kindling.core.KindlingEvent.StageStarted;
import dev.kindling.core.KindlingEvent.Status;
import dev.kindling.core.KindlingEvent.TaskEnded;
import dev.kindling.core.KindlingEvent.TaskStarted;
import dev.kindling.core.KindlingException;
import dev.kindling.core.KindlingListener;
import dev.kindling.core.TaskMetrics;
import dev.kindling.core.Tuple2;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Closing a context delivers every event, so most of these assert after it. */
public class ListenersTest {
  private static final List<String> HEARD_BY_NAME = new CopyOnWriteArrayList<>();

  /** The listener that a setting names. */
  public static final class Named implements KindlingListener {
    @Override
    public void onEvent(KindlingEvent event) {
      HEARD_BY_NAME.add(event.getClass().getSimpleName());
    }
  }

  private final List<KindlingEvent> heard = new CopyOnWriteArrayList<>();

  private KindlingContext listening(String master, KindlingConf conf) {
    KindlingContext context = new KindlingContext(master, "listeners", conf);
    context.addListener(heard::add);
    return context;
  }

  private KindlingContext listening() {
    return listening("local[2]", new KindlingConf());
  }

  private <E> List<E> all(Class<E> type) {
    return heard.stream().filter(type::isInstance).map(type::cast).toList();
  }

  private long total(java.util.function.ToLongFunction<TaskMetrics> metric) {
    return all(TaskEnded.class).stream().map(TaskEnded::metrics).mapToLong(metric).sum();
  }

  @Test
  void aJobIsToldInOrderWithItsMetrics() {
    try (KindlingContext context = listening()) {
      context.setJobGroup("nightly", "Counting");
      assertThat(
              context
                  .range(0, 1000, 1, 1)
                  .mapToPair(number -> new Tuple2<>(number % 10, 1))
                  .reduceByKey(Integer::sum, 1)
                  .collect())
          .hasSize(10);
    }
    assertThat(
            heard.stream()
                .map(event -> event.getClass().getSimpleName())
                .filter(name -> !name.equals("ExecutorAdded")))
        .containsExactly(
            "JobStarted",
            "StageStarted",
            "TaskStarted",
            "TaskEnded",
            "StageEnded",
            "StageStarted",
            "TaskStarted",
            "TaskEnded",
            "StageEnded",
            "JobEnded",
            "ContextClosed");
    assertThat(all(KindlingEvent.ExecutorAdded.class))
        .extracting(KindlingEvent.ExecutorAdded::slots)
        .containsExactly(2);
    JobStarted job = all(JobStarted.class).get(0);
    assertThat(List.of(job.group(), job.description())).containsExactly("nightly", "Counting");
    assertThat(job.callSite()).startsWith("collect at ListenersTest.java:");
    assertThat(all(TaskEnded.class))
        .extracting(ended -> ended.metrics().records())
        .containsExactly(1000L, 10L);
    assertThat(total(TaskMetrics::shuffleBytesRead))
        .isPositive()
        .isEqualTo(total(TaskMetrics::shuffleBytesWritten));
    assertThat(total(TaskMetrics::resultBytes)).isPositive();
    assertThat(total(TaskMetrics::spilledBytes)).isZero();
  }

  @Test
  void stagesAreCutAtShufflesAndOnlyMissingOnesRun() {
    try (KindlingContext context = listening()) {
      PairRDD<Long, Long> pairs =
          context.range(0, 100, 1, 2).mapToPair(number -> new Tuple2<>(number % 10, number));
      PairRDD<Long, Long> sums = pairs.reduceByKey(Long::sum, 3);
      PairRDD<Long, Tuple2<Long, Long>> joined =
          sums.join(sums.mapValues(sum -> -sum)).mapValues(both -> both._1()).join(pairs);
      assertThat(joined.count()).isEqualTo(100);
      assertThat(joined.count()).isEqualTo(100);
    }
    List<StageInfo> plan = all(JobStarted.class).get(0).stages();
    assertThat(plan).extracting(StageInfo::partitions).containsExactly(2, 2, 3);
    assertThat(plan.get(2).inputs())
        .containsExactlyInAnyOrder(plan.get(0).shuffleId(), plan.get(1).shuffleId());
    assertThat(all(StageStarted.class))
        .extracting(StageStarted::jobId)
        .containsExactly(0L, 0L, 0L, 1L);
  }

  @Test
  void spillIsCounted() {
    try (KindlingContext context =
        listening("local[1]", new KindlingConf().set("kindling.memory.budget", "1m"))) {
      assertThat(context.range(0, 400_000, 1, 1).repartition(1).count()).isEqualTo(400_000);
    }
    assertThat(total(TaskMetrics::spilledBytes)).isPositive();
  }

  @Test
  void failuresCarryTheirStackTraces() {
    try (KindlingContext context = listening("local[1,2]", new KindlingConf())) {
      assertThatThrownBy(() -> context.range(0, 1, 1, 1).map(number -> 1 / number).collect())
          .isInstanceOf(KindlingException.class);
    }
    assertThat(all(TaskEnded.class))
        .extracting(ended -> ended.task().attempt() + " " + ended.status())
        .containsExactly("0 FAILED", "1 FAILED");
    assertThat(all(StageEnded.class)).extracting(StageEnded::status).containsExactly(Status.FAILED);
    assertThat(all(JobEnded.class)).extracting(JobEnded::status).containsExactly(Status.FAILED);
    assertThat(
            List.of(
                all(TaskEnded.class).get(0).failure().stackTrace(),
                all(JobEnded.class).get(0).failure().stackTrace()))
        .allSatisfy(
            trace -> assertThat(trace).contains("ArithmeticException", "ListenersTest.java"));
  }

  @Test
  void cancellingEndsTheJobItsStageAndItsTask() {
    try (KindlingContext context = listening()) {
      FutureAction<Void> stuck =
          context.range(0, 1, 1, 1).foreachAsync(number -> new CountDownLatch(1).await());
      await().atMost(Duration.ofMinutes(1)).until(() -> !all(TaskStarted.class).isEmpty());
      stuck.cancel(true);
      await().atMost(Duration.ofMinutes(1)).until(() -> !all(TaskEnded.class).isEmpty());
    }
    assertThat(
            List.of(
                all(JobEnded.class).get(0).status(),
                all(StageEnded.class).get(0).status(),
                all(TaskEnded.class).get(0).status()))
        .containsOnly(Status.CANCELLED);
  }

  @Test
  void aLateListenerHearsOfBlocksAndOfTheirRemoval() {
    int id;
    try (KindlingContext context = new KindlingContext("local[2]", "listeners")) {
      RDD<Long> cached = context.range(0, 100, 1, 3).cache();
      id = cached.id();
      assertThat(cached.count()).isEqualTo(100);
      context.addListener(heard::add);
      cached.unpersist(true);
    }
    assertThat(all(BlockStored.class))
        .allMatch(block -> block.rddId() == id && block.memoryBytes() > 0)
        .extracting(BlockStored::partition)
        .containsExactlyInAnyOrder(0, 1, 2);
    assertThat(all(BlockRemoved.class))
        .extracting(BlockRemoved::partition)
        .containsExactlyInAnyOrder(0, 1, 2);
  }

  @Test
  void aStuckListenerDoesNotHoldUpAJob() {
    Semaphore gate = new Semaphore(0);
    try (KindlingContext context =
        new KindlingContext(
            "local[2]", "listeners", new KindlingConf().set("kindling.listener-queue", "20"))) {
      context.addListener(
          event -> {
            gate.acquireUninterruptibly();
            heard.add(event);
          });
      assertThat(context.range(0, 500, 1, 500).count()).isEqualTo(500);
      gate.release(10_000);
    }
    assertThat(all(JobEnded.class)).hasSize(1);
    assertThat(all(EventsDropped.class).stream().mapToLong(EventsDropped::count).sum())
        .isGreaterThan(900)
        .isGreaterThanOrEqualTo(
            1000L - all(TaskStarted.class).size() - all(TaskEnded.class).size());
  }

  @Test
  void aSettingNamesListeners() {
    try (KindlingContext context =
        new KindlingContext(
            "local",
            "listeners",
            new KindlingConf().set("kindling.listeners", " " + Named.class.getName() + ","))) {
      assertThat(context.range(0, 5).count()).isEqualTo(5);
    }
    assertThat(HEARD_BY_NAME).contains("ExecutorAdded", "JobEnded").endsWith("ContextClosed");
  }

  @ParameterizedTest
  @CsvSource({
    "kindling.listeners, no.Such, not on the class path",
    "kindling.listeners, java.lang.String, must be a public KindlingListener",
    "kindling.ui.enabled, true, kindling-ui",
    "kindling.ui.port, 70000, from 0 to 65535"
  })
  void aBadSettingIsExplained(String key, String value, String advice) {
    assertThatThrownBy(
            () -> new KindlingContext("local", "listeners", new KindlingConf().set(key, value)))
        .isInstanceOf(KindlingException.class)
        .hasMessageContainingAll(key, advice);
  }
}
