package dev.kindling;

import static dev.kindling.Engines.TINY_BUDGET;
import static dev.kindling.Engines.awaitIdle;
import static dev.kindling.Engines.list;
import static dev.kindling.Engines.numbers;
import static dev.kindling.Engines.pair;
import static dev.kindling.Engines.start;
import static dev.kindling.Engines.store;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kindling.core.HashPartitioner;
import dev.kindling.core.Partitioner;
import dev.kindling.core.StorageLevel;
import dev.kindling.core.Tuple2;
import java.time.DayOfWeek;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Each operator that holds data gives what a model gives. In a budget where it has to spill, it
 * gives the same records in the same order.
 */
class KeyedOperatorsTest {
  private static final List<Tuple2<Integer, String>> LEFT = pairs(1, 1500, 0, 500);
  private static final List<Tuple2<Integer, String>> RIGHT = pairs(2, 900, 250, 750);
  private static final List<Tuple2<Integer, String>> FEW = pairs(3, 400, 400, 900);
  private static KindlingContext roomy;
  private static KindlingContext tight;

  private interface Program {
    RDDActions<?> on(KindlingContext context);
  }

  record Point(int x, DayOfWeek day) {}

  @BeforeAll
  static void startContexts() {
    roomy = start("local[2]");
    tight = start("local[2]", TINY_BUDGET);
  }

  @AfterAll
  static void closeContexts() {
    roomy.close();
    tight.close();
  }

  private static List<Tuple2<Integer, String>> pairs(long seed, int count, int from, int to) {
    Random random = new Random(seed);
    return IntStream.range(0, count)
        .mapToObj(
            i ->
                pair(i % 97 == 0 ? null : (Integer) random.nextInt(from, to), seed + "." + i + ";"))
        .toList();
  }

  private static PairRDD<Integer, String> left(KindlingContext context) {
    return context.parallelizePairs(LEFT, 3);
  }

  private static PairRDD<Integer, String> right(KindlingContext context) {
    return context.parallelizePairs(RIGHT, 2);
  }

  private static PairRDD<Integer, String> few(KindlingContext context) {
    return context.parallelizePairs(FEW, 2);
  }

  /** Runs a program in both budgets, and returns the result on which they agree. */
  private static List<Object> agreed(Program program) {
    long spillsBefore = store(tight).spills();
    List<Object> inMemory = new ArrayList<>(program.on(roomy).collect());
    assertThat(new ArrayList<Object>(program.on(tight).collect())).isEqualTo(inMemory);
    assertThat(store(roomy).spills()).isZero();
    assertThat(store(tight).spills()).isGreaterThan(spillsBefore);
    awaitIdle(tight);
    awaitIdle(roomy);
    return inMemory;
  }

  private static DynamicTest gives(String name, Program program, List<?> expected) {
    return DynamicTest.dynamicTest(
        name, () -> assertThat(Model.bag(agreed(program))).isEqualTo(Model.bag(expected)));
  }

  private static DynamicTest givesInOrder(String name, Program program, List<?> expected) {
    return DynamicTest.dynamicTest(name, () -> assertThat(agreed(program)).isEqualTo(expected));
  }

  @TestFactory
  List<DynamicTest> folds() {
    List<?> concatenated = Model.perKey(LEFT, values -> String.join("", values));
    List<?> grouped = Model.perKey(LEFT, values -> values);
    return List.of(
        gives("reduceByKey", context -> left(context).reduceByKey(String::concat), concatenated),
        gives(
            "reduceByKey in place",
            context ->
                left(context).partitionBy(new HashPartitioner(2)).reduceByKey(String::concat),
            concatenated),
        gives("foldByKey", context -> left(context).foldByKey("", 2, String::concat), concatenated),
        gives(
            "aggregateByKey with a zero that changes",
            context ->
                left(context)
                    .aggregateByKey(
                        new ArrayList<String>(),
                        (all, value) -> {
                          all.add(value);
                          return all;
                        },
                        (all, more) -> {
                          all.addAll(more);
                          return all;
                        }),
            grouped),
        gives(
            "combineByKey",
            context ->
                left(context)
                    .combineByKey(
                        StringBuilder::new, StringBuilder::append, StringBuilder::append, 1)
                    .mapValues(StringBuilder::toString),
            concatenated),
        gives(
            "null combiners",
            context -> left(context).reduceByKey((one, other) -> null),
            Model.perKey(LEFT, values -> values.size() == 1 ? values.get(0) : null)),
        gives(
            "countApproxDistinctByKey",
            context -> left(context).countApproxDistinctByKey(0.01),
            Model.perKey(LEFT, values -> (long) values.size())),
        gives(
            "distinct",
            context -> left(context).keys().distinct(),
            Model.perKey(LEFT, List::size).stream().map(Tuple2::_1).toList()),
        gives(
            "distinct in place",
            context ->
                left(context).union(left(context)).partitionBy(new HashPartitioner(2)).distinct(),
            LEFT),
        gives("groupByKey", context -> left(context).groupByKey(), grouped),
        gives(
            "groupBy",
            context ->
                left(context)
                    .groupBy(Tuple2::_1, 2)
                    .mapValues(all -> list(all).stream().map(Tuple2::_2).toList()),
            grouped));
  }

  @TestFactory
  List<DynamicTest> joins() {
    Partitioner two = new HashPartitioner(2);
    return List.of(
        gives(
            "join",
            context -> left(context).join(right(context)),
            Model.join(LEFT, RIGHT, false, false)),
        gives(
            "leftOuterJoin",
            context -> left(context).leftOuterJoin(right(context)),
            Model.join(LEFT, RIGHT, true, false)),
        gives(
            "rightOuterJoin",
            context -> left(context).rightOuterJoin(right(context)),
            Model.join(LEFT, RIGHT, false, true)),
        gives(
            "fullOuterJoin",
            context -> left(context).fullOuterJoin(right(context)),
            Model.join(LEFT, RIGHT, true, true)),
        gives(
            "join, hashing the left",
            context -> few(context).join(left(context), 2),
            Model.join(FEW, LEFT, false, false)),
        gives(
            "leftOuterJoin, hashing the left",
            context -> few(context).leftOuterJoin(left(context), 2),
            Model.join(FEW, LEFT, true, false)),
        gives(
            "rightOuterJoin, hashing the left",
            context -> few(context).rightOuterJoin(left(context), 2),
            Model.join(FEW, LEFT, false, true)),
        gives(
            "fullOuterJoin, read lazily",
            context -> few(context).fullOuterJoin(left(context), 2).mapPartitions(all -> all),
            Model.join(FEW, LEFT, true, true)),
        gives(
            "join in place",
            context ->
                left(context).partitionBy(two).fullOuterJoin(right(context).partitionBy(two)),
            Model.join(LEFT, RIGHT, true, true)),
        gives(
            "cogroup of two",
            context ->
                left(context).cogroup(right(context)).mapValues(all -> List.of(all._1, all._2)),
            Model.cogroup(List.of(LEFT, RIGHT))),
        gives(
            "cogroup of three",
            context ->
                few(context)
                    .groupWith(right(context), left(context))
                    .mapValues(all -> List.of(all._1, all._2, all._3)),
            Model.cogroup(List.of(FEW, RIGHT, LEFT))),
        gives(
            "cogroup of four",
            context ->
                left(context)
                    .cogroup(right(context), few(context), left(context), 2)
                    .mapValues(all -> List.of(all._1, all._2, all._3, all._4)),
            Model.cogroup(List.of(LEFT, RIGHT, FEW, LEFT))));
  }

  @TestFactory
  List<DynamicTest> sets() {
    Set<Integer> rightKeys = Model.groups(RIGHT).keySet();
    List<Tuple2<Integer, String>> kept =
        LEFT.stream().filter(pair -> !rightKeys.contains(pair._1)).toList();
    return List.of(
        gives("subtractByKey", context -> left(context).subtractByKey(right(context)), kept),
        gives(
            "subtract",
            context -> left(context).keys().subtract(right(context).keys()),
            kept.stream().map(Tuple2::_1).toList()),
        gives(
            "subtract from sorted pairs",
            context ->
                left(context).sortByKey().subtract(context.parallelizePairs(LEFT.subList(0, 700))),
            LEFT.subList(700, LEFT.size())),
        gives(
            "intersection",
            context -> left(context).keys().intersection(right(context).keys()),
            Model.groups(LEFT).keySet().stream().filter(rightKeys::contains).toList()));
  }

  @TestFactory
  List<DynamicTest> sorts() {
    Comparator<Integer> natural = Comparator.nullsFirst(Comparator.naturalOrder());
    Comparator<Integer> byLastDigit =
        Comparator.nullsLast(Comparator.comparingInt(key -> key % 10));
    return List.of(
        givesInOrder("sortByKey", context -> left(context).sortByKey(), sorted(natural)),
        givesInOrder(
            "descending", context -> left(context).sortByKey(false, 2), sorted(natural.reversed())),
        givesInOrder(
            "with a plain lambda",
            context -> left(context).sortByKey(byLastDigit),
            sorted(byLastDigit)),
        givesInOrder(
            "sortBy",
            context -> left(context).rdd().sortBy(Tuple2::_2, true, 4),
            LEFT.stream().sorted(Comparator.comparing(Tuple2::_2)).toList()),
        givesInOrder(
            "within partitions",
            context -> left(context).repartitionAndSortWithinPartitions(new HashPartitioner(2)),
            sorted(
                Comparator.<Integer>comparingInt(key -> key == null ? 0 : key % 2)
                    .thenComparing(natural))));
  }

  private static List<Tuple2<Integer, String>> sorted(Comparator<Integer> order) {
    return LEFT.stream().sorted(Comparator.comparing(Tuple2::_1, order)).toList();
  }

  @Test
  void doublesAgreeToTheLastBit() {
    assertThat(
            agreed(
                context ->
                    context
                        .range(0, 6000, 1, 5)
                        .mapToPair(n -> pair(n * 7 % 400, Math.pow(1.7, (double) (n % 61)) / 3))
                        .reduceByKey(Double::sum, 2)))
        .hasSize(400);
  }

  @Test
  void aFunctionThatIsNotEvenAssociativeIsAppliedAlike() {
    assertThat(
            agreed(
                context ->
                    left(context)
                        .combineByKey(
                            value -> "[" + value,
                            (all, value) -> all + "+" + value,
                            (all, more) -> "(" + all + "|" + more + ")")))
        .hasSize(Model.groups(LEFT).size());
  }

  @Test
  void keysOfEveryKindMeetByValue() {
    List<Object> counts =
        agreed(
            context ->
                context
                    .parallelize(numbers(2400), 3)
                    .mapToPair(n -> pair(keyOf(n % 8, n % 800 / 8), 1))
                    .reduceByKey(Integer::sum, 2)
                    .values());
    assertThat(counts).hasSize(800).containsOnly(3);
  }

  private static Object keyOf(int kind, int n) {
    return switch (kind) {
      case 0 -> Integer.valueOf(n);
      case 1 -> Long.valueOf(n);
      case 2 -> "k" + n;
      case 3 -> new byte[] {(byte) n};
      case 4 -> pair(new int[] {n}, DayOfWeek.MONDAY);
      case 5 -> new Point(n, DayOfWeek.of(n % 7 + 1));
      case 6 -> List.of(Map.of("k", new long[] {n}));
      default -> Double.valueOf(n);
    };
  }

  @Test
  void keysWithOneHashStillEnd() {
    // These lists hash alike, so no number of splits parts them.
    Program colliding =
        context ->
            context
                .parallelize(numbers(256), 2)
                .map(
                    n ->
                        List.of(
                            IntStream.range(0, 7)
                                .mapToObj(bit -> (n >> bit & 1) == 0 ? "Aa" : "BB")
                                .collect(Collectors.joining())))
                .mapToPair(key -> pair(key, 1))
                .reduceByKey(Integer::sum, 1)
                .groupByKey()
                .values();
    assertThat(agreed(colliding)).hasSize(128).containsOnly(List.of(2));
  }

  private static List<Tuple2<Integer, String>> skewed() {
    return IntStream.range(0, 4000)
        .mapToObj(n -> pair(n % 10 == 0 || n < 200 ? n : 455, "value " + n))
        .toList();
  }

  @TestFactory
  List<DynamicTest> oneKeyLargerThanTheBudget() {
    List<Tuple2<Integer, String>> large = skewed();
    List<Tuple2<Integer, String>> small =
        List.of(pair(455, "a"), pair(-1, "b"), pair(455, "c"), pair(10, "d"));
    Partitioner one = new HashPartitioner(1);
    List<DynamicTest> tests =
        new ArrayList<>(
            List.of(
                gives(
                    "groupByKey",
                    context -> context.parallelizePairs(large, 3).groupByKey(),
                    Model.perKey(large, values -> values)),
                gives(
                    "cogroup",
                    context ->
                        left(context)
                            .cogroup(context.parallelizePairs(large, 3))
                            .mapValues(all -> List.of(all._1, all._2)),
                    Model.cogroup(List.of(LEFT, large))),
                gives(
                    "read twice and by index",
                    context ->
                        context
                            .parallelizePairs(large, 3)
                            .groupByKey()
                            .mapValues(
                                all ->
                                    list(all).size()
                                        + ((List<String>) all).get(list(all).size() / 2)
                                        + ((List<String>) all).get(0)),
                    Model.perKey(
                        large, all -> all.size() + all.get(all.size() / 2) + all.get(0)))));
    for (int kind = 0; kind < 4; kind++) {
      boolean keepLeft = kind % 2 == 1;
      boolean keepRight = kind >= 2;
      // Placed inputs always hash the right side, here the large one.
      tests.add(
          gives(
              "hashed, keeping " + keepLeft + " and " + keepRight,
              context ->
                  join(
                      context.parallelizePairs(small).partitionBy(one),
                      context.parallelizePairs(large, 3).partitionBy(one),
                      keepLeft,
                      keepRight),
              Model.join(small, large, keepLeft, keepRight)));
      tests.add(
          gives(
              "streamed, keeping " + keepLeft + " and " + keepRight,
              context ->
                  join(
                      context.parallelizePairs(large, 3).partitionBy(one),
                      few(context).partitionBy(one),
                      keepLeft,
                      keepRight),
              Model.join(large, FEW, keepLeft, keepRight)));
    }
    return tests;
  }

  private static RDDActions<?> join(
      PairRDD<Integer, String> left,
      PairRDD<Integer, String> right,
      boolean keepLeft,
      boolean keepRight) {
    if (keepLeft) {
      return keepRight ? left.fullOuterJoin(right) : left.leftOuterJoin(right);
    }
    return keepRight ? left.rightOuterJoin(right) : left.join(right);
  }

  @ParameterizedTest
  @ValueSource(strings = {"MEMORY_ONLY", "MEMORY_ONLY_SER", "MEMORY_AND_DISK", "DISK_ONLY"})
  void aKeyLargerThanTheBudgetCanBeCached(String level) {
    List<Tuple2<Integer, String>> large = skewed().stream().filter(pair -> pair._1 == 455).toList();
    PairRDD<Integer, Iterable<String>> groups =
        tight.parallelizePairs(large, 3).groupByKey(1).persist(StorageLevel.fromString(level));
    PairRDD<Integer, Iterable<String>> derived = groups.filter(group -> true).cache();
    Object expected = Model.perKey(large, values -> values);
    assertThat((Object) derived.collect()).isEqualTo(expected);
    assertThat((Object) groups.collect()).isEqualTo(expected);
    groups.unpersist(true);
    assertThat((Object) derived.collect()).isEqualTo(expected);
    derived.unpersist(true);
    awaitIdle(tight);
  }

  @Test
  void takeStopsInTheMiddleOfASpilledResultAndLeavesNothing() {
    assertThat(left(tight).groupByKey().take(3)).isEqualTo(left(roomy).groupByKey().take(3));
    assertThat(left(tight).sortByKey().take(3)).isEqualTo(left(roomy).sortByKey().take(3));
    awaitIdle(tight);
  }
}
