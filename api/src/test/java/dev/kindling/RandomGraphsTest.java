package dev.kindling;

import static dev.kindling.Engines.TINY_BUDGET;
import static dev.kindling.Engines.list;
import static dev.kindling.Engines.pair;
import static dev.kindling.Engines.start;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kindling.core.HashPartitioner;
import dev.kindling.core.StorageLevels;
import dev.kindling.core.Tuple2;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.Size;
import net.jqwik.api.lifecycle.AfterContainer;
import net.jqwik.api.lifecycle.BeforeContainer;

/** Random graphs of operators give what plain lists give, and the same order in any budget. */
class RandomGraphsTest {
  private static final int MOST_RECORDS = 1500;
  private static KindlingContext roomy;
  private static KindlingContext tight;

  enum Kind {
    MAP,
    FILTER,
    FLAT_MAP,
    MAP_VALUES,
    UNION,
    DISTINCT,
    REDUCE,
    GROUP,
    JOIN,
    OUTER_JOIN,
    COGROUP,
    SUBTRACT,
    SUBTRACT_BY_KEY,
    INTERSECT,
    SORT,
    PLACE,
    REPARTITION,
    COALESCE,
    CACHE,
    CHECKPOINT,
    ZIP
  }

  /** Reads the latest vertex, and for two inputs also the earlier one that {@code other} picks. */
  record Step(Kind kind, int other, int number) {}

  private record Vertex(PairRDD<Integer, Long> rdd, List<Tuple2<Integer, Long>> model) {}

  @BeforeContainer
  static void startContexts() {
    roomy = start("local[2]");
    tight = start("local[2]", TINY_BUDGET);
  }

  @AfterContainer
  static void closeContexts() {
    roomy.close();
    tight.close();
  }

  @Provide
  Arbitrary<Step> steps() {
    return Combinators.combine(
            Arbitraries.of(Kind.class),
            Arbitraries.integers().between(0, 9),
            Arbitraries.integers().between(1, 4))
        .as(Step::new);
  }

  @Property(seed = "20", tries = 80, shrinking = net.jqwik.api.ShrinkingMode.OFF)
  void graphsMatchTheModel(
      @ForAll long seed,
      @ForAll @Size(min = 2, max = 8) List<@net.jqwik.api.From("steps") Step> steps) {
    Vertex inMemory = build(roomy, seed, steps);
    List<Tuple2<Integer, Long>> result = inMemory.rdd().collect();
    assertThat(Model.bag(result)).isEqualTo(Model.bag(inMemory.model()));
    assertThat(inMemory.rdd().collect()).isEqualTo(result);
    assertThat(inMemory.rdd().take(7)).isEqualTo(result.subList(0, Math.min(7, result.size())));
    assertThat(build(tight, seed, steps).rdd().collect()).isEqualTo(result);
  }

  private static Vertex build(KindlingContext context, long seed, List<Step> steps) {
    Random random = new Random(seed);
    List<Vertex> graph =
        new ArrayList<>(List.of(new Vertex(PairRDD.fromJavaRDD(context.emptyRDD()), List.of())));
    for (int source = 0; source < 2; source++) {
      List<Tuple2<Integer, Long>> pairs =
          Stream.generate(() -> pair(random.nextInt(-20, 130), random.nextLong(4)))
              .limit(random.nextInt(300))
              .toList();
      graph.add(new Vertex(context.parallelizePairs(pairs, random.nextInt(1, 4)), pairs));
    }
    for (Step step : steps) {
      Vertex next =
          apply(step, graph.get(graph.size() - 1), graph.get(step.other() % graph.size()));
      if (next.model().size() <= MOST_RECORDS) {
        graph.add(next);
      }
    }
    return graph.get(graph.size() - 1);
  }

  private static long sum(Iterable<Long> values) {
    return list(values).stream().mapToLong(Long::longValue).sum();
  }

  private static <V> List<Tuple2<Integer, Long>> hashed(List<Tuple2<Integer, V>> pairs) {
    return pairs.stream().map(pair -> pair(pair._1, (long) pair._2.hashCode())).toList();
  }

  private static Vertex apply(Step step, Vertex one, Vertex other) {
    int n = step.number();
    PairRDD<Integer, Long> rdd = one.rdd();
    List<Tuple2<Integer, Long>> list = one.model();
    Set<Tuple2<Integer, Long>> others = new HashSet<>(other.model());
    Set<Integer> otherKeys = Model.groups(other.model()).keySet();
    return switch (step.kind()) {
      case MAP ->
          new Vertex(
              rdd.mapToPair(pair -> pair(pair._1 / n + 1, pair._2)),
              list.stream().map(pair -> pair(pair._1 / n + 1, pair._2)).toList());
      case FILTER ->
          new Vertex(
              rdd.filter(pair -> pair._1 % n != 0),
              list.stream().filter(pair -> pair._1 % n != 0).toList());
      case FLAT_MAP ->
          new Vertex(
              rdd.flatMapValues(value -> List.of(value, value + n).iterator()),
              list.stream().flatMap(pair -> Stream.of(pair, pair(pair._1, pair._2 + n))).toList());
      case MAP_VALUES ->
          new Vertex(
              rdd.mapValues(value -> value % n),
              list.stream().map(pair -> pair(pair._1, pair._2 % n)).toList());
      case UNION ->
          new Vertex(
              rdd.union(other.rdd()),
              Stream.concat(list.stream(), other.model().stream()).toList());
      case DISTINCT -> new Vertex(rdd.distinct(), list.stream().distinct().toList());
      case REDUCE ->
          new Vertex(rdd.reduceByKey(Long::sum), Model.perKey(list, RandomGraphsTest::sum));
      case GROUP ->
          new Vertex(
              rdd.groupByKey(n).mapValues(RandomGraphsTest::sum),
              Model.perKey(list, RandomGraphsTest::sum));
      case JOIN ->
          new Vertex(
              rdd.join(other.rdd()).mapValues(both -> (long) both.hashCode()),
              hashed(Model.join(list, other.model(), false, false)));
      case OUTER_JOIN ->
          new Vertex(
              rdd.fullOuterJoin(other.rdd(), n).mapValues(both -> (long) both.hashCode()),
              hashed(Model.join(list, other.model(), true, true)));
      case COGROUP ->
          new Vertex(
              rdd.cogroup(other.rdd()).mapValues(both -> sum(both._1) - sum(both._2)),
              Model.cogroup(List.of(list, other.model())).stream()
                  .map(pair -> pair(pair._1, sum(pair._2.get(0)) - sum(pair._2.get(1))))
                  .toList());
      case SUBTRACT ->
          new Vertex(
              rdd.subtract(other.rdd()),
              list.stream().filter(pair -> !others.contains(pair)).toList());
      case SUBTRACT_BY_KEY ->
          new Vertex(
              rdd.subtractByKey(other.rdd()),
              list.stream().filter(pair -> !otherKeys.contains(pair._1)).toList());
      case INTERSECT ->
          new Vertex(
              rdd.intersection(other.rdd()),
              list.stream().filter(others::contains).distinct().toList());
      case SORT -> new Vertex(rdd.sortByKey(n % 2 == 0, n), list);
      case PLACE -> new Vertex(rdd.partitionBy(new HashPartitioner(n)), list);
      case REPARTITION -> new Vertex(rdd.repartition(n), list);
      case COALESCE -> new Vertex(rdd.coalesce(n), list);
      case CACHE ->
          new Vertex(
              rdd.filter(pair -> true)
                  .persist(
                      List.of(
                              StorageLevels.MEMORY_ONLY,
                              StorageLevels.MEMORY_ONLY_SER,
                              StorageLevels.MEMORY_AND_DISK,
                              StorageLevels.DISK_ONLY)
                          .get(n - 1)),
              list);
      case CHECKPOINT -> new Vertex(rdd.filter(pair -> true).localCheckpoint(), list);
      case ZIP ->
          new Vertex(rdd.keys().zip(rdd.values()).zipWithIndex().mapToPair(Tuple2::_1), list);
    };
  }
}
