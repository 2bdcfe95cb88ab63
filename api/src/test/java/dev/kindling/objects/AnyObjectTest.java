package dev.kindling.objects;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.HashBasedTable;
import com.google.common.collect.HashBiMap;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableListMultimap;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableMultiset;
import com.google.common.collect.ImmutableSet;
import com.google.common.collect.ImmutableSortedSet;
import com.google.common.collect.ImmutableTable;
import com.google.common.collect.Maps;
import com.google.common.collect.Range;
import com.google.gson.JsonParser;
import com.google.protobuf.Struct;
import com.google.protobuf.Value;
import dev.kindling.KindlingContext;
import dev.kindling.PairRDD;
import dev.kindling.RDD;
import dev.kindling.core.Broadcast;
import dev.kindling.core.HashPartitioner;
import dev.kindling.core.Tuple2;
import dev.kindling.driver.EmbeddedBackend;
import dev.kindling.function.Function2;
import dev.kindling.objects.codec.Codecs;
import dev.kindling.objects.codec.Shape;
import dev.kindling.operator.Internals;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.MathContext;
import java.math.RoundingMode;
import java.net.URI;
import java.nio.file.Path;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.YearMonth;
import java.time.ZoneId;
import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Currency;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.GregorianCalendar;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Hashtable;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.Vector;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.SchemaBuilder;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.avro.util.Utf8;
import org.apache.commons.lang3.math.Fraction;
import org.apache.commons.lang3.mutable.MutableInt;
import org.apache.commons.lang3.tuple.ImmutableTriple;
import org.apache.commons.lang3.tuple.MutableTriple;
import org.apache.commons.lang3.tuple.Pair;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Generated classes and libraries' classes meet as Java's equals says, and are copied faithfully.
 */
class AnyObjectTest {
  private static final String CLUSTER = "local-cluster[2,1,384]";
  private static final int KEYS = 12;
  private static final Map<String, KindlingContext> CONTEXTS = new HashMap<>();

  @TempDir static Path folder;
  private static GeneratedClasses classes;

  @BeforeAll
  static void start() throws IOException {
    classes = new GeneratedClasses(folder, 12);
    CONTEXTS.put("roomy", Ways.context("local[2]", "256m"));
    CONTEXTS.put("spilling", Ways.context("local[2]", "64k"));
    CONTEXTS.put("cluster", Ways.context(CLUSTER, "64m"));
    CONTEXTS.values().forEach(sc -> sc.addJar(classes.jar.toString()));
  }

  @AfterAll
  static void stop() {
    CONTEXTS.values().forEach(KindlingContext::close);
  }

  @ParameterizedTest
  @ValueSource(strings = {"roomy", "spilling", "cluster"})
  void graphsAreCopiedAsJavaSerializationCopiesThem(String context) throws Exception {
    Random random = new Random(context.length());
    List<Object> records = new ArrayList<>();
    List<String> expected = new ArrayList<>();
    for (int i = 0; i < 1280; i++) {
      String family = i % 640 < 320 ? "Serial" : "Plain";
      Object graph = classes.graph(family, i / 20 % GeneratedClasses.COUNT, random);
      records.add(graph);
      expected.add(Drawing.of(family.equals("Serial") ? classes.javaCopy(graph) : graph));
    }
    assertThat(expected).anyMatch(drawing -> drawing.contains("#0 "));
    KindlingContext sc = CONTEXTS.get(context);
    for (Map.Entry<String, List<Object>> way : Ways.copies(sc, records, folder).entrySet()) {
      assertThat(way.getValue()).hasSameSizeAs(records);
      for (int i = 0; i < records.size(); i++) {
        assertThat(Drawing.of(way.getValue().get(i)))
            .as("%s %d", way.getKey(), i)
            .isEqualTo(expected.get(i));
      }
    }
    if (context.equals("spilling")) {
      var backend = (EmbeddedBackend) Internals.driverOf(sc).backend();
      assertThat(backend.node().store().spills()).isPositive();
    }
  }

  /** A mixed stream soon becomes graphs, so here each record has the generated codec of its own. */
  @Test
  void eachGraphByItselfIsCopiedSoToo() throws Exception {
    Codecs codecs = Internals.driverOf(CONTEXTS.get("roomy")).codecs();
    Random random = new Random(3);
    int generated = 0;
    for (int i = 0; i < 600; i++) {
      Object graph =
          classes.graph(i % 3 == 0 ? "Serial" : "Plain", i % GeneratedClasses.COUNT, random);
      generated += Shape.of(graph).kind() == Shape.Kind.FIELDS ? 1 : 0;
      assertThat(Drawing.of(codecs.copy(graph)))
          .isEqualTo(Drawing.of(i % 3 == 0 ? classes.javaCopy(graph) : graph));
    }
    assertThat(generated).isGreaterThan(100);
  }

  /** Each side makes its keys in tasks of its own, so that on a cluster both JVMs make each key. */
  private static void assertMeet(
      KindlingContext sc,
      int kinds,
      Function2<Integer, Integer, Object> left,
      Function2<Integer, Integer, Object> right) {
    int count = kinds * KEYS;
    RDD<Integer> ids = sc.range(0, 4L * count, 1, 4).map(n -> (int) (n % count));
    PairRDD<Object, Integer> lefts =
        ids.keyBy(n -> hashed(new Tuple2<>(n / KEYS, left.call(n / KEYS, n % KEYS))));
    PairRDD<Object, Integer> rights =
        ids.keyBy(n -> hashed(new Tuple2<>(n / KEYS, right.call(n / KEYS, n % KEYS))));
    Map<Integer, Long> sixteenEach = new HashMap<>();
    IntStream.range(0, count).forEach(n -> sixteenEach.put(n, 16L));
    assertThat(lefts.join(rights, 7).map(pair -> pair._2._1).countByValue()).isEqualTo(sixteenEach);
    assertThat(
            lefts
                .union(rights)
                .mapValues(n -> 1)
                .reduceByKey(Integer::sum, 5)
                .values()
                .countByValue())
        .isEqualTo(Map.of(8, (long) count));
    assertThat(lefts.groupByKey(3).cogroup(rights.distinct(2)).count()).isEqualTo(count);
    assertThat(lefts.subtractByKey(rights).count()).isZero();
    if (sc.isLocal()) {
      assertThat(lefts.union(rights).keys().countApproxDistinct(0.01)).isEqualTo(count);
    }
  }

  /** Fills any field that keeps the hash. */
  private static Object hashed(Object key) {
    assertThat(key).hasSameHashCodeAs(key);
    return key;
  }

  private static Object generatedKey(int kind, int id, Object noise)
      throws ReflectiveOperationException {
    return Class.forName(
            "Generated$Key" + kind, true, Thread.currentThread().getContextClassLoader())
        .getConstructors()[0]
        .newInstance(id, noise);
  }

  @ParameterizedTest
  @ValueSource(strings = {"roomy", "spilling", "cluster"})
  void generatedKeysMeet(String context) {
    assertMeet(
        CONTEXTS.get(context),
        GeneratedClasses.COUNT,
        (kind, id) -> generatedKey(kind, id, null),
        (kind, id) -> generatedKey(kind, id, DayOfWeek.FRIDAY));
  }

  /** Returns equal objects two by two, the second often of another class. */
  @SuppressWarnings({"JdkObsolete", "JavaUtilDate"}) // Users have those too.
  private static List<Object> libraryObjects(int id) throws IOException {
    DayOfWeek day = DayOfWeek.of(id % 7 + 1);
    String json = "{\"id\": " + id + ", \"tags\": [\"a\", null, {\"deep\": true}]}";
    List<Object> all =
        new ArrayList<>(
            List.of(
                ImmutableList.of(id, day),
                List.of(id, day),
                ImmutableSet.of(id, day),
                new HashSet<>(List.of(day, id)),
                ImmutableMap.of(day, id),
                new EnumMap<>(Map.of(day, id)),
                ImmutableSortedSet.of(id, -1),
                new TreeSet<>(List.of(id, -1)),
                Pair.of(id, day),
                Map.entry(id, day),
                Maps.immutableEntry(day, id),
                new AbstractMap.SimpleEntry<>(day, id),
                ImmutableTriple.of(id, day, "x"),
                MutableTriple.of(id, day, "x"),
                ImmutableListMultimap.of(day, id),
                ArrayListMultimap.create(ImmutableListMultimap.of(day, id)),
                ImmutableMultiset.of(id, day, day),
                HashMultiset.create(List.of(day, id, day)),
                HashBiMap.create(Map.of(id, day)),
                new ConcurrentHashMap<>(Map.of(id, day)),
                new Vector<>(List.of(id)),
                new CopyOnWriteArrayList<>(List.of(id)),
                new Hashtable<>(Map.of(id, day)),
                new ConcurrentSkipListMap<>(Map.of(id, day))));
    for (Object same :
        List.of(
            Range.closed(id, 99),
            HashBasedTable.create(ImmutableTable.of(id, day, "cell")),
            com.google.protobuf.Duration.newBuilder().setSeconds(id).build(),
            Struct.newBuilder()
                .putFields("id", Value.newBuilder().setNumberValue(id).build())
                .build(),
            JsonParser.parseString(json),
            new ObjectMapper().readTree(json),
            new GenericRecordBuilder(
                    SchemaBuilder.record("Row")
                        .fields()
                        .requiredInt("id")
                        .requiredString("name")
                        .endRecord())
                .set("id", id)
                .set("name", new Utf8("n" + id))
                .build(),
            new Utf8("text " + id),
            new MutableInt(id),
            Fraction.getFraction(id, 97),
            new MathContext(id, RoundingMode.HALF_EVEN),
            new GregorianCalendar(2000 + id, 1, 1),
            new java.sql.Timestamp(id),
            LocalDate.ofEpochDay(id).atStartOfDay(ZoneId.of("Europe/Paris")),
            YearMonth.of(2000 + id, 1),
            URI.create("file:/" + id),
            BitSet.valueOf(new long[] {id}),
            List.of(
                EnumSet.of(day), id, String.class, Locale.CANADA, Currency.getInstance("EUR")))) {
      all.addAll(List.of(same, same));
    }
    return all;
  }

  @ParameterizedTest
  @ValueSource(strings = {"roomy", "spilling", "cluster"})
  void librariesKeysMeet(String context) throws IOException {
    assertMeet(
        CONTEXTS.get(context),
        libraryObjects(0).size() / 2,
        (kind, id) -> LIBRARY.get(id).get(2 * kind),
        (kind, id) -> LIBRARY.get(id).get(2 * kind + 1));
  }

  private static final List<List<Object>> LIBRARY =
      IntStream.range(0, KEYS)
          .mapToObj(
              id -> {
                try {
                  return libraryObjects(id);
                } catch (IOException e) {
                  throw new UncheckedIOException(e);
                }
              })
          .toList();

  @ParameterizedTest
  @ValueSource(strings = {"roomy", "spilling", "cluster"})
  void librariesObjectsAreCopied(String context) throws IOException {
    List<Object> records = LIBRARY.stream().flatMap(List::stream).toList();
    Ways.copies(CONTEXTS.get(context), records, folder)
        .forEach(
            (way, copies) -> {
              assertThat(copies).as(way).isEqualTo(records);
              for (int i = 0; i < records.size(); i++) {
                // An entry that is not serializable comes back as a SimpleEntry.
                if (!(records.get(i) instanceof Map.Entry<?, ?>)) {
                  assertThat(copies.get(i)).as(way).hasSameClassAs(records.get(i));
                }
              }
            });
  }

  static final class Link {
    Link next;
    String name;
  }

  @Test
  void aBroadcastKeepsItsWholeGraphOnACluster() {
    List<Link> links = Stream.generate(Link::new).limit(50_000).toList();
    for (int i = 0; i < links.size(); i++) {
      links.get(i).next = links.get((i + 1) % links.size());
      links.get(i).name = "one string";
    }
    KindlingContext sc = CONTEXTS.get("cluster");
    Broadcast<List<Link>> shared = sc.broadcast(links);
    assertThat(
            sc.range(0, 1)
                .map(
                    n -> {
                      Link last = shared.value().get(49_999);
                      Set<Object> names = Collections.newSetFromMap(new IdentityHashMap<>());
                      shared.value().forEach(link -> names.add(link.name));
                      return List.of(shared.value().indexOf(last.next), names.size());
                    })
                .collect())
        .containsExactly(List.of(0, 1));
  }

  @Test
  void lookupFindsAKeyWhereverTheNodesPutIt() {
    PairRDD<MathContext, Long> placed =
        CONTEXTS
            .get("cluster")
            .range(0, 20, 1, 2)
            .keyBy(n -> new MathContext(n.intValue()))
            .partitionBy(new HashPartitioner(5));
    assertThat(placed.lookup(new MathContext(7))).containsExactly(7L);
    assertThat(placed.glom().map(List::size).collect()).allMatch(size -> size < 20);
    assertThat(placed.keys().countApproxDistinct(0.01)).isEqualTo(20);
  }
}
