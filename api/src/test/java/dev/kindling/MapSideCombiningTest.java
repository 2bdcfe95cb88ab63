package dev.kindling;

import static dev.kindling.Engines.start;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kindling.core.LongAccumulator;
import dev.kindling.core.TaskContext;
import dev.kindling.core.Tuple2;
import dev.kindling.core.Tuple3;
import dev.kindling.function.Function;
import dev.kindling.function.PairFunction;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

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

  private static Object as(String kind, long n) {
    return switch (kind) {
      case "int" -> (Object) (int) n;
      case "long" -> (Object) (n << 20);
      case "double" -> (Object) (n / 4.0);
      case "text" -> n % 7 == 0 ? "a key that is too long to pack, " + n : "k" + n;
      default -> as(List.of("int", "long", "double", "text").get((int) (Math.abs(n) / 45 % 4)), n);
    };
  }

  /** Depends on the order and the types of the values, and keeps a number's type. */
  private static Object blend(Object sum, Object value) {
    long hash = (sum.hashCode() * 31L + value.hashCode()) % 1_000_003;
    return as(value instanceof Integer ? "int" : value instanceof Long ? "long" : "double", hash);
  }

  @ParameterizedTest
  @ValueSource(ints = {300, 45_000})
  void everyKindOfKeyAndNumberFoldsAsInAPlainMap(int keys) {
    for (String keyKind : List.of("int", "long", "text", "changing")) {
      for (String valueKind : List.of("int", "long", "double", "changing")) {
        PairFunction<Long, Object, Object> pair =
            n -> new Tuple2<>(as(keyKind, n % keys - 100), as(valueKind, -n));
        Map<Object, Object> expected = new HashMap<>();
        for (long n = 0; n < 60_001; n++) {
          expected.merge(
              as(keyKind, n % keys - 100), as(valueKind, -n), MapSideCombiningTest::blend);
        }
        Map<Object, Object> result =
            context
                .range(0, 60_001, 1, 1)
                .mapToPair(pair)
                .reduceByKey(MapSideCombiningTest::blend, 3)
                .collectAsMap();
        assertThat(result.equals(expected)).as("%s keys, %s values", keyKind, valueKind).isTrue();
      }
    }
  }

  @Test
  void combiningResumesWhenKeysComeRoundAgain() {
    assertThat(additionsAfterTheShuffle(1_200_000, 60_000)).isZero();
  }

  /** The text shows each start, addition and merge, in its order. */
  @Test
  void combinersThatGrowAreBuiltAfterTheShuffleByTheSameSteps() {
    int each = 150_000;
    LongAccumulator late = context.longAccumulator();
    Map<Long, String> result =
        context
            .range(0, 2 * each, 1, 2)
            .keyBy(n -> n % 5000)
            .combineByKey(
                n -> "start at " + n,
                (text, n) -> {
                  late.add(TaskContext.get().numPartitions() == 3 ? 1 : 0);
                  return text + ", and then add the number " + n;
                },
                (left, right) -> left + " | " + right,
                3)
            .collectAsMap();
    assertThat(result).hasSize(5000);
    result.forEach(
        (key, text) ->
            assertThat(text).isEqualTo(steps(key, each) + " | " + steps(key + each, each)));
    assertThat(late.value()).isPositive();
  }

  private static String steps(long first, int span) {
    return LongStream.range(0, span / 5000)
        .mapToObj(i -> String.valueOf(first + 5000 * i))
        .collect(Collectors.joining(", and then add the number ", "start at ", ""));
  }

  record Place(String town, long street) {}

  /** Some pairs wait in a batch and others cannot, since their object is used again. */
  @ParameterizedTest
  @ValueSource(ints = {20_000, 150_000})
  void objectsInALargeTableAreFoldedInOrderAndBeforeTheyChange(int keys) {
    int records = 200_001;
    Map<Object, Long> expected = new HashMap<>();
    for (long n = 0; n < records; n++) {
      expected.merge(objectKey(n, keys), n, MapSideCombiningTest::add);
    }
    AtomicLong reused = new AtomicLong();
    Function<Object, Long> number =
        value -> ((Number) (value instanceof Tuple2<?, ?> pair ? pair._2 : value)).longValue();

    Map<Object, Long> result =
        context
            .range(0, records, 1, 1)
            .mapToPair(
                n -> {
                  reused.set(n);
                  Object value = n % 101 == 0 ? reused : n % 103 == 0 ? new Tuple2<>(1, reused) : n;
                  return new Tuple2<>(objectKey(n, keys), value);
                })
            .combineByKey(
                number, (hash, value) -> add(hash, number.call(value)), (left, right) -> -1L, 3)
            .collectAsMap();

    assertThat(result.equals(expected)).as("the result equals the model's").isTrue();
  }

  private static Object objectKey(long n, int keys) {
    // Neighbours share a key, so that one batch both adds it and meets it again.
    long key = n * 3 / 4 % keys;
    return key % 3 == 0
        ? new Place("town " + key % 7, key)
        : key % 3 == 1 ? new Tuple3<>("k" + key, true, null) : new Tuple2<>(key, "x");
  }
}
