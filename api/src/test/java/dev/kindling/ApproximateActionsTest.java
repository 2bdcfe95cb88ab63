package dev.kindling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindling.core.BoundedDouble;
import dev.kindling.core.KindlingException;
import dev.kindling.operator.Estimate;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class ApproximateActionsTest {
  private static final long AMPLE = Engines.PATIENCE.toMillis();
  private static KindlingContext sc;

  @BeforeAll
  static void start() {
    sc = Engines.start("local[2]");
  }

  @AfterAll
  static void stop() {
    sc.close();
  }

  private static BoundedDouble exactly(double value) {
    return new BoundedDouble(value, 1, value, value);
  }

  @Test
  void aJobThatEndsInTimeIsExact() {
    DoubleRDD numbers = sc.range(0, 1000, 1, 7).mapToDouble(n -> n / 10.0);
    PartialResult<BoundedDouble> count = numbers.countApprox(AMPLE);
    assertThat(count.isInitialValueFinal()).isTrue();
    assertThat(count.initialValue()).isEqualTo(exactly(1000));
    assertThat(count).hasToString("(final: [1000.000, 1000.000])");
    assertThat(numbers.sumApprox(AMPLE).initialValue()).isEqualTo(exactly(numbers.sum()));
    assertThat(numbers.meanApprox(AMPLE, 0.5).initialValue()).isEqualTo(exactly(numbers.mean()));
    assertThat(sc.emptyRDD().countApprox(AMPLE).initialValue()).isEqualTo(exactly(0));
    assertThat(
            sc.parallelize(Arrays.asList("b", null, "a", "b"), 3)
                .keyBy(key -> key)
                .countByKeyApprox(AMPLE)
                .initialValue()
                .toString())
        .isEqualTo("{b=[2.000, 2.000], null=[1.000, 1.000], a=[1.000, 1.000]}");
    assertThat(
            sc.range(0, 6, 1, 2)
                .map(n -> new int[] {1})
                .countByValueApprox(AMPLE)
                .initialValue()
                .values())
        .containsExactly(exactly(6));
  }

  @Test
  void aSlowFirstPartitionHoldsUpNoOtherOnesResult() throws Exception {
    Witness witness = new Witness();
    RDD<Long> numbers = sc.range(0, 200, 1, 2).map(n -> n == 0 ? witness.hold(n) : n);
    Estimate<?, BoundedDouble> estimate = Estimate.count(0.95);
    FutureAction<BoundedDouble> job =
        new FutureAction<>(sc.driver(), () -> estimate.run(sc.call(), numbers.vertex()));
    Engines.eventually(() -> estimate.current().mean() > 0);
    assertThat(estimate.current())
        .isEqualTo(new BoundedDouble(200, 0.95, 100, Double.POSITIVE_INFINITY));
    witness.open();
    assertThat(job.get()).isEqualTo(exactly(200));
  }

  @Test
  void theJobGoesOnAfterTheTimeOut() throws Exception {
    Witness witness = new Witness();
    PartialResult<BoundedDouble> count = sc.range(0, 10, 1, 1).map(witness::hold).countApprox(1);
    assertThat(count.isInitialValueFinal()).isFalse();
    assertThat(count.initialValue())
        .isEqualTo(new BoundedDouble(0, 0, 0, Double.POSITIVE_INFINITY));
    CompletableFuture<Double> heard = new CompletableFuture<>();
    count.map(BoundedDouble::mean).onComplete(heard::complete);
    witness.open();
    assertThat(count.getFinalValue()).isEqualTo(exactly(10));
    assertThat(heard.get()).isEqualTo(10);
  }

  @Test
  void aFailureReachesTheCallerBeforeOrAfterTheTimeOut() throws Exception {
    Witness witness = new Witness();
    RDD<Long> failing = sc.range(0, 1, 1, 1).map(n -> 1 / witness.hold(n));
    PartialResult<Double> late = failing.countApprox(0).map(BoundedDouble::mean);
    CompletableFuture<Exception> heard = new CompletableFuture<>();
    late.onFail(heard::complete);
    witness.open();
    assertThatThrownBy(late::getFinalValue)
        .isInstanceOf(KindlingException.class)
        .hasCauseInstanceOf(ArithmeticException.class);
    assertThat(heard.get()).isInstanceOf(KindlingException.class);
    assertThatThrownBy(() -> failing.countApprox(AMPLE))
        .hasCauseInstanceOf(ArithmeticException.class);
    assertThatThrownBy(() -> failing.countApprox(1, 95)).hasMessageContaining("from 0 to 1");
  }
}
