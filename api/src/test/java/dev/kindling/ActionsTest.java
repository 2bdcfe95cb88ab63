package dev.kindling;

import static dev.kindling.Engines.eventually;
import static dev.kindling.Engines.numbers;
import static dev.kindling.Engines.start;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindling.core.HashPartitioner;
import dev.kindling.core.KindlingException;
import dev.kindling.core.TaskContext;
import dev.kindling.util.Iterators;
import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ActionsTest {
  private static KindlingContext context;

  @BeforeAll
  static void startContext() {
    context = start("local[2]");
  }

  @AfterAll
  static void closeContext() {
    context.close();
  }

  private static RDD<Integer> digits() {
    return context.parallelize(List.of(3, 1, 4, 1, 5, 9, 2, 6), 3);
  }

  @Test
  void elementsComeInOrder() {
    assertThat(digits().collect()).containsExactly(3, 1, 4, 1, 5, 9, 2, 6);
    assertThat(digits().collectPartitions(new int[] {2, 0}))
        .containsExactly(List.of(9, 2, 6), List.of(3, 1));
    assertThat(digits().take(3)).containsExactly(3, 1, 4);
    assertThat(digits().take(0)).isEmpty();
    assertThat(digits().filter(n -> n > 5).first()).isEqualTo(9);
    assertThat(digits().count()).isEqualTo(8);
    assertThatThrownBy(() -> digits().collectPartitions(new int[] {3}))
        .hasMessageContaining("no partition 3");
  }

  @Test
  void takeComputesOnlyWhatItNeeds() {
    Witness computed = new Witness();
    assertThat(context.range(0, Long.MAX_VALUE, 1, 4).map(computed::see).take(2))
        .containsExactly(0L, 1L);
    assertThat(computed.drain()).containsExactly(0L, 1L);
  }

  @Test
  void extremesTakeAnyComparator() {
    assertThat(digits().top(2)).containsExactly(9, 6);
    assertThat(digits().takeOrdered(3)).containsExactly(1, 1, 2);
    assertThat(digits().takeOrdered(3, Comparator.comparing(n -> n % 3))).containsExactly(3, 9, 6);
    assertThat(digits().top(2, (left, right) -> left % 3 - right % 3)).containsExactly(5, 2);
    assertThat(digits().max(Comparator.comparingInt(n -> n % 3))).isEqualTo(5);
    assertThat(digits().min(Comparator.naturalOrder())).isEqualTo(1);
  }

  @Test
  void resultsMergeInPartitionOrderWhicheverEndsFirst() throws Exception {
    Witness slow = new Witness();
    Witness others = new Witness();
    RDD<String> letters =
        context
            .parallelize(List.of("a", "b", "c", "d"), 4)
            .map(letter -> letter.equals("a") ? slow.hold(letter) : others.see(letter));
    CompletableFuture<String> reduced =
        CompletableFuture.supplyAsync(() -> letters.reduce(String::concat));
    eventually(() -> others.count() > 0);
    slow.open();
    assertThat(reduced.get()).isEqualTo("abcd");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 6})
  void treesKeepTheOrder(int depth) {
    RDD<String> texts = context.parallelize(numbers(30), 41).map(n -> n + ",");
    String expected = String.join("", texts.collect());
    assertThat(texts.treeReduce(String::concat, depth)).isEqualTo(expected);
    assertThat(
            texts.treeAggregate(
                new StringBuilder(),
                StringBuilder::append,
                StringBuilder::append,
                depth,
                depth % 2 == 0))
        .hasToString(expected);
  }

  @Test
  void eachFoldStartsFromItsOwnZero() {
    assertThat(digits().fold(100, Integer::sum)).isEqualTo(431);
    long[] zero = {0};
    assertThat(
            digits()
                .aggregate(
                    zero,
                    (sum, n) -> {
                      sum[0] += n;
                      return sum;
                    },
                    (sum, more) -> {
                      sum[0] += more[0];
                      return sum;
                    }))
        .containsExactly(31);
    assertThat(zero).containsExactly(0);
  }

  @Test
  void aRunningResultMayChangeItsType() {
    RDD<Object> mixed = context.parallelize(Arrays.<Object>asList(1, 2L, 3.5, null, "text", 7), 1);
    assertThat(mixed.reduce((before, next) -> next)).isEqualTo(7);
    assertThat(mixed.filter(value -> value instanceof Long).reduce((before, next) -> next))
        .isEqualTo(2L);
  }

  @Test
  void anEmptyRddSaysSo() {
    RDD<Integer> empty = digits().filter(n -> false);
    assertThat(empty.isEmpty()).isTrue();
    assertThat(context.<Integer>emptyRDD().fold(7, Integer::sum)).isEqualTo(7);
    assertThat(empty.takeSample(true, 3)).isEmpty();
    assertThatThrownBy(empty::first)
        .isInstanceOf(UnsupportedOperationException.class)
        .hasMessageContaining("empty");
    assertThatThrownBy(() -> empty.reduce(Integer::sum))
        .isInstanceOf(UnsupportedOperationException.class);
    assertThatThrownBy(() -> empty.treeReduce(Integer::sum))
        .isInstanceOf(UnsupportedOperationException.class);
  }

  @Test
  void pairsComeBackAsMaps() {
    PairRDD<Integer, Integer> byParity = digits().keyBy(n -> n % 2);
    assertThat(byParity.collectAsMap()).isEqualTo(Map.of(0, 6, 1, 9));
    assertThat(byParity.countByKey()).isEqualTo(Map.of(0, 3L, 1, 5L));
    assertThat(byParity.reduceByKeyLocally(Integer::sum)).isEqualTo(Map.of(0, 12, 1, 19));
    assertThat(digits().countByValue()).hasSize(7).containsEntry(1, 2L);
    assertThat(digits().keyBy(n -> new int[] {n % 2}).collectAsMap().values())
        .containsExactly(9, 6);
  }

  @Test
  void lookupReadsOnlyTheKeysPartition() {
    Witness read = new Witness();
    assertThat(
            digits()
                .keyBy(n -> n % 2)
                .partitionBy(new HashPartitioner(2))
                .mapValues(read::see)
                .lookup(0))
        .containsExactly(4, 2, 6);
    assertThat(read.count()).isEqualTo(3);
    assertThat(digits().keyBy(n -> new int[] {n % 2}).lookup(new int[] {0}))
        .containsExactly(4, 2, 6);
  }

  @Test
  void takeSampleHasExactlyTheSize() {
    RDD<Integer> all = context.parallelize(numbers(100), 7);
    assertThat(all.takeSample(false, 30, 1))
        .hasSize(30)
        .doesNotHaveDuplicates()
        .isEqualTo(all.takeSample(false, 30, 1));
    assertThat(all.takeSample(false, 500, 1)).containsExactlyInAnyOrderElementsOf(numbers(100));
    assertThat(Model.bag(all.takeSample(true, 20_000, 1)).values())
        .hasSize(100)
        .allMatch(count -> count > 130 && count < 270);
  }

  @ParameterizedTest
  @ValueSource(longs = {0, 10, 1000, 200_000})
  void distinctElementsAreEstimated(long count) {
    RDD<Long> all = context.range(0, count, 1, 3);
    assertThat(all.union(all).countApproxDistinct(0.02))
        .isBetween(Math.round(count * 0.93), Math.round(count * 1.07));
  }

  @Test
  void numbersHaveStatistics() {
    DoubleRDD numbers =
        context.parallelizeDoubles(List.of(2.0, 4.0, 4.0, 4.0, 5.0, 5.0, 7.0, 9.0), 11);
    assertThat(List.of(numbers.sum(), numbers.min(), numbers.max()))
        .containsExactly(40.0, 2.0, 9.0);
    assertThat(
            new double[] {
              numbers.mean(),
              numbers.variance(),
              numbers.stdev(),
              numbers.sampleVariance(),
              numbers.sampleStdev()
            })
        .containsExactly(
            new double[] {5, 4, 2, 32.0 / 7, Math.sqrt(32.0 / 7)},
            org.assertj.core.data.Offset.offset(1e-12));
    assertThat(numbers.histogram(2)._1).containsExactly(2, 5.5, 9);
    assertThat(numbers.histogram(2)._2).containsExactly(6, 2);
    assertThat(numbers.histogram(new double[] {4, 5, 7})).containsExactly(3, 3);
    assertThatThrownBy(() -> numbers.histogram(new double[] {2, 1}))
        .hasMessageContaining("rising order");
    assertThatThrownBy(() -> context.parallelizeDoubles(List.of(Double.NaN)).histogram(2))
        .isInstanceOf(UnsupportedOperationException.class);
  }

  @Test
  void aHistogramSpansTheWholeRangeOfDoubles() {
    assertThat(
            context
                .parallelizeDoubles(List.of(-Double.MAX_VALUE, -1.0, 1.0, Double.MAX_VALUE))
                .histogram(2)
                ._2)
        .containsExactly(2, 2);
  }

  @Test
  void actionsRunInTheBackground() throws Exception {
    Witness seen = new Witness();
    FutureAction<Long> count = digits().countAsync();
    assertThat(count.thenCombine(digits().takeAsync(2), (all, first) -> all + " " + first).get())
        .isEqualTo("8 [3, 1]");
    assertThat(count.jobIds()).hasSize(1);
    assertThat(digits().collectAsync().get()).hasSize(8);
    digits().foreachAsync(seen::see).get();
    digits().foreachPartitionAsync(all -> seen.see(all.next())).get();
    assertThat(seen.count()).isEqualTo(11);
    assertThatThrownBy(() -> digits().map(n -> 1 / (n - 1)).countAsync().get())
        .hasRootCauseInstanceOf(ArithmeticException.class);
  }

  @Test
  void aFailureKeepsItsCauseAndTheContextGoesOn() {
    assertThatThrownBy(
            () ->
                digits()
                    .foreach(
                        n -> {
                          throw new IOException("no disk");
                        }))
        .isInstanceOf(KindlingException.class)
        .hasMessageContaining("no disk")
        .hasCauseInstanceOf(IOException.class);
    assertThatThrownBy(
            () ->
                digits()
                    .foreach(
                        n -> {
                          throw new OutOfMemoryError("pretended");
                        }))
        .hasCauseInstanceOf(OutOfMemoryError.class);
    assertThat(digits().count()).isEqualTo(8);
  }

  @Test
  void whatOnlyTheDriverCanUseIsExplained() {
    RDD<Integer> other = digits();
    KindlingContext captured = context;
    assertThatThrownBy(() -> digits().map(n -> other.count()).count())
        .hasMessageContaining("RDD was used inside a task");
    assertThatThrownBy(() -> digits().map(n -> captured.version()).count())
        .hasMessageContaining("map at ActionsTest.java:")
        .hasMessageContaining("Only the driver");
  }

  @Test
  void eachTaskChangesItsOwnCopyOfWhatIsCaptured() {
    int[] counter = {0};
    assertThat(digits().map(n -> ++counter[0]).collect()).containsExactly(1, 2, 1, 2, 3, 1, 2, 3);
    assertThat(counter).containsExactly(0);
  }

  @Test
  void aTaskKnowsItsPlaceAndTellsItsListeners() {
    context.setLocalProperty("tenant", "north");
    assertThat(
            digits()
                .glom()
                .map(
                    all ->
                        TaskContext.getPartitionId()
                            + "/"
                            + TaskContext.get().numPartitions()
                            + TaskContext.get().getLocalProperty("tenant"))
                .collect())
        .containsExactly("0/3north", "1/3north", "2/3north");
    context.setLocalProperty("tenant", null);
    Witness told = new Witness();
    assertThatThrownBy(
            () ->
                digits()
                    .coalesce(1)
                    .foreachPartition(
                        all -> {
                          TaskContext.get()
                              .addTaskCompletionListener(task -> told.see("first"))
                              .addTaskCompletionListener(task -> told.see("second"))
                              .addTaskFailureListener(
                                  (task, failure) -> told.see(failure.getMessage()));
                          throw new IllegalStateException("failed");
                        }))
        .isInstanceOf(KindlingException.class);
    assertThat(told.drain()).containsExactly("failed", "second", "first");
  }

  @Test
  void theLocalIteratorComputesEachPartitionOnceWhenItIsReached() {
    Witness computed = new Witness();
    Iterator<String> all =
        context
            .range(0, 60_000, 1, 2)
            .mapPartitionsWithIndex(
                (index, numbers) -> {
                  computed.see(index);
                  return numbers;
                },
                false)
            .map(n -> n + "x".repeat(100))
            .toLocalIterator();
    assertThat(all.next()).startsWith("0x");
    assertThat(computed.drain()).containsExactly(0);
    assertThat(Iterators.toList(all))
        .isEqualTo(IntStream.range(1, 60_000).mapToObj(n -> n + "x".repeat(100)).toList());
    assertThat(computed.drain()).containsExactly(1);
  }
}
