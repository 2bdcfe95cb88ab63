package dev.kindling;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindling.core.Tuple2;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Tables pack some keys, look ahead once they are large, and fuse runs of steps. No result shows
 * any of it.
 */
class TableKeysTest {
  private static KindlingContext context;

  @BeforeAll
  static void startContext() {
    context = Engines.start("local[2]");
  }

  @AfterAll
  static void closeContext() {
    context.close();
  }

  /**
   * Strings on both sides of every limit of packing, which differ in little, and other keys among
   * them.
   */
  private static Object awkwardKey(int number) {
    Random random = new Random(number * 0x9E3779B97F4A7C15L);
    StringBuilder text = new StringBuilder();
    random
        .ints(random.nextInt(21), 0, 40)
        .forEach(
            pick ->
                text.append(
                    pick == 0 ? '\u0080' : pick == 1 ? '\u4e2d' : "\0a\u007f".charAt(pick % 3)));
    return number % 1000 == 999 ? (number % 2000 == 999 ? null : (Object) number) : text.toString();
  }

  private static Object key(String kind, int number) {
    return switch (kind) {
      case "strings" -> number == 0 ? "first" : awkwardKey(number);
      case "ints" -> number - 5;
      case "longs" ->
          number < 20_000 ? (Object) (long) -number : (Object) ((long) number << 32 | number);
      default -> new Tuple2<>(number / 100, "k" + number % 100);
    };
  }

  @ParameterizedTest
  @ValueSource(strings = {"strings", "ints", "longs", "tuples"})
  void largeTablesAgreeWithAPlainMap(String kind) {
    List<Tuple2<Object, Long>> pairs = new ArrayList<>();
    Map<Object, List<Long>> groups = new LinkedHashMap<>();
    Random random = new Random(7);
    for (long value = 0; value < 150_000; value++) {
      Object key = key(kind, value == 0 ? 0 : random.nextInt(30_000));
      pairs.add(new Tuple2<>(key, value));
      groups.computeIfAbsent(key, absent -> new ArrayList<>()).add(value);
    }
    PairRDD<Object, Long> rdd = context.parallelizePairs(pairs, 1);
    List<Tuple2<Object, Long>> hashes =
        groups.entrySet().stream()
            .map(
                group ->
                    new Tuple2<>(
                        group.getKey(),
                        group.getValue().stream()
                            .reduce((hash, value) -> hash * 31 + value)
                            .orElseThrow()))
            .toList();

    assertThat(groups.size()).isGreaterThan(10_000);
    assertThat(rdd.reduceByKey((hash, value) -> hash * 31 + value).collect().equals(hashes))
        .isTrue();
    assertThat(rdd.groupByKey().collectAsMap().equals(groups)).isTrue();
    assertThat(
            rdd.join(context.parallelizePairs(hashes, 1))
                .values()
                .map(both -> both._1 ^ both._2)
                .reduce(Long::sum))
        .isEqualTo(
            hashes.stream()
                .mapToLong(
                    hash -> groups.get(hash._1).stream().mapToLong(value -> value ^ hash._2).sum())
                .sum());
  }

  /** Sums that turn from longs into doubles, strings and nulls part of the way through. */
  private static Object mixedSum(Object sum, Object value) {
    if (sum instanceof Long left && value instanceof Long right) {
      long both = left * 3 + right;
      return both % 5003 == 1 ? null : both % 5003 == 2 ? (Object) (both / 2.0) : (Object) both;
    }
    return sum + "+" + value;
  }

  @Test
  void aFoldOfNumbersMayGiveOtherTypesAtAnyPoint() {
    long perMap = 100_000;
    Map<Integer, Object> expected = new HashMap<>();
    for (long first = 0; first < 3 * perMap; first += perMap) {
      Map<Integer, Object> ofMap = new HashMap<>();
      // The first 40,000 keys are all new, so the map side steps aside and the reducer adds.
      LongStream.range(first, first + perMap)
          .forEach(
              n ->
                  ofMap.put(
                      (int) (n % 40_000),
                      ofMap.containsKey((int) (n % 40_000))
                          ? mixedSum(ofMap.get((int) (n % 40_000)), n)
                          : (Object) n));
      ofMap.forEach(
          (key, sum) ->
              expected.put(
                  key, expected.containsKey(key) ? mixedSum(expected.get(key), sum) : sum));
    }

    Map<Integer, Object> sums =
        context
            .range(0, 3 * perMap, 1, 3)
            .mapToPair(n -> new Tuple2<Integer, Object>((int) (n % 40_000), n))
            .reduceByKey(TableKeysTest::mixedSum, 50)
            .collectAsMap();
    assertThat(sums.equals(expected)).isTrue();
    assertThat(sums.values())
        .hasAtLeastOneElementOfType(Long.class)
        .hasAtLeastOneElementOfType(String.class);
  }

  @Test
  void aValueThatIsReusedForEveryRecordIsReadBeforeItChanges() {
    long[] cell = {0};
    PairRDD<Long, long[]> pairs =
        context
            .range(0, 200_000, 1, 1)
            .mapToPair(
                n -> {
                  cell[0] = n;
                  return new Tuple2<>(n % 20_000, cell);
                });

    assertThat(
            pairs
                .aggregateByKey(0L, (sum, value) -> sum + value[0], Long::sum)
                .values()
                .reduce(Long::sum))
        .isEqualTo(199_999L * 100_000);
  }

  @Test
  void longsOfEveryLengthCrossAShuffle() {
    List<Long> numbers =
        LongStream.range(0, 64)
            .flatMap(bit -> LongStream.of((1L << bit) - 1, 1L << bit, -(1L << bit), ~(1L << bit)))
            .boxed()
            .toList();

    // One number a partition too, so that each also stands at the very end of a page.
    assertThat(context.parallelize(numbers, numbers.size()).repartition(1).collect())
        .isEqualTo(numbers);
    assertThat(context.parallelize(numbers, 1).collect()).isEqualTo(numbers);
  }

  @Test
  void runsOfMapsAndFiltersOfAnyLengthKeepTheirOrder() {
    Random random = new Random(3);
    RDD<Long> rdd = context.range(0, 2000, 1, 2);
    List<Long> model = LongStream.range(0, 2000).boxed().toList();
    for (int step = 1; step <= 20; step++) {
      long salt = step;
      boolean maps = random.nextBoolean();
      rdd = maps ? rdd.map(n -> n * 3 + salt) : rdd.filter(n -> n % (salt + 10) != 0);
      model =
          (maps
                  ? model.stream().map(n -> n * 3 + salt)
                  : model.stream().filter(n -> n % (salt + 10) != 0))
              .toList();
      assertThat(rdd.collect()).isNotEmpty().isEqualTo(model);
    }
  }
}
