package dev.kindling;

import static dev.kindling.Engines.start;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kindling.core.LongAccumulator;
import dev.kindling.core.TaskContext;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/**
 * Combining steps aside while keys hardly repeat and resumes when they do, and no result shows it.
 */
class MapSideCombiningTest {
  private static KindlingContext context;

  @BeforeAll
  static void startContext() {
    context = start("local[1]");
  }

  @AfterAll
  static void closeContext() {
    context.close();
  }

  /** The hash depends on the order of a key's values, and on each being added exactly once. */
  private static long add(long hash, long value) {
    return hash * 31 + value;
  }

  /** Checks the result for keys that cycle, and returns how many additions the reducers made. */
  private static long additionsAfterTheShuffle(long records, int keys) {
    LongAccumulator late = context.longAccumulator();
    Map<Long, Long> result =
        context
            .range(0, records, 1, 1)
            .keyBy(n -> n % keys)
            .reduceByKey(
                (hash, value) -> {
                  if (TaskContext.get().numPartitions() > 1) {
                    late.add(1);
                  }
                  return add(hash, value);
                },
                3)
            .collectAsMap();
    Map<Long, Long> expected = new HashMap<>();
    LongStream.range(0, records)
        .forEach(n -> expected.merge(n % keys, n, MapSideCombiningTest::add));
    assertThat(result.equals(expected)).as("the result equals the model's").isTrue();
    return late.value();
  }

  @Test
  void keysThatRepeatAreCombinedBeforeTheShuffle() {
    assertThat(additionsAfterTheShuffle(100_000, 100)).isZero();
  }

  @Test
  void keysThatHardlyRepeatArePassedThrough() {
    assertThat(additionsAfterTheShuffle(110_000, 100_000)).isEqualTo(10_000);
  }

  @Test
  void combiningResumesWhenKeysComeRoundAgain() {
    assertThat(additionsAfterTheShuffle(1_200_000, 60_000)).isZero();
  }
}
