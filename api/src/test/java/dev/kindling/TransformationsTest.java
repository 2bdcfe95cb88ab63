package dev.kindling;

import static dev.kindling.Engines.list;
import static dev.kindling.Engines.numbers;
import static dev.kindling.Engines.pair;
import static dev.kindling.Engines.shuffles;
import static dev.kindling.Engines.start;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindling.core.HashPartitioner;
import dev.kindling.core.Partitioner;
import dev.kindling.core.Source;
import dev.kindling.core.TaskContext;
import dev.kindling.core.Tuple2;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The operators that keep no table, and the rules for partitions and partitioners. */
class TransformationsTest {
  private static KindlingContext context;

  @BeforeAll
  static void startContext() {
    context = start("local[2]");
  }

  @AfterAll
  static void closeContext() {
    context.close();
  }

  private static RDD<Integer> six() {
    return context.parallelize(numbers(6), 3);
  }

  private static PairRDD<Integer, Integer> pairs(int partitions) {
    return context.parallelize(numbers(40), partitions).keyBy(n -> n % 8);
  }

  @Test
  void sourcesCutTheirElementsIntoRuns() {
    assertThat(context.makeRDD(numbers(5), 3).glom().collect())
        .containsExactly(List.of(0), List.of(1, 2), List.of(3, 4));
    assertThat(context.parallelize(List.of(1), 3).glom().collect())
        .containsExactly(List.of(), List.of(), List.of(1));
    assertThat(context.range(10, 0, -3, 2).glom().collect())
        .containsExactly(List.of(10L, 7L), List.of(4L, 1L));
    assertThat(context.range(Long.MIN_VALUE, Long.MAX_VALUE, Long.MAX_VALUE).collect())
        .containsExactly(Long.MIN_VALUE, -1L, Long.MAX_VALUE - 1);
    assertThat(context.range(5, 0).count()).isZero();
    assertThat(context.emptyRDD().getNumPartitions()).isZero();
    assertThatThrownBy(() -> context.range(0, 1, 0)).hasMessageContaining("must not be 0");
  }

  @Test
  void parallelizeTakesACopy() {
    List<int[]> given = new ArrayList<>(List.of(new int[] {1}));
    RDD<int[]> rdd = context.parallelize(given);
    given.get(0)[0] = 2;
    rdd.foreach(array -> array[0] = 3);
    assertThat(rdd.first()).containsExactly(1);
  }

  private record Letters(Witness closed) implements Source<String, Character> {
    @Override
    public List<String> partitions() {
      return List.of("ab", "cd");
    }

    @Override
    public Iterator<Character> compute(String letters, TaskContext task) {
      task.addTaskCompletionListener(ended -> closed.see(letters));
      return letters.chars().mapToObj(letter -> (char) letter).iterator();
    }
  }

  @Test
  void aSourceOfTheUsersOwnIsReadByPartition() {
    Witness closed = new Witness();
    RDD<Character> letters = context.fromSource(new Letters(closed));
    assertThat(letters.first()).isEqualTo('a');
    assertThat(closed.drain()).containsExactly("ab");
    assertThat(letters.collect()).containsExactly('a', 'b', 'c', 'd');
  }

  @Test
  void elementwiseOperatorsGiveTheSamePushedOrPulled() {
    RDD<Double> chain =
        six()
            .map(n -> n + 1)
            .filter(n -> n % 2 == 0)
            .flatMap(n -> List.of(n, -n).iterator())
            .mapToPair(n -> pair(n, n))
            .flatMapToPair(pair -> List.of(pair.swap()).iterator())
            .mapValues(n -> n * 10)
            .flatMapValues(n -> n > 0 ? List.of(n, n + 1).iterator() : Collections.emptyIterator())
            .values()
            .mapToDouble(n -> n)
            .flatMapToDouble(n -> List.of(n / 2).iterator())
            .rdd();
    assertThat(chain.collect())
        .containsExactly(10.0, 10.5, 20.0, 20.5, 30.0, 30.5)
        .isEqualTo(chain.take(100));
  }

  @Test
  void oneElementPassesEveryStepBeforeTheNextStarts() {
    Witness order = new Witness();
    context
        .parallelize(List.of("a", "b"), 1)
        .map(order::see)
        .mapPartitions(all -> all)
        .map(String::toUpperCase)
        .foreach(order::see);
    assertThat(order.drain()).containsExactly("a", "A", "b", "B");
  }

  @Test
  void nullsAreElementsLikeAnyOther() {
    RDD<String> rdd =
        context
            .parallelize(Arrays.asList(null, "a", null), 2)
            .map(text -> text)
            .flatMap(text -> Collections.singleton(text).iterator());
    assertThat(rdd.collect()).containsExactly(null, "a", null);
    assertThat(rdd.first()).isNull();
    assertThat(rdd.repartition(2).countByValue()).containsEntry(null, 2L);
    assertThat(list(rdd::toLocalIterator)).containsExactly(null, "a", null);
  }

  @Test
  void partitionsAreMappedWhole() {
    assertThat(
            six()
                .mapPartitionsWithIndex(
                    (index, all) -> List.of(index + ":" + all.next()).iterator(), false)
                .collect())
        .containsExactly("0:0", "1:2", "2:4");
    assertThat(
            six()
                .mapPartitionsToPair(all -> List.of(pair(all.next(), all.next())).iterator())
                .collectAsMap())
        .isEqualTo(Map.of(0, 1, 2, 3, 4, 5));
    assertThat(six().mapPartitionsToDouble(all -> List.of(all.next() / 4.0).iterator()).collect())
        .containsExactly(0.0, 0.5, 1.0);
    assertThatThrownBy(() -> six().mapPartitions(all -> null).count())
        .hasMessageContaining("returned null");
  }

  @Test
  void partitionsAreRearranged() {
    assertThat(six().union(context.emptyRDD()).union(six().filter(n -> n > 3)).collect())
        .containsExactly(0, 1, 2, 3, 4, 5, 4, 5);
    assertThat(context.union(six(), six(), six()).getNumPartitions()).isEqualTo(9);
    assertThat(six().coalesce(2).glom().collect())
        .containsExactly(List.of(0, 1), List.of(2, 3, 4, 5));
    assertThat(six().coalesce(10).getNumPartitions()).isEqualTo(3);
    assertThat(context.parallelize(numbers(100), 1).repartition(4).glom().map(List::size).collect())
        .containsExactly(25, 25, 25, 25);
    assertThat(
            context
                .parallelize(List.of(1, 2), 2)
                .cartesian(context.parallelize(List.of("a", "b"), 2))
                .collect())
        .containsExactly(pair(1, "a"), pair(1, "b"), pair(2, "a"), pair(2, "b"));
    assertThat(six().cartesian(context.emptyRDD()).count()).isZero();
  }

  @Test
  void elementsArePairedByPosition() {
    assertThat(six().zip(six().map(n -> -n)).take(2)).containsExactly(pair(0, 0), pair(1, -1));
    assertThat(
            six()
                .zipPartitions(
                    six(), (left, right) -> List.of(left.next() + right.next()).iterator())
                .collect())
        .containsExactly(0, 4, 8);
    assertThat(six().filter(n -> n != 2 && n != 3).zipWithIndex().collect())
        .containsExactly(pair(0, 0L), pair(1, 1L), pair(4, 2L), pair(5, 3L));
    assertThat(six().zipWithUniqueId().values().collect()).containsExactly(0L, 3L, 1L, 4L, 2L, 5L);
    assertThatThrownBy(() -> six().zip(six().coalesce(2)).count())
        .hasMessageContaining("3 and 2 partitions");
    assertThatThrownBy(() -> six().zip(six().filter(n -> n > 0)).count())
        .hasMessageContaining("same number of elements");
  }

  @Test
  void samplesFollowTheirSeedAndTheirRate() {
    RDD<Integer> all = context.parallelize(numbers(10_000), 4);
    List<Integer> sample = all.sample(false, 0.1, 7).collect();
    assertThat(sample)
        .hasSizeBetween(880, 1120)
        .isSorted()
        .isEqualTo(all.sample(false, 0.1, 7).collect())
        .isNotEqualTo(all.sample(false, 0.1, 8).collect());
    assertThat(all.sample(true, 2.0, 7).count()).isBetween(19_400L, 20_600L);
    RDD<Integer>[] parts = all.randomSplit(new double[] {3, 0, 1}, 7);
    assertThat(parts[0].count()).isBetween(7300L, 7700L);
    assertThat(parts[1].count()).isZero();
    assertThat(context.union(parts).takeOrdered(20_000)).isEqualTo(numbers(10_000));
    assertThatThrownBy(() -> all.sample(false, 1.5)).hasMessageContaining("from 0 to 1");
  }

  @Test
  void keysAreSampledAtTheirOwnRates() {
    PairRDD<Integer, Integer> all = context.parallelize(numbers(3000), 4).keyBy(n -> n % 3);
    Map<Integer, Double> rates = Map.of(0, 0.0, 1, 0.25, 2, 1.0);
    Map<Integer, Long> counts = all.sampleByKey(false, rates, 1).countByKey();
    assertThat(counts).containsOnlyKeys(1, 2).containsEntry(2, 1000L);
    assertThat(counts.get(1)).isBetween(190L, 310L);
    assertThat(all.sampleByKeyExact(false, rates, 1).distinct().countByKey())
        .isEqualTo(Map.of(1, 250L, 2, 1000L));
    assertThat(all.sampleByKeyExact(true, rates, 1).countByKey())
        .isEqualTo(Map.of(1, 250L, 2, 1000L));
    assertThatThrownBy(() -> all.sampleByKey(false, Map.of(0, 1.0, 1, 1.0)).count())
        .hasMessageContaining("No fraction was given for the key 2");
  }

  @Test
  void aPartitionerIsKeptOnlyWhereKeysCannotChange() {
    Partitioner four = new HashPartitioner(4);
    PairRDD<Integer, Integer> placed = pairs(2).partitionBy(four);
    assertThat(
            List.<RDDActions<?>>of(
                placed.filter(pair -> true),
                placed.mapValues(n -> n),
                placed.flatMapValues(n -> List.of(n).iterator()),
                placed.union(placed),
                placed.sample(false, 0.5),
                placed.groupByKey(),
                placed.mapPartitionsToPair(all -> all, true),
                placed.subtractByKey(pairs(1))))
        .allSatisfy(rdd -> assertThat(rdd.partitioner().orNull()).isEqualTo(four));
    assertThat(
            List.<RDDActions<?>>of(
                placed.mapToPair(pair -> pair),
                placed.keys(),
                placed.coalesce(2),
                placed.union(pairs(4)),
                placed.mapPartitionsToPair(all -> all),
                placed.groupBy(Tuple2::_2).keys()))
        .noneMatch(rdd -> rdd.partitioner().isPresent());
  }

  @Test
  void placedInputsAreNotShuffledAgain() {
    PairRDD<Integer, Integer> placed = pairs(2).partitionBy(new HashPartitioner(4));
    assertThat(
            shuffles(
                placed.reduceByKey(Integer::sum).groupByKey().partitionBy(new HashPartitioner(4))))
        .isEqualTo(1);
    assertThat(placed.join(pairs(3).reduceByKey(Integer::sum, 4)).dependencies())
        .noneMatch(RDDDependency::isShuffle);
    assertThat(placed.join(pairs(3)).dependencies())
        .extracting(RDDDependency::isShuffle)
        .containsExactly(false, true);
  }

  @Test
  void theDefaultPartitionerFollowsTheLargestInput() {
    assertThat(pairs(3).join(pairs(5)).getNumPartitions()).isEqualTo(5);
    assertThat(pairs(3).partitionBy(new HashPartitioner(2)).join(pairs(5)).getNumPartitions())
        .isEqualTo(2);
    assertThat(pairs(3).partitionBy(new HashPartitioner(2)).join(pairs(30)).getNumPartitions())
        .isEqualTo(30);
  }

  @Test
  void operatorsTakeInputsWithNoPartitions() {
    PairRDD<Integer, Integer> none = PairRDD.fromJavaRDD(context.emptyRDD());
    for (PairRDD<Integer, Integer> empty : List.of(none, none.reduceByKey(Integer::sum))) {
      assertThat(
              List.<RDDActions<?>>of(
                  empty.distinct(),
                  empty.groupByKey(),
                  empty.sortByKey(),
                  empty.join(pairs(2)),
                  empty.subtract(pairs(2)),
                  empty.subtractByKey(pairs(2)),
                  empty.intersection(empty),
                  empty.repartition(2),
                  empty.coalesce(2),
                  empty.zipWithIndex()))
          .allMatch(RDDActions::isEmpty);
      assertThat(pairs(2).subtract(empty).count()).isEqualTo(40);
      assertThat(empty.lookup(1)).isEmpty();
      assertThat(empty.countByKey()).isEmpty();
    }
  }

  private static final class Divided extends Partitioner {
    private static final long serialVersionUID = 1;

    @Override
    public int numPartitions() {
      return 2;
    }

    @Override
    public int getPartition(Object key) {
      return (Integer) key / 3;
    }
  }

  @Test
  void aPartitionerOfTheUsersOwnPlacesKeysAndIsChecked() {
    assertThat(six().keyBy(n -> n).partitionBy(new Divided()).keys().glom().collect())
        .containsExactly(List.of(0, 1, 2), List.of(3, 4, 5));
    assertThatThrownBy(() -> pairs(1).partitionBy(new Divided()).count())
        .hasMessageContaining("gave partition 2 for the key 6");
  }

  @Test
  void rangesAreEvenAndInOrder() {
    PairRDD<Long, Long> all = context.range(0, 20_000, 1, 3).keyBy(n -> n * 7919 % 20_000);
    RangePartitioner<Long> ranges = new RangePartitioner<>(4, all);
    assertThat(ranges.bounds()).hasSize(3).isSorted();
    assertThat(all.partitionBy(ranges).glom().map(List::size).collect())
        .allMatch(size -> size > 3500 && size < 6500);
    assertThat(all.sortByKey().filterByRange(5L, 7L).keys().collect()).containsExactly(5L, 6L, 7L);
  }

  @Test
  void nothingRunsBeforeAnAction() {
    Witness computed = new Witness();
    RDD<Long> lazy =
        six()
            .map(computed::see)
            .keyBy(n -> -n)
            .sortByKey()
            .sampleByKeyExact(false, Map.of())
            .zipWithIndex()
            .values();
    assertThat(lazy.getNumPartitions()).isEqualTo(3);
    assertThat(computed.count()).isZero();
  }

  @Test
  void badArgumentsNameTheCall() {
    assertThatThrownBy(() -> six().repartition(0))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("repartition at TransformationsTest.java:");
    assertThatThrownBy(() -> six().keyBy(n -> Set.of(n)).sortByKey().count())
        .hasMessageContaining("has no natural order");
    assertThatThrownBy(() -> six().map(n -> new StringBuilder()).distinct().count())
        .hasMessageContaining("StringBuilder cannot be a key");
  }

  @Test
  void theDebugStringShowsStagesAndCallSites() {
    assertThat(pairs(2).reduceByKey(Integer::sum, 3).setName("sums").toDebugString())
        .containsSubsequence(
            "(3) sums",
            "reduceByKey at TransformationsTest.java:",
            "+-(2)",
            "keyBy",
            "parallelize");
  }
}
