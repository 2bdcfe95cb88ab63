package dev.kindling.objects;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindling.KindlingContext;
import dev.kindling.PairRDD;
import dev.kindling.RDD;
import dev.kindling.core.AccumulatorV2;
import dev.kindling.core.LongAccumulator;
import dev.kindling.core.Source;
import dev.kindling.core.StorageLevels;
import dev.kindling.core.TaskContext;
import dev.kindling.core.Tuple2;
import dev.kindling.function.VoidFunction;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.RandomAccess;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Future;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;

/** The engine copies, asks and reads only when the guide says, and spilling changes no answer. */
class NoNeedlessCopyTest {
  private static final KindlingContext SC = Ways.context("local[2]", "1m");

  @AfterAll
  static void stop() {
    SC.close();
  }

  static final class Parsed implements Comparable<Parsed> {
    final long id;
    final transient String raw;
    int rank;

    Parsed(long id) {
      this.id = id;
      this.raw = "r" + id;
    }

    @Override
    public int compareTo(Parsed other) {
      return Long.compare(id, other.id);
    }
  }

  @Test
  void aPartitionThatIsReadOftenIsNotSerialized() {
    RDD<Parsed> parsed = SC.range(0, 1, 1, 1).map(Parsed::new);
    RDD<String> all = SC.emptyRDD();
    for (int i = 0; i < 80; i++) {
      all = all.union(parsed.map(each -> each.raw + each.rank++));
    }
    assertThat(all.coalesce(1).collect()).isEqualTo(Collections.nCopies(80, "r00"));
  }

  @Test
  void stackedDiamondsOfMutableRecordsEnd() {
    RDD<long[]> rdd = SC.range(1, 2, 1, 1).map(n -> new long[] {n});
    for (int i = 0; i < 40; i++) {
      rdd = rdd.zip(rdd).map(pair -> new long[] {pair._1[0] + pair._2[0]});
    }
    assertThat(rdd.first()).containsExactly(1L << 40);
  }

  @Test
  void cartesianGivesTheObjectsThemselves() {
    RDD<Parsed> parsed = SC.range(0, 3, 1, 1).map(Parsed::new).cache();
    assertThat(
            parsed
                .cartesian(parsed)
                .filter(pair -> pair._1 == pair._2)
                .map(pair -> pair._2.raw)
                .collect())
        .containsExactly("r0", "r1", "r2");
  }

  /** Reads in hasNext, as iterators over a Reader or a ResultSet often do. */
  private static Iterator<Long> readingAhead(long count) {
    return new Iterator<>() {
      private long read;

      @Override
      public boolean hasNext() {
        return ++read <= count;
      }

      @Override
      public Long next() {
        return read;
      }
    };
  }

  record Reading() implements Source<Integer, Long> {
    @Override
    public List<Integer> partitions() {
      return List.of(0);
    }

    @Override
    public Iterator<Long> compute(Integer partition, TaskContext task) {
      return readingAhead(4);
    }
  }

  @Test
  void anIteratorIsAskedOnceForEachElement() {
    RDD<Long> one = SC.range(4, 5, 1, 1);
    for (RDD<Long> rdd :
        List.of(
            one.flatMap(NoNeedlessCopyTest::readingAhead),
            one.mapPartitions(all -> readingAhead(4)),
            one.zipPartitions(one, (left, right) -> readingAhead(4)),
            SC.fromSource(new Reading()))) {
      for (RDD<Long> reader : List.of(rdd, rdd.zip(rdd).keys(), rdd.map(n -> n).cache())) {
        assertThat(reader.collect()).containsExactly(1L, 2L, 3L, 4L);
        assertThat(reader.take(9)).containsExactly(1L, 2L, 3L, 4L);
      }
    }
  }

  @Test
  void aZeroIsReadWhenItIsGiven() {
    List<Parsed> zero = new ArrayList<>(List.of(new Parsed(7)));
    PairRDD<Long, List<Parsed>> folded =
        SC.range(0, 1).keyBy(n -> n).aggregateByKey(zero, (list, n) -> list, (a, b) -> a);
    zero.clear();
    assertThat(folded.values().first()).singleElement().extracting(each -> each.id).isEqualTo(7L);
    assertThat(SC.range(0, 3).aggregate(new Parsed(5), (sum, n) -> sum, (a, b) -> b).id)
        .isEqualTo(5);
  }

  @Test
  void anActionInTheBackgroundCopiesItsFunctionsWhenItIsCalled() throws Exception {
    long[] parameter = {0};
    LongAccumulator sum = SC.longAccumulator();
    RDD<Long> one = SC.range(0, 1, 1, 1).map(n -> parameter[0]);
    List<Future<List<Long>>> taken = new ArrayList<>();
    List<Future<Void>> effects = new ArrayList<>();
    for (; parameter[0] < 20; parameter[0]++) {
      taken.add(one.repartition(3).takeAsync(2));
      effects.add(one.foreachAsync(n -> sum.add(n + parameter[0])));
    }
    for (int i = 0; i < 20; i++) {
      assertThat(taken.get(i).get()).containsExactly((long) i);
      effects.get(i).get();
    }
    assertThat(sum.value()).isEqualTo(19 * 20);
  }

  @Test
  void aLocalIteratorsTasksKnowTheirPartitions() {
    assertThat(
            SC.range(0, 3, 1, 3)
                .map(n -> TaskContext.getPartitionId() + "/" + TaskContext.get().numPartitions())
                .toLocalIterator())
        .toIterable()
        .containsExactly("0/3", "1/3", "2/3");
  }

  @Test
  void keysToSortByOrLookUpNeedNotBeSerializable() {
    assertThat(SC.range(0, 50, 1, 2).sortBy(n -> new Parsed(-n), false, 3).collect())
        .isSorted()
        .hasSize(50);
    assertThat(SC.range(0, 50, 1, 2).keyBy(Parsed::new).lookup(new Parsed(3))).containsExactly(3L);
  }

  static final class Seen extends AccumulatorV2<Long, Set<Long>> {
    private static final long serialVersionUID = 1;
    private final Set<Long> seen = new TreeSet<>();

    @Override
    public boolean isZero() {
      return seen.isEmpty();
    }

    @Override
    public Seen copy() {
      return new Seen();
    }

    @Override
    public void reset() {
      seen.clear();
    }

    @Override
    public void add(Long value) {
      seen.add(value);
    }

    @Override
    public void merge(AccumulatorV2<Long, Set<Long>> other) {
      seen.addAll(other.value());
    }

    @Override
    public Set<Long> value() {
      return seen;
    }
  }

  @Test
  void anAccumulatorWhoseCopyIsEmptyStillCounts() {
    Seen seen = new Seen();
    SC.register(seen, "seen");
    SC.range(0, 3, 1, 2).foreach(seen::add);
    assertThat(seen.value()).containsExactly(0L, 1L, 2L);
  }

  private static long ranked(int values, VoidFunction<Iterable<Parsed>> change) {
    return SC.range(0, values, 1, 2)
        .mapToPair(n -> new Tuple2<>("one", new Parsed(n)))
        .groupByKey()
        .flatMapValues(
            group -> {
              assertThat(group).isNotInstanceOf(RandomAccess.class);
              change.call(group);
              return group.iterator();
            })
        .filter(pair -> pair._2.rank > 0)
        .count();
  }

  @Test
  void aGroupOnDiskKeepsWhatAFunctionChanges() {
    assertThat(ranked(40_000, group -> group.forEach(each -> each.rank = 1))).isEqualTo(40_000);
    assertThat(ranked(40_000, group -> Collections.min((List<Parsed>) group).rank = 1))
        .isEqualTo(1);
    assertThat(ranked(300_000, group -> group.forEach(each -> {}))).isZero();
    assertThatThrownBy(() -> ranked(300_000, group -> group.forEach(each -> each.rank = 1)))
        .hasMessageContaining("changed the values of a group");
  }

  record Job(long id, double[] model) {}

  @Test
  void recordsGoOnSharingALargeObject() {
    double[] model = new double[20_000];
    model[7] = 7;
    try (KindlingContext sc = Ways.context("local[2]", "64m")) {
      RDD<Job> jobs =
          sc.parallelize(LongStream.range(0, 2000).mapToObj(id -> new Job(id, model)).toList(), 2);
      for (RDD<Job> way :
          List.of(
              jobs,
              jobs.repartition(3),
              jobs.sortBy(job -> -job.id(), true, 2),
              jobs.groupBy(job -> job.id() % 5).flatMap(group -> group._2.iterator()),
              jobs.map(job -> job).persist(StorageLevels.MEMORY_ONLY_SER))) {
        List<Job> copies = way.collect();
        assertThat(copies).hasSize(2000).allMatch(job -> job.model()[7] == 7);
        assertThat(copies.stream().map(Job::model).distinct().count()).isLessThan(50);
      }
    }
  }
}
