package dev.kindling.micrometer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindling.KindlingContext;
import dev.kindling.RDD;
import dev.kindling.core.KindlingException;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.List;
import org.junit.jupiter.api.Test;

class KindlingMetricsTest {
  private final MeterRegistry registry = new SimpleMeterRegistry();

  @Test
  void metersFollowJobsTasksAndTheCache() {
    try (KindlingContext context = new KindlingContext("local[2]", "shop")) {
      new KindlingMetrics(context).bindTo(registry);
      RDD<Long> numbers = context.range(0, 1000, 1, 4).cache();
      assertThat(numbers.repartition(3).count()).isEqualTo(1000);
      assertThatThrownBy(() -> context.range(0, 1, 1, 1).map(number -> 1 / number).collect())
          .isInstanceOf(KindlingException.class);
      assertThat(gauge("kindling.cache.memory")).isPositive();
      assertThat(
              List.of(
                  gauge("kindling.executors"),
                  gauge("kindling.slots"),
                  gauge("kindling.jobs.active")))
          .containsExactly(1.0, 2.0, 0.0);
      numbers.unpersist(true);
      assertThat(gauge("kindling.cache.memory")).isZero();
    }
    assertThat(registry.find("kindling.slots").gauge()).isNull();
    assertThat(
            List.of(
                timed("jobs", "succeeded"),
                timed("jobs", "failed"),
                timed("tasks", "succeeded"),
                timed("tasks", "failed")))
        .containsExactly(1L, 1L, 7L, 1L);
    assertThat(registry.get("kindling.stages").tag("status", "succeeded").counter().count())
        .isEqualTo(2);
    assertThat(registry.get("kindling.shuffle.read").counter().count())
        .isPositive()
        .isEqualTo(registry.get("kindling.shuffle.written").counter().count());
  }

  @Test
  void closingStopsTheMeasuringAndLeavesTheContext() {
    try (KindlingContext context = new KindlingContext("local[1]", "shop")) {
      try (KindlingMetrics metrics = new KindlingMetrics(context)) {
        metrics.bindTo(registry);
      }
      assertThat(context.range(0, 5).count()).isEqualTo(5);
      assertThat(registry.find("kindling.slots").gauge()).isNull();
    }
    assertThat(timed("jobs", "succeeded")).isZero();
  }

  private double gauge(String name) {
    return registry.get(name).tag("app", "shop").gauge().value();
  }

  private long timed(String name, String status) {
    return registry.get("kindling." + name).tags("app", "shop", "status", status).timer().count();
  }
}
