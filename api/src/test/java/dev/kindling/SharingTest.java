package dev.kindling;

import static dev.kindling.Engines.awaitIdle;
import static dev.kindling.Engines.eventually;
import static dev.kindling.Engines.pair;
import static dev.kindling.Engines.start;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.kindling.core.KindlingException;
import dev.kindling.core.StorageLevels;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Many threads use one context, share its slots, and cancel their jobs. */
class SharingTest {
  private static KindlingContext context;
  private static ExecutorService callers;

  @BeforeAll
  static void startContext() {
    context = start("local[2]", "memory.budget=256k");
    callers = Executors.newCachedThreadPool();
  }

  @AfterAll
  static void closeContext() {
    context.close();
    callers.shutdownNow();
  }

  @AfterEach
  void nothingIsLeftRunning() {
    awaitIdle(context);
  }

  /** Fills a table that spills, and then waits at the gate. */
  private static RDD<Long> stuck(KindlingContext on, Witness gate) {
    return on.range(0, 20_000, 1, 2).keyBy(n -> n).groupByKey(1).keys().map(gate::hold);
  }

  @Test
  void manyThreadsGetTheirOwnAnswersWhileMemoryIsShort() throws Exception {
    RDD<Long> shared = context.range(0, 4000, 1, 4).persist(StorageLevels.MEMORY_AND_DISK);
    List<Callable<Boolean>> jobs =
        IntStream.rangeClosed(1, 48)
            .<Callable<Boolean>>mapToObj(
                job ->
                    () ->
                        shared
                                .mapToPair(n -> pair(n % (job * 40L), n + job))
                                .cache()
                                .reduceByKey(Long::sum)
                                .values()
                                .reduce(Long::sum)
                            == 3999L * 2000 + 4000L * job)
            .toList();
    for (Future<Boolean> right : callers.invokeAll(jobs)) {
      assertThat(right.get()).isTrue();
    }
  }

  @Test
  void aSmallJobDoesNotWaitForALargeOne() {
    Witness started = new Witness();
    FutureAction<Void> large =
        context
            .range(0, 50_000, 1, 50_000)
            .foreachAsync(
                n -> {
                  started.see(n);
                  Thread.sleep(20);
                });
    eventually(() -> started.count() > 0);
    assertThat(context.range(0, 10, 1, 2).distinct().count()).isEqualTo(10);
    assertThat(large).isNotDone();
    large.cancel(true);
  }

  @Test
  void aFutureIsCancelled() {
    Witness gate = new Witness();
    FutureAction<Long> job = stuck(context, gate).countAsync();
    eventually(() -> gate.count() == 1);
    assertThat(job.cancel(true)).isTrue();
    assertThatThrownBy(job::get).isInstanceOf(CancellationException.class);
  }

  @Test
  void aGroupIsCancelledAndOthersGoOn() throws Exception {
    Witness gate = new Witness();
    Future<Long> doomed =
        callers.submit(
            () -> {
              context.setJobGroup("reports", "monthly");
              try {
                return stuck(context, gate).count();
              } finally {
                context.clearJobGroup();
              }
            });
    FutureAction<Long> spared = stuck(context, gate).countAsync();
    eventually(() -> gate.count() == 2);
    context.cancelJobGroup("reports", "too late");
    assertThatThrownBy(doomed::get)
        .hasCauseInstanceOf(KindlingException.class)
        .hasMessageContaining("too late");
    gate.open();
    assertThat(spared.get()).isEqualTo(20_000);
  }

  @Test
  void anInterruptedCallerCancelsItsJobAndStaysInterrupted() throws Exception {
    Witness gate = new Witness();
    FutureTask<String> outcome =
        new FutureTask<>(
            () ->
                catchThrowable(() -> stuck(context, gate).count()).getMessage()
                    + Thread.interrupted());
    Thread caller = new Thread(outcome);
    caller.start();
    eventually(() -> gate.count() == 1);
    caller.interrupt();
    assertThat(outcome.get()).contains("interrupted").endsWith("true");
  }

  @Test
  void loopsThatNeverBlockAreCancelledToo() {
    Witness looping = new Witness();
    RDD<Long> endless =
        context.range(0, Long.MAX_VALUE, 1, 1).map(n -> n == 1000 ? looping.see(n) : n);
    RDD<Long> one = context.range(0, 1, 1, 1);
    for (RDDActions<?> rdd :
        List.<RDDActions<?>>of(
            endless,
            endless.filter(n -> false).mapPartitions(all -> all),
            one.flatMap(n -> Stream.iterate(looping.see(n), next -> next + 1).iterator()),
            endless.mapPartitions(
                all -> {
                  while (all.hasNext()) {
                    all.next();
                  }
                  return all;
                }),
            endless.cartesian(one.filter(n -> false)),
            endless
                .keyBy(n -> 0)
                .flatMapValues(n -> Collections.emptyIterator())
                .mapPartitions(all -> all))) {
      Future<Long> job = callers.submit(rdd::count);
      eventually(() -> !looping.drain().isEmpty());
      context.cancelAllJobs();
      assertThatThrownBy(job::get).hasMessageContaining("cancelled");
      awaitIdle(context);
    }
  }

  @Test
  void closingCancelsRunningJobsAndRefusesNewOnes() {
    Witness gate = new Witness();
    KindlingContext own = start("local[1]");
    RDD<Long> rdd = stuck(own, gate);
    Future<Long> job = callers.submit(rdd::count);
    eventually(() -> gate.count() == 1);
    assertThatThrownBy(() -> context.range(0, 1).union(rdd))
        .hasMessageContaining("another context");
    own.close();
    own.close();
    assertThatThrownBy(job::get).hasMessageContaining("context was closed");
    assertThatThrownBy(rdd::count)
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContaining("closed");
  }
}
