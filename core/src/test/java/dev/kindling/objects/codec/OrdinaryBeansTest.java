package dev.kindling.objects.codec;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindling.core.Tuple2;
import dev.kindling.fuse.Specializer;
import dev.kindling.objects.graph.GraphWriter;
import dev.kindling.objects.serial.Classes;
import dev.kindling.objects.serial.Serialization;
import dev.kindling.util.Casts;
import dev.kindling.util.Iterators;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.sql.Time;
import java.time.LocalDate;
import java.time.MonthDay;
import java.time.OffsetTime;
import java.time.Period;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Currency;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Ordinary beans get generated codecs, in pages and in stored files, and lose nothing by it. */
class OrdinaryBeansTest {
  private static final Codecs CODECS =
      new Codecs(
          new Serialization(new Classes(OrdinaryBeansTest.class.getClassLoader()), id -> null),
          new Specializer());

  enum Size {
    SMALL,
    LARGE
  }

  static class Entity {
    long id;
  }

  static final class Bean extends Entity {
    Object first;
    Object second;

    Bean(long id, Object first, Object second) {
      this.id = id;
      this.first = first;
      this.second = second;
    }
  }

  /** Notes what reads it back. */
  record Witness(int number) {
    static final List<Boolean> BY_GRAPH = new ArrayList<>();

    Witness {
      BY_GRAPH.add(
          StackWalker.getInstance()
              .walk(frames -> frames.anyMatch(at -> at.getClassName().endsWith("GraphReader"))));
    }
  }

  @SuppressWarnings({"JdkObsolete", "UnnecessaryStringBuilder"}) // Users have those too.
  static Stream<Object> jdkValues() {
    return Stream.of(
        Year.of(-5),
        YearMonth.of(2020, 2),
        MonthDay.of(2, 29),
        Period.of(1, -14, 40),
        OffsetTime.parse("10:15:30.5-03:30"),
        ZoneOffset.ofHours(2),
        ZoneId.of("Asia/Kolkata"),
        ZoneId.of("UTC+01:00"),
        new Time(45_000_123),
        URI.create("file:/a%20b?c#d"),
        Currency.getInstance("EUR"),
        Locale.forLanguageTag("sr-Latn-RS"),
        Locale.ROOT,
        BitSet.valueOf(new long[] {5, 0, -1}),
        new StringBuilder("ab\u0436"),
        Arrays.asList("a", null),
        Collections.singletonList(1),
        Collections.singletonMap(1, "a"),
        Collections.unmodifiableList(new ArrayList<>(List.of(1, 2))),
        Collections.unmodifiableList(new LinkedList<>(List.of(1, 2))),
        Collections.unmodifiableSet(new HashSet<>(List.of(1, 2))),
        Collections.unmodifiableMap(new HashMap<>(Map.of(1, 2))),
        new CopyOnWriteArrayList<>(List.of("a", "b")),
        new PriorityQueue<>(List.of(5, 3, 9, 1, 3)),
        new ConcurrentHashMap<>(Map.of("a", 1, "b", 2)),
        new EnumMap<>(Collections.singletonMap(Size.LARGE, null)),
        new EnumMap<>(Size.class),
        EnumSet.of(Size.LARGE),
        EnumSet.noneOf(Size.class));
  }

  @ParameterizedTest
  @MethodSource("jdkValues")
  void aFieldOfTheJdksNeedsNoGraph(Object value) {
    Bean bean = new Bean(1, value, null);

    Object copy = CODECS.copy(bean).first;

    assertThat(Shape.of(bean).hasGraph()).isFalse();
    assertThat(copy).hasSameClassAs(value).hasToString(value.toString());
    if (!(value instanceof StringBuilder || value instanceof PriorityQueue<?>)) {
      assertThat(copy).isEqualTo(value);
    }
  }

  @Test
  void emptyCollectionsOfAnEnumStillTakeItsConstants() {
    EnumMap<Size, Integer> map = CODECS.copy(new EnumMap<>(Size.class));
    map.put(Size.LARGE, 1);

    assertThat(map).containsOnlyKeys(Size.LARGE);
    assertThat(EnumSet.complementOf(CODECS.copy(EnumSet.noneOf(Size.class))))
        .containsExactly(Size.values());
  }

  @Test
  @SuppressWarnings("deprecation") // Only the constructor makes a locale that has no tag.
  void whatASurrogateWouldLoseGoesAsAGraph() {
    Locale odd = new Locale("not a language", "nowhere");

    assertThat(pages(List.of(Locale.UK, odd))).containsExactly(Locale.UK, odd);
  }

  @Test
  void aViewStillShowsTheListThatItsRecordHolds() {
    List<Integer> list = new ArrayList<>(List.of(1));

    Bean copy = CODECS.copy(new Bean(1, Collections.unmodifiableList(list), list));
    ((List<?>) copy.second).clear();

    assertThat((List<?>) copy.first).isEmpty();
  }

  @Test
  void anObjectThatALateRecordHoldsTwiceStaysOne() {
    for (Supplier<Object> make :
        List.<Supplier<Object>>of(
            ArrayList::new, () -> new int[1], () -> new Bean(0, null, null), BitSet::new)) {
      Object twice = make.get();
      Bean apart = new Bean(1, make.get(), make.get());
      List<Bean> beans = List.of(apart, apart, new Bean(2, twice, twice), apart);

      for (List<Bean> copies :
          List.<List<Bean>>of(pages(beans), read(stored(beans), beans.size()))) {
        assertThat(copies)
            .extracting(bean -> bean.first == bean.second)
            .containsExactly(false, false, true, false);
      }
    }
  }

  @Test
  void aCodecWritesTheBytesOfAGraph() {
    List<Object> records = new ArrayList<>();
    for (int i = 0; i < 50; i++) {
      Object[] mixed = {i, null, "text", Size.values()[i % 2], new long[] {i}};
      Bean bean = new Bean(i, i % 3 == 0 ? null : mixed, new TreeMap<>(Map.of(i, List.of(0.5))));
      records.add(new Tuple2<>(LocalDate.ofEpochDay(i), bean));
    }
    Output graphs = new Output(0);
    GraphWriter writer =
        new GraphWriter(CODECS.serialization().classes(), GraphWriter.Purpose.STORED, graphs);
    records.forEach(writer::writeGraph);
    Shape shape = records.stream().map(Shape::of).reduce(Shape::merge).orElseThrow();
    TaggedCodecs.Built built = CODECS.tagged(shape);
    Output byCodec = new Output(0, new WriteState(CODECS.serialization().classes(), 0));
    byCodec.state().layouts = built.slots().stream().mapToInt(writer::layoutNumber).toArray();

    assertThat(built.codec().write(records.get(49), byCodec)).isTrue();
    assertThat(graphs.toArray()).endsWith(byCodec.toArray()).isEqualTo(stored(records));
  }

  @Test
  void onlyTheFirstRecordOfABlockIsReadAsAGraph() {
    byte[] block =
        stored(IntStream.range(0, 4).mapToObj(i -> new Bean(i, new Witness(i), "")).toList());
    Witness.BY_GRAPH.clear();

    assertThat(OrdinaryBeansTest.<Bean>read(block, 4))
        .extracting(bean -> bean.id)
        .containsExactly(0L, 1L, 2L, 3L);
    assertThat(Witness.BY_GRAPH).containsExactly(true, false, false, false);
  }

  record Before(String left, String right) {}

  record Turned(String right, String left) {}

  @Test
  void fieldsThatHaveChangedPlacesStillGoByName() {
    byte[] block =
        new String(
                stored(Collections.nCopies(3, new Before("l", "r"))), StandardCharsets.ISO_8859_1)
            .replace("Before", "Turned")
            .getBytes(StandardCharsets.ISO_8859_1);

    assertThat(OrdinaryBeansTest.<Turned>read(block, 3)).containsOnly(new Turned("r", "l"));
  }

  private static <T> List<T> pages(List<T> records) {
    return Iterators.toList(
        new RecordReader<>(CODECS.encode(records.iterator()).iterator(), CODECS));
  }

  static byte[] stored(List<?> records) {
    StoredWriter writer = new StoredWriter(CODECS);
    records.forEach(writer::write);
    return writer.block().toArray();
  }

  private static <T> List<T> read(byte[] block, int count) {
    StoredReader reader = new StoredReader(CODECS);
    reader.beginBlock(block);
    return Casts.to(Stream.generate(reader::read).limit(count).toList());
  }
}
