package dev.kindling.shuffle.sort;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindling.core.Tuple2;
import dev.kindling.core.Tuple3;
import dev.kindling.lineage.Task;
import dev.kindling.objects.codec.PageCursor;
import dev.kindling.objects.keys.NaturalOrder;
import dev.kindling.settings.Settings;
import dev.kindling.shuffle.LoneTask;
import dev.kindling.shuffle.spill.SortedRuns;
import dev.kindling.storage.BlockStore;
import dev.kindling.storage.TaskScratch;
import dev.kindling.util.Casts;
import dev.kindling.util.Iterators;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Sorting by bytes gives what a stable sort with the comparator gives. */
class SortingTest {
  private static String text(Random random) {
    char[] letters = {0, 1, 2, 'a', 127, 128, 253, 254, 255, 256, 0xD800, 0xFFFF};
    StringBuilder text =
        new StringBuilder("a long common prefix".substring(0, 10 * random.nextInt(3)));
    random
        .ints(random.nextInt(5), 0, letters.length)
        .forEach(letter -> text.append(letters[letter]));
    return text.toString();
  }

  private static final List<java.util.function.Function<Random, Object>> KEYS =
      List.of(
          Random::nextLong,
          random -> random.nextInt(-9, 9),
          random -> (short) random.nextInt(),
          random -> (byte) random.nextInt(),
          random -> (char) random.nextInt(),
          Random::nextBoolean,
          random ->
              List.of(
                      Double.NaN,
                      -0.0,
                      0.0,
                      Double.NEGATIVE_INFINITY,
                      random.nextGaussian(),
                      Double.longBitsToDouble(-1))
                  .get(random.nextInt(6)),
          random -> (float) random.nextGaussian(),
          SortingTest::text,
          random -> text(random).getBytes(StandardCharsets.UTF_16LE),
          random -> DayOfWeek.of(random.nextInt(1, 8)),
          random -> LocalDate.ofEpochDay(random.nextInt(-99, 99)),
          random -> Instant.ofEpochSecond(random.nextInt(-3, 3), random.nextInt(1_000_000_000)),
          random -> LocalDateTime.of(1969, 12, 31, 23, 59).plusNanos(random.nextLong(1L << 37)),
          random -> new Tuple2<>(text(random), random.nextInt(-2, 2)),
          random ->
              new Tuple3<>(
                  random.nextLong(2),
                  text(random),
                  new Tuple2<>(text(random), random.nextBoolean())),
          random -> random.nextInt(200) == 0 ? null : text(random),
          random ->
              new Tuple2<>(random.nextInt(3), random.nextInt(200) == 0 ? null : random.nextLong()),
          random -> BigDecimal.valueOf(random.nextInt(99), random.nextInt(2)));

  private static void inTask(Consumer<Task> work) {
    Settings settings = Settings.load(Map.of("kindling.memory.budget", "64k"));
    try (BlockStore store = new BlockStore("node", settings);
        TaskScratch scratch = store.newScratch(1)) {
      work.accept(LoneTask.of(settings, scratch));
      assertThat(store.usage().disk()).isZero();
    }
  }

  @Property(seed = "7", tries = 20)
  void keysOfEveryKindSortStably(@ForAll long seed, @ForAll NaturalOrder order) {
    Random random = new Random(seed);
    inTask(
        task -> {
          for (var kind : KEYS) {
            assertSortsStably(
                Stream.generate(() -> kind.apply(random)).limit(random.nextInt(1500)).toList(),
                order,
                task);
          }
        });
  }

  @Property(seed = "7", tries = 4)
  void keysOfAnyLengthSortStably(@ForAll long seed, @ForAll NaturalOrder order) {
    Random random = new Random(seed);
    int[] lengths = {0, 9, 3000, 65_520, 65_530, 65_540, 200_000};
    List<String> keys =
        Stream.generate(
                () ->
                    "x".repeat(lengths[random.nextInt(lengths.length)] + random.nextInt(8))
                        + text(random))
            .limit(120)
            .toList();
    inTask(task -> assertSortsStably(keys, order, task));
  }

  private static <K> void assertSortsStably(List<K> keys, Comparator<? super K> order, Task task) {
    List<Tuple2<K, Integer>> pairs =
        IntStream.range(0, keys.size()).mapToObj(i -> new Tuple2<>(keys.get(i), i)).toList();
    assertThat(sortedNumbers(pairs, order, task))
        .isEqualTo(
            pairs.stream()
                .sorted(Comparator.comparing(Tuple2::_1, order))
                .map(Tuple2::_2)
                .toList());
  }

  private static <K> List<Integer> sortedNumbers(
      List<Tuple2<K, Integer>> pairs, Comparator<? super K> order, Task task) {
    SortBuffer buffer = new SortBuffer(Casts.to(order), new PageCursor(task.codecs()), task);
    task.codecs().encode(pairs.iterator()).forEach(buffer::add);
    return Iterators.toList(buffer.<Tuple2<K, Integer>>sorted(() -> {})).stream()
        .map(Tuple2::_2)
        .toList();
  }

  record Event(String place, long time, BigDecimal price, List<Integer> codes, Date day) {}

  private static List<Event> events(Random random, int count) {
    return Stream.generate(
            () ->
                new Event(
                    (random.nextBoolean() ? "Hall " : "hall ") + random.nextInt(300),
                    random.nextLong(-5000, 5000),
                    BigDecimal.ONE.add(BigDecimal.valueOf(random.nextInt(400), 17)),
                    random.nextInt(5000) == 0 ? List.of() : List.of(random.nextInt(9)),
                    random.nextInt(5000) == 0 ? null : new Date(random.nextInt(99))))
        .limit(count)
        .toList();
  }

  /** Some go by fields, some seem to in a sample, and some do not at all. */
  private static final List<Comparator<Event>> ORDERS =
      List.of(
          Comparator.comparing(Event::place).thenComparingLong(Event::time),
          Comparator.comparing(Event::place, Comparator.reverseOrder()),
          Comparator.comparing(Event::place, String.CASE_INSENSITIVE_ORDER),
          Comparator.comparingLong(Event::time).reversed().thenComparing(Event::place),
          Comparator.comparing(Event::price),
          Comparator.comparing(Event::day, Comparator.nullsLast(Comparator.naturalOrder())),
          Comparator.comparingInt(event -> event.codes().isEmpty() ? 4 : event.codes().get(0)),
          Comparator.comparingLong(event -> event.time() == 17 ? Long.MAX_VALUE : event.time()),
          Comparator.comparingLong(event -> event.time() == 17 ? Long.MIN_VALUE : event.time()),
          Comparator.comparingLong(event -> event.time() == 17 ? 16 : event.time()),
          Comparator.comparingLong(event -> event.time() % 97),
          (left, right) -> 0);

  @Property(seed = "7", tries = 4)
  void aComparatorHasTheLastWord(@ForAll long seed) {
    List<Event> events = events(new Random(seed), 9000);
    inTask(task -> ORDERS.forEach(order -> assertSortsStably(events, order, task)));
  }

  @Test
  void aComparatorOfFieldsIsCalledAboutOnceForEachPair() {
    List<Event> events = events(new Random(1), 30_000);
    AtomicInteger calls = new AtomicInteger();
    Comparator<Event> counting =
        (left, right) -> {
          calls.incrementAndGet();
          return ORDERS.get(0).compare(left, right);
        };
    inTask(
        task ->
            sortedNumbers(
                events.stream().map(event -> new Tuple2<>(event, 0)).toList(), counting, task));
    assertThat(calls.get()).isBetween(events.size() - 1, events.size() * 3 / 2);
  }

  @ParameterizedTest
  @CsvSource({"0,1", "64,1", "200,1", "20,100000"})
  void anyNumberOfRunsMergesStablyAndDeletesItsFiles(int count, int valueLength) {
    Random random = new Random(count);
    Comparator<Tuple2<Integer, String>> byKey = Comparator.comparing(Tuple2::_1);
    inTask(
        task -> {
          SortedRuns<Tuple2<Integer, String>> runs = new SortedRuns<>(task, byKey);
          List<Tuple2<Integer, String>> all = new ArrayList<>();
          for (int run = 0; run < count; run++) {
            String value = run + "x".repeat(valueLength);
            List<Tuple2<Integer, String>> sorted =
                random
                    .ints(random.nextInt(6), 0, 9)
                    .sorted()
                    .mapToObj(key -> new Tuple2<>(key, value))
                    .toList();
            runs.add(sorted.iterator());
            all.addAll(sorted);
          }
          Tuple2<Integer, String> last = new Tuple2<>(4, "never written");
          all.add(last);
          all.sort(byKey);
          assertThat(Iterators.toList(runs.merge(Iterators.of(last)))).isEqualTo(all);
        });
  }
}
