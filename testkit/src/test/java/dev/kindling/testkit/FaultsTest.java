package dev.kindling.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.kindling.FutureAction;
import dev.kindling.KindlingContext;
import dev.kindling.RDD;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(KindlingExtension.class)
class FaultsTest {
  private static final Queue<Integer> COMPUTED = new ConcurrentLinkedQueue<>();
  private static volatile CountDownLatch gate;

  private RDD<Integer> numbers;

  @BeforeEach
  void makeNumbers(KindlingContext context) {
    COMPUTED.clear();
    numbers =
        context
            .parallelize(List.of(0, 1, 2, 3), 4)
            .map(
                number -> {
                  COMPUTED.add(number);
                  return number;
                });
  }

  @Test
  void aLostBlockAloneIsComputedAgain(Faults faults) {
    numbers.cache().count();
    faults.loseBlock(numbers, 2);
    assertThat(numbers.collect()).containsExactly(0, 1, 2, 3);
    assertThat(COMPUTED).containsExactlyInAnyOrder(0, 1, 2, 3, 2);
  }

  @Test
  void lostShuffleOutputAloneIsComputedAgain(Faults faults) {
    RDD<Integer> shuffled = numbers.repartition(2);
    shuffled.count();
    faults.loseShuffleOutput(1);
    assertThat(shuffled.collect()).containsExactlyInAnyOrder(0, 1, 2, 3);
    assertThat(COMPUTED).containsExactlyInAnyOrder(0, 1, 2, 3, 1);
  }

  @Test
  void aLostExecutorTakesItsCacheAndShuffles(Faults faults) {
    RDD<Integer> shuffled = numbers.cache().repartition(2);
    shuffled.count();
    faults.loseExecutor();
    assertThat(shuffled.collect()).containsExactlyInAnyOrder(0, 1, 2, 3);
    assertThat(COMPUTED).hasSize(8);
  }

  @Test
  void aRunningTaskIsLostWithItsExecutor(Faults faults) throws Exception {
    gate = new CountDownLatch(1);
    FutureAction<List<Integer>> job =
        numbers
            .coalesce(1)
            .map(
                number -> {
                  gate.await();
                  return number;
                })
            .collectAsync();
    await().atMost(Duration.ofMinutes(1)).until(() -> !COMPUTED.isEmpty());
    faults.loseExecutor();
    gate.countDown();
    assertThat(job.get()).containsExactly(0, 1, 2, 3);
    assertThat(COMPUTED).filteredOn(number -> number == 0).hasSize(2);
  }

  @Test
  void aFaultThatCannotFireThrows(Faults faults) {
    assertThatThrownBy(() -> faults.loseBlock(numbers, 0)).hasMessageContaining("is not cached");
    assertThatThrownBy(() -> faults.loseShuffleOutput(0)).hasMessageContaining("No shuffle");
  }
}
