package dev.kindling;

import static dev.kindling.Engines.pair;
import static dev.kindling.Engines.start;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kindling.core.HashPartitioner;
import dev.kindling.util.Iterators;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Lineage of any depth or shape costs no stack, and no more time than its size. */
class DeepLineageTest {
  private static KindlingContext context;

  @BeforeAll
  static void startContext() {
    context = start("local[2]");
  }

  @AfterAll
  static void closeContext() {
    context.close();
  }

  private static RDD<Long> repeated(int times, UnaryOperator<RDD<Long>> step) {
    RDD<Long> rdd = context.range(0, 2, 1, 2);
    for (int i = 0; i < times; i++) {
      rdd = step.apply(rdd);
    }
    return rdd;
  }

  @Test
  void aLongChainOfMaps() {
    RDD<Long> chain = repeated(10_000, rdd -> rdd.map(n -> n + 1));
    assertThat(chain.collect()).containsExactly(10_000L, 10_001L);
    assertThat(chain.first()).isEqualTo(10_000L);
    assertThat(chain.toDebugString()).hasLineCount(10_001);
  }

  @Test
  void aLongChainOfMapPartitionsAndFlatMaps() {
    assertThat(
            repeated(
                    3000,
                    rdd ->
                        rdd.mapPartitions(all -> Iterators.map(all, n -> n + 1))
                            .flatMap(n -> List.of(n).iterator()))
                .collect())
        .containsExactly(3000L, 3001L);
  }

  @Test
  void aLongChainOfCaches() {
    assertThat(repeated(1500, rdd -> rdd.map(n -> n + 1).cache()).collect())
        .containsExactly(1500L, 1501L);
  }

  @Test
  void aLongChainOfJoinsInPlace() {
    PairRDD<Long, Long> ones =
        context.range(0, 2).mapToPair(n -> pair(n, 1L)).partitionBy(new HashPartitioner(2));
    PairRDD<Long, Long> sums = ones;
    for (int i = 0; i < 1000; i++) {
      sums = sums.join(ones).mapValues(both -> both._1 + both._2);
    }
    assertThat(sums.values().collect()).containsExactly(1001L, 1001L);
  }

  @Test
  void unionsInALoop() {
    assertThat(repeated(2000, rdd -> rdd.union(context.range(7, 8, 1, 1))).reduce(Long::sum))
        .isEqualTo(14_001);
  }

  @Test
  void shufflesInARow() {
    assertThat(repeated(400, rdd -> rdd.map(n -> n + 1).distinct()).collect())
        .containsExactlyInAnyOrder(400L, 401L);
  }

  @Test
  void sortsInARow() {
    assertThat(repeated(60, rdd -> rdd.sortBy(n -> -n, true, 2).zipWithIndex().values()).collect())
        .containsExactly(0L, 1L);
  }

  @Test
  void stackedDiamonds() {
    assertThat(
            repeated(
                    100,
                    rdd ->
                        rdd.map(n -> n + 1)
                            .zip(rdd.map(n -> n + 3))
                            .map(both -> (both._1 + both._2) / 2))
                .collect())
        .containsExactly(200L, 201L);
    assertThat(repeated(60, rdd -> rdd.union(rdd.map(n -> n)).distinct(2)).count()).isEqualTo(2);
    assertThat(
            repeated(60, rdd -> rdd.filter(n -> n == 0).union(rdd.filter(n -> n != 0)).coalesce(1))
                .collect())
        .containsExactly(0L, 1L);
  }
}
