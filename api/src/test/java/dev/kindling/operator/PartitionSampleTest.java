package dev.kindling.operator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.kindling.core.BoundedDouble;
import dev.kindling.core.StatCounter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class PartitionSampleTest {
  @Test
  void criticalValuesAreThoseOfTheTables() {
    Map.of(1, 12.706, 2, 4.303, 5, 2.571, 30, 2.042, 1000, 1.962)
        .forEach(
            (degrees, t) ->
                assertThat(PartitionSample.criticalValue(0.95, degrees))
                    .isCloseTo(t, within(0.001)));
  }

  @Test
  void boundsHoldAboutAsOftenAsTheySay() {
    Random random = new Random(1);
    int[] held = new int[3];
    for (int trial = 0; trial < 1000; trial++) {
      StatCounter whole = new StatCounter();
      List<StatCounter> done = new ArrayList<>();
      for (int partition = 0; partition < 30; partition++) {
        StatCounter summary = new StatCounter();
        double level = 10 + 3 * random.nextGaussian();
        for (int left = 10 + random.nextInt(60); left > 0; left--) {
          summary.merge(level + random.nextDouble());
        }
        whole.merge(summary);
        if (partition < 12) {
          done.add(summary);
        }
      }
      PartitionSample sample = new PartitionSample(12, 30, 0.9);
      long seen = done.stream().mapToLong(StatCounter::count).sum();
      double squares = done.stream().mapToDouble(each -> Math.pow((double) each.count(), 2)).sum();
      held[0] += holds(sample.count(seen, squares), (double) whole.count());
      held[1] += holds(sample.sum(done), whole.sum());
      held[2] += holds(sample.mean(done), whole.mean());
    }
    Arrays.stream(held).forEach(times -> assertThat(times).isBetween(860, 940));
  }

  private static int holds(BoundedDouble bounds, double truth) {
    return bounds.low() <= truth && truth <= bounds.high() ? 1 : 0;
  }
}
