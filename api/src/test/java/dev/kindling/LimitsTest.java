package dev.kindling;

import static dev.kindling.Engines.awaitIdle;
import static dev.kindling.Engines.list;
import static dev.kindling.Engines.pair;
import static dev.kindling.Engines.start;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindling.core.HashPartitioner;
import dev.kindling.core.KindlingException;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each limit is refused by its setting's name, and the next job runs. */
class LimitsTest {
  @TempDir static Path scratch;
  private static KindlingContext context;

  @BeforeAll
  static void startContext() {
    context =
        start(
            "local[2]",
            "memory.budget=256k",
            "limits.result-size=1m",
            "limits.partitions=100",
            "scratch.limit=5m",
            "scratch.folder=" + scratch);
  }

  @AfterAll
  static void closeContext() {
    context.close();
  }

  @AfterEach
  void theNextJobRuns() {
    awaitIdle(context);
    assertThat(noise(100).repartition(2).count()).isEqualTo(100);
  }

  /** Makes that many kilobytes, which do not compress. */
  private static RDD<byte[]> noise(long kilobytes) {
    return context
        .range(0, kilobytes, 1, 4)
        .map(
            seed -> {
              byte[] bytes = new byte[1024];
              new SplittableRandom(seed).nextBytes(bytes);
              return bytes;
            });
  }

  @Test
  void endlessResultsAreRefusedEarly() {
    assertThatThrownBy(() -> context.range(0, Long.MAX_VALUE).collect())
        .hasMessageContaining("kindling.limits.result-size");
    assertThatThrownBy(() -> noise(1500).repartition(50).collect())
        .hasMessageContaining("kindling.limits.result-size");
  }

  @Test
  void theLocalIteratorIsNotBoundByTheResultLimit() {
    assertThat(list(noise(3000)::toLocalIterator)).hasSize(3000);
    assertThat(list(context.range(0, 200_000, 1, 1).map(n -> pair(true, false))::toLocalIterator))
        .hasSize(200_000);
  }

  @Test
  void sortingLargeKeysSamplesNoMoreThanTheResultLimit() {
    assertThat(noise(2000).sortBy(bytes -> bytes, true, 8).count()).isEqualTo(2000);
  }

  @Test
  void tooManyPartitionsAreRefused() {
    RDD<Long> twenty = context.range(0, 20, 1, 20);
    assertThatThrownBy(() -> twenty.repartition(Integer.MAX_VALUE))
        .hasMessageContaining("kindling.limits.partitions");
    assertThatThrownBy(() -> twenty.cartesian(twenty).count())
        .hasMessageContaining("400 partitions");
    assertThatThrownBy(() -> twenty.keyBy(n -> n).partitionBy(new HashPartitioner(101)))
        .hasMessageContaining("kindling.limits.partitions");
  }

  @Test
  void aFullDiskFailsTheJobWithTheFoldersName() {
    assertThatThrownBy(() -> noise(12_000).repartition(2).count())
        .isInstanceOf(KindlingException.class)
        .hasMessageContaining(scratch.toString())
        .hasMessageContaining("kindling.scratch.limit");
  }

  @Test
  void theOldestShuffleMakesRoomAndIsRebuiltWhenNeeded() {
    Witness computed = new Witness();
    List<RDD<byte[]>> shuffled =
        IntStream.range(0, 3)
            .mapToObj(
                age ->
                    noise(2000)
                        .mapPartitions(
                            all -> {
                              computed.see(age);
                              return all;
                            })
                        .repartition(2))
            .toList();
    shuffled.forEach(rdd -> assertThat(rdd.count()).isEqualTo(2000));
    computed.drain();
    assertThat(shuffled.get(2).count() + shuffled.get(1).count()).isEqualTo(4000);
    assertThat(computed.drain()).isEmpty();
    assertThat(shuffled.get(0).count()).isEqualTo(2000);
    assertThat(computed.drain()).containsOnly(0);
  }
}
