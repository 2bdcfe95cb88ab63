package dev.kindling.objects.model;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindling.core.Tuple2;
import dev.kindling.core.Tuple3;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class ImmutablesTest {
  record Visit(String page, LocalDate day, DayOfWeek weekday, int seconds) {}

  record Holder(Object content) {}

  record Samples(int[] values) {}

  static class Counter {
    int count;
  }

  static final class NamedCounter extends Counter {
    final String name = "";
  }

  static final class Stay {
    final Visit first = new Visit("", LocalDate.EPOCH, DayOfWeek.MONDAY, 0);
  }

  @Test
  void onlyWhatCanNeverChangeIsContained() {
    Immutables immutables = new Immutables();

    for (int round = 0; round < 2; round++) {
      assertThat(Arrays.asList(null, "", 1f, new Stay(), new Tuple3<>(1, new Stay().first, true)))
          .allMatch(immutables::contains);
      assertThat(
              List.of(
                  new Holder(""),
                  new Samples(new int[0]),
                  new NamedCounter(),
                  new AtomicLong(),
                  new Tuple2<>(1, new Counter()),
                  List.of(new Counter())))
          .noneMatch(immutables::contains);
    }
  }
}
