package dev.kindling.objects.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindling.core.Optional;
import dev.kindling.core.Tuple2;
import dev.kindling.core.Tuple3;
import dev.kindling.core.Tuple4;
import dev.kindling.fuse.Specializer;
import dev.kindling.objects.graph.GraphReader;
import dev.kindling.objects.keys.Keys;
import dev.kindling.objects.serial.Classes;
import dev.kindling.objects.serial.Serialization;
import dev.kindling.util.Casts;
import dev.kindling.util.Iterators;
import dev.kindling.util.Refusal;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Currency;
import java.util.Date;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** Whatever is written comes back, in any mix and across any page boundary. */
@SuppressWarnings({"JdkObsolete", "JavaUtilDate"}) // Users have those too.
class CodecsTest {
  private static final Codecs CODECS =
      new Codecs(
          new Serialization(new Classes(CodecsTest.class.getClassLoader()), id -> null),
          new Specializer());

  enum Suit {
    HEARTS,
    SPADES {
      @Override
      public String toString() {
        return "with a body";
      }
    }
  }

  record Empty() {}

  record Box(Object content) {}

  record Primitives(long a, int b, double c, float d, short e, byte f, char g, boolean h) {}

  static class Base {
    long id;
  }

  static final class Plain extends Base {
    static final AtomicInteger CONSTRUCTED = new AtomicInteger();
    final String name;
    transient int scratch = 7;

    Plain(long id, String name) {
      this.id = id;
      this.name = name;
      CONSTRUCTED.incrementAndGet();
    }
  }

  static final class Link {
    Object next;
  }

  static final class Packed implements Serializable {
    private static final long serialVersionUID = 1;
    transient String text;

    private void writeObject(ObjectOutputStream out) throws IOException {
      out.writeUTF(text);
    }

    private void readObject(ObjectInputStream in) throws IOException {
      text = in.readUTF();
    }
  }

  private static List<Object> roundTrip(List<?> records, int pageSize) {
    List<byte[]> pages = new ArrayList<>();
    RecordWriter writer = new RecordWriter(CODECS, (section, page) -> pages.add(page), 1, pageSize);
    records.forEach(record -> writer.write(0, record));
    writer.flush();
    return Iterators.toList(new RecordReader<>(pages.iterator(), CODECS));
  }

  private static <T> T copy(T value) {
    return Casts.to(roundTrip(Collections.singletonList(value), 256).get(0));
  }

  private static Arbitrary<Object> leaves() {
    Arbitrary<String> anyText =
        Arbitraries.integers()
            .between(0, 0xFFFF)
            .list()
            .ofMaxSize(6)
            .map(
                units ->
                    units.stream()
                        .map(unit -> String.valueOf((char) unit.intValue()))
                        .collect(Collectors.joining()));
    return Arbitraries.<Object>oneOf(
            List.<Arbitrary<?>>of(
                Arbitraries.longs(),
                Arbitraries.integers(),
                Arbitraries.shorts(),
                Arbitraries.bytes(),
                Arbitraries.chars(),
                Arbitraries.longs().map(Double::longBitsToDouble),
                Arbitraries.integers().map(Float::intBitsToFloat),
                anyText,
                Arbitraries.strings().withCharRange((char) 0, (char) 255).ofMaxLength(300),
                Arbitraries.bytes().array(byte[].class),
                Arbitraries.integers().array(int[].class),
                Arbitraries.longs().array(long[].class),
                Arbitraries.doubles().array(double[].class),
                Arbitraries.floats().array(float[].class),
                Arbitraries.shorts().array(short[].class),
                Arbitraries.chars().array(char[].class),
                Arbitraries.of(true, false).array(boolean[].class),
                Arbitraries.bigDecimals(),
                Arbitraries.longs().map(bits -> new UUID(bits, ~bits)),
                Arbitraries.integers().map(LocalDate::ofEpochDay),
                Arbitraries.integers()
                    .map(
                        n ->
                            new Primitives(
                                n,
                                -n,
                                n / 3.0,
                                n / 7f,
                                n.shortValue(),
                                n.byteValue(),
                                (char) n.intValue(),
                                n > 0)),
                Arbitraries.<Object>of(
                    true,
                    false,
                    Double.NaN,
                    -0.0,
                    Float.NaN,
                    "\uD800",
                    "x\uDC00",
                    Suit.HEARTS,
                    Suit.SPADES,
                    new Empty())))
        .injectNull(0.1);
  }

  private static Arbitrary<Object> values(int depth) {
    if (depth == 0) {
      return leaves();
    }
    Arbitrary<Object> inner = values(depth - 1);
    Arbitrary<List<Object>> some = inner.list().ofMaxSize(4);
    return Arbitraries.<Object>oneOf(
        List.<Arbitrary<?>>of(
            inner,
            inner.map(Box::new),
            inner.map(Optional::ofNullable),
            some.map(ArrayList::new),
            some.map(List::toArray),
            some.map(LinkedList::new),
            some.map(all -> all.stream().toList()),
            inner.map(value -> new HashMap<>(Collections.singletonMap("key", value))),
            Combinators.combine(inner, inner).as(Tuple2::new),
            inner.map(value -> new Tuple3<>(value, 1, value)),
            inner.map(value -> new Tuple4<>(null, value, "", 2L))));
  }

  @Provide
  Arbitrary<List<Object>> streams() {
    return values(3).withoutEdgeCases().list().ofMaxSize(12);
  }

  private static Object classOf(Object value) {
    return value == null ? "null" : value instanceof List<?> ? List.class : value.getClass();
  }

  @Property(seed = "1", tries = 300)
  void streamsOfChangingShapesComeBack(
      @ForAll("streams") List<Object> records, @ForAll boolean smallPages) {
    List<Object> read = roundTrip(records, smallPages ? 1 : RecordWriter.PAGE_SIZE);
    assertThat(read)
        .usingElementComparator((left, right) -> Keys.equal(left, right) ? 0 : 1)
        .containsExactlyElementsOf(records);
    assertThat(read.stream().map(CodecsTest::classOf).toList())
        .isEqualTo(records.stream().map(CodecsTest::classOf).toList());
  }

  @Property(seed = "3", tries = 200)
  void storedRecordsMeanTheSameToCodecsAndToGraphs(@ForAll("streams") List<Object> some) {
    List<Object> records = Stream.of(some, some, some).flatMap(List::stream).toList();
    byte[] block = OrdinaryBeansTest.stored(records);
    StoredReader reader = new StoredReader(CODECS);
    reader.beginBlock(block);
    GraphReader graphs = new GraphReader(CODECS.serialization(), new Input(block));

    for (Object record : records) {
      assertThat(Keys.equal(graphs.readGraph(), record)).as("%s as a graph", record).isTrue();
      assertThat(Keys.equal(reader.read(), record)).as("%s by a codec", record).isTrue();
    }
  }

  @Property(seed = "2", tries = 100)
  void readingOnlyKeysSkipsExactlyTheValues(@ForAll("streams") List<Object> values) {
    List<Object> keys = new ArrayList<>();
    PageCursor cursor = new PageCursor(CODECS);
    for (byte[] page :
        CODECS.encode(
            IntStream.range(0, values.size())
                .mapToObj(i -> new Tuple2<>(i, values.get(i)))
                .iterator())) {
      for (cursor.open(page); cursor.hasNext(); ) {
        keys.add(cursor.codec().readKey(cursor.input()));
      }
    }
    assertThat(keys).isEqualTo(IntStream.range(0, values.size()).boxed().toList());
  }

  @Test
  void recordsThatTakeNoBytesAreStillCounted() {
    for (Object nothing : Arrays.asList(null, new Empty(), new Tuple2<>(null, new Empty()))) {
      assertThat(roundTrip(Collections.nCopies(1000, nothing), 256))
          .isEqualTo(Collections.nCopies(1000, nothing));
    }
  }

  @Test
  void recordsOfOneShapeCarryNoTags() {
    List<byte[]> pages =
        CODECS.encode(LongStream.range(0, 1000).mapToObj(n -> new Tuple2<>(n * 0.5, 1)).iterator());
    assertThat(pages)
        .singleElement()
        .satisfies(page -> assertThat(page).hasSizeBetween(12_000, 12_020));
  }

  @Test
  void aPlainClassIsCopiedWithoutItsConstructorOrTransientFields() {
    Plain original = new Plain(5, "five");
    int constructed = Plain.CONSTRUCTED.get();
    for (Plain read : List.of(copy(original), copy(Map.of(1, original)).get(1))) {
      assertThat(List.of(read.id, read.name, read.scratch)).isEqualTo(List.of(5L, "five", 0));
    }
    assertThat(Plain.CONSTRUCTED).hasValue(constructed);
  }

  @Test
  void aClassThatSerializesItselfStillDoes() {
    Packed packed = new Packed();
    packed.text = "kept";
    assertThat(copy(packed).text).isEqualTo("kept");
    assertThat(copy(Map.of(1, packed)).get(1).text).isEqualTo("kept");
  }

  @Test
  void aCycleStaysACycle() {
    Link link = new Link();
    link.next = new ArrayList<>(List.of(new Box(link)));
    Link read = copy(link);
    assertThat(((Box) ((List<?>) read.next).get(0)).content()).isSameAs(read).isNotSameAs(link);
  }

  @Test
  void aCycleThatCannotBeRebuiltIsRefusedRatherThanCut() {
    List<Object> inside = new LinkedList<>();
    Box box = new Box(inside);
    inside.add(box);
    assertThatThrownBy(() -> copy(box))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining("contains itself");
  }

  @Test
  void aRecordOfItsOwnTypeNestsBeyondTheLevelsOfAShape() {
    Object nested = "core";
    for (int i = 0; i < 50; i++) {
      nested = i % 2 == 0 ? new Box(nested) : new Tuple2<>(i, nested);
    }
    assertThat(copy(nested)).isEqualTo(nested);
  }

  @TestFactory
  Stream<DynamicTest> theJdksCollectionsAndValuesComeBack() {
    List<Integer> list = new ArrayList<>(List.of(3, 1, 2));
    Map<String, Integer> map = new HashMap<>(Map.of("a", 1, "b", 2));
    return Stream.of(
            List.of(),
            List.of(1),
            List.of(1, 2, 3),
            List.of(1, 2, 3).subList(1, 3),
            Set.of(),
            Set.of(1),
            Set.of(1, 2, 3),
            Map.of(),
            Map.of(1, 2),
            Map.copyOf(map),
            Arrays.asList(1, null),
            Collections.emptyList(),
            Collections.singleton(1),
            Collections.nCopies(3, "x"),
            list.subList(0, 2),
            Collections.unmodifiableList(list),
            Collections.unmodifiableList(list.subList(0, 2)),
            Collections.unmodifiableMap(map),
            Collections.synchronizedSet(new HashSet<>(list)),
            Collections.unmodifiableSet(map.keySet()),
            map.keySet(),
            map.entrySet(),
            map.entrySet().iterator().next(),
            Map.entry(1, 2),
            new TreeMap<>(map).headMap("b"),
            new TreeMap<>(map).keySet(),
            new ConcurrentHashMap<>(map),
            new CopyOnWriteArrayList<>(list),
            EnumSet.of(Suit.SPADES),
            new EnumMap<>(Map.of(Suit.SPADES, 1)),
            BitSet.valueOf(new long[] {5}),
            java.util.Optional.of(1),
            java.util.Optional.empty(),
            java.util.OptionalInt.of(3),
            java.util.OptionalLong.empty(),
            java.util.OptionalDouble.of(1),
            Path.of("a", "b"),
            ByteBuffer.wrap(new byte[] {1, 2, 3}, 1, 2),
            StandardCharsets.UTF_16,
            Instant.MIN,
            Instant.MAX,
            LocalDate.MIN,
            LocalDateTime.MAX,
            LocalTime.MIDNIGHT,
            LocalTime.of(0, 5),
            java.time.OffsetDateTime.MIN,
            new Date(-1),
            BigInteger.ZERO,
            new BigDecimal("0.00"),
            new BigDecimal("-1e400"),
            new BigDecimal("1e1"),
            List.of("a\0", "\0", "\u007f\u0080"),
            Instant.ofEpochSecond(5, 7),
            Duration.ofNanos(-1),
            java.time.YearMonth.of(2020, 2),
            java.time.ZonedDateTime.parse("2020-10-25T02:30+01:00[Europe/Paris]"),
            new java.sql.Timestamp(123_456),
            new BigDecimal("1.500"),
            BigInteger.TEN.pow(40),
            URI.create("file:/a"),
            Locale.CANADA,
            Currency.getInstance("EUR"),
            String.class)
        .map(
            value ->
                DynamicTest.dynamicTest(
                    value.getClass().getName(),
                    () -> assertThat((Object) copy(value)).isEqualTo(value)));
  }

  @Test
  void aListFromAStreamCanStillBeAskedForNull() {
    assertThat(copy(Stream.of(1).toList()).indexOf(null)).isEqualTo(-1);
  }

  @Test
  void sortedCollectionsKeepTheirLambdaComparators() {
    int modulus = 10;
    for (Comparator<Integer> order :
        List.<Comparator<Integer>>of(
            (left, right) -> left % modulus - right % modulus,
            Comparator.comparing(n -> n % modulus))) {
      for (Collection<Integer> sorted :
          List.of(
              new TreeSet<>(order),
              new PriorityQueue<>(order),
              new ConcurrentSkipListSet<>(order))) {
        sorted.addAll(List.of(19, 25));
        Collection<Integer> read = copy(copy(sorted));
        read.add(31);
        assertThat(read).hasSize(3).first().isEqualTo(31);
      }
    }
  }

  @Test
  void whatCannotBeCopiedIsNamed() {
    assertThatThrownBy(() -> copy(new Box(Map.of(1, Thread.currentThread()))))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining("java.lang.Thread");
  }

  @Test
  void aCopierSharesOnlyWhatCannotChange() {
    Box frozen = new Box("text");
    Supplier<Box> copies = Snapshot.of(frozen, CODECS).copies(CODECS);
    Box mutable = new Box(new int[] {1});
    assertThat(copies.get()).isEqualTo(frozen).isSameAs(copies.get());
    assertThat(CODECS.copy(mutable).content())
        .isNotSameAs(mutable.content())
        .isEqualTo(new int[] {1});
  }
}
