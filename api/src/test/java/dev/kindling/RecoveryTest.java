package dev.kindling;

import static dev.kindling.Engines.eventually;
import static dev.kindling.Engines.numbers;
import static dev.kindling.Engines.start;
import static dev.kindling.Engines.store;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindling.core.AccumulatorV2;
import dev.kindling.core.Broadcast;
import dev.kindling.core.CollectionAccumulator;
import dev.kindling.core.DoubleAccumulator;
import dev.kindling.core.LongAccumulator;
import dev.kindling.core.StorageLevels;
import dev.kindling.core.TaskContext;
import dev.kindling.executor.Executor;
import dev.kindling.scheduler.LocationRegistry;
import dev.kindling.storage.BlockId;
import dev.kindling.storage.BlockManager;
import dev.kindling.storage.StoreId;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Retries and losses compute only what is missing, and shared variables count it once. */
class RecoveryTest {
  @TempDir static Path scratch;
  private static KindlingContext context;

  @BeforeAll
  static void startContext() {
    context = start("local[2,3]", "scratch.folder=" + scratch);
  }

  @AfterAll
  static void closeContext() {
    context.close();
  }

  private static LocationRegistry.Member member() {
    eventually(() -> !context.driver().registry().members().isEmpty());
    return context.driver().registry().members().iterator().next();
  }

  private static void failBlockManager() {
    StoreId before = store(context).id();
    member().blockManager().tell(new BlockManager.Fail("a test's fault"));
    eventually(() -> !store(context).id().equals(before));
  }

  private static RDD<Integer> counted(Witness computed, LongAccumulator added) {
    return context
        .parallelize(numbers(4), 4)
        .map(
            n -> {
              added.add(1);
              return computed.see(n);
            });
  }

  @Test
  void aFailedAttemptIsRetriedAndAddsNothing() {
    LongAccumulator added = context.longAccumulator();
    Witness computed = new Witness();
    counted(computed, added)
        .foreach(
            n -> {
              if (n == 2 && TaskContext.get().attemptNumber() < 2) {
                throw new IllegalStateException("not yet");
              }
            });
    assertThat(computed.drain()).containsExactlyInAnyOrder(0, 1, 2, 2, 2, 3);
    assertThat(added.value()).isEqualTo(4);
  }

  @Test
  void aFinishedShuffleIsReusedAndOnlyALostMapRunsAgain() {
    LongAccumulator added = context.longAccumulator();
    Witness computed = new Witness();
    Set<BlockId> before = Set.copyOf(store(context).blocks());
    RDD<Integer> moved = counted(computed, added).repartition(3);
    List<Integer> expected = moved.collect();
    assertThat(moved.collect()).isEqualTo(expected);
    assertThat(computed.drain()).hasSize(4);
    store(context).blocks().stream()
        .filter(block -> !before.contains(block) && block.partition() == 1)
        .forEach(store(context)::remove);
    assertThat(moved.collect()).isEqualTo(expected);
    assertThat(computed.drain()).containsExactly(1);
    assertThat(added.value()).isEqualTo(4);
  }

  @Test
  void aLossTooLongForAReportStillRerunsExactlyThoseMaps() {
    Witness computed = new Witness();
    Set<BlockId> before = Set.copyOf(store(context).blocks());
    RDD<Integer> moved = context.parallelize(numbers(300), 300).map(computed::see).repartition(3);
    moved.count();
    computed.drain();
    store(context).blocks().stream()
        .filter(block -> !before.contains(block) && block.partition() < 250)
        .forEach(store(context)::remove);
    assertThat(moved.count()).isEqualTo(300);
    assertThat(computed.drain()).containsExactlyInAnyOrderElementsOf(numbers(250));
  }

  @Test
  void aFailedExecutorCostsOnlyItsRunningTasks() throws Exception {
    LongAccumulator added = context.longAccumulator();
    Witness computed = new Witness();
    Witness reducing = new Witness();
    FutureAction<List<Integer>> result =
        counted(computed, added)
            .repartition(1)
            .glom()
            .map(reducing::hold)
            .flatMap(List::iterator)
            .collectAsync();
    eventually(() -> reducing.count() == 1);
    member().executor().tell(new Executor.Fail("a test's fault"));
    eventually(() -> reducing.count() == 2);
    reducing.open();
    assertThat(result.get()).containsExactly(0, 1, 2, 3);
    assertThat(computed.drain()).hasSize(4);
    assertThat(added.value()).isEqualTo(4);
  }

  @Test
  void aFailedBlockManagerLosesItsBlocksAndLineageRebuildsThem() {
    LongAccumulator added = context.longAccumulator();
    Witness computed = new Witness();
    RDD<Integer> rdd = counted(computed, added).cache().repartition(3).repartition(2).cache();
    List<Integer> expected = rdd.collect();
    computed.drain();
    failBlockManager();
    assertThat(rdd.collect()).isEqualTo(expected);
    assertThat(computed.drain()).containsExactlyInAnyOrder(0, 1, 2, 3);
    assertThat(added.value()).isEqualTo(4);
  }

  @Test
  void aLocalIteratorGoesOnAfterALoss() {
    Iterator<Long> all = context.range(0, 400_000, 1, 3).repartition(1).toLocalIterator();
    long next = all.next() + 1;
    failBlockManager();
    while (all.hasNext() && all.next() == next) {
      next++;
    }
    assertThat(next).isEqualTo(400_000);
  }

  @Test
  void aDamagedCacheFileIsReplaced() throws IOException {
    Witness computed = new Witness();
    RDD<Integer> rdd =
        counted(computed, context.longAccumulator()).persist(StorageLevels.DISK_ONLY);
    rdd.count();
    try (Stream<Path> files = Files.list(store(context).folder().path())) {
      Files.writeString(
          files
              .filter(file -> file.getFileName().toString().startsWith("pages"))
              .findFirst()
              .orElseThrow(),
          "damaged beyond repair");
    }
    assertThat(rdd.collect()).containsExactly(0, 1, 2, 3);
    assertThat(computed.drain()).hasSize(5);
  }

  private static final class Longest extends AccumulatorV2<String, String> {
    private static final long serialVersionUID = 1;
    private String longest = "";

    @Override
    public boolean isZero() {
      return longest.isEmpty();
    }

    @Override
    public Longest copy() {
      Longest copy = new Longest();
      copy.longest = longest;
      return copy;
    }

    @Override
    public void reset() {
      longest = "";
    }

    @Override
    public void add(String text) {
      longest = text.length() > longest.length() ? text : longest;
    }

    @Override
    public void merge(AccumulatorV2<String, String> other) {
      add(other.value());
    }

    @Override
    public String value() {
      return longest;
    }
  }

  @Test
  void accumulatorsOfEveryKindMergeInPartitionOrder() {
    DoubleAccumulator sum = context.doubleAccumulator("sum");
    CollectionAccumulator<Integer> all = context.collectionAccumulator();
    Longest longest = new Longest();
    RDD<Integer> rdd = context.parallelize(numbers(20), 7);
    assertThatThrownBy(() -> rdd.foreach(n -> longest.add("early")))
        .hasMessageContaining("not registered");
    context.register(longest);
    rdd.foreach(
        n -> {
          sum.add(n / 2.0);
          all.add(n);
          longest.add(n.toString());
        });
    assertThat(sum.value()).isEqualTo(95.0);
    assertThat(sum.name().get()).isEqualTo("sum");
    assertThat(all.value()).isEqualTo(numbers(20));
    assertThat(longest.value()).isEqualTo("10");
  }

  @Test
  void thePassesThatSortingAndNumberingNeedAddNothing() {
    LongAccumulator added = context.longAccumulator();
    assertThat(counted(new Witness(), added).zipWithIndex().sortByKey().count()).isEqualTo(4);
    assertThat(added.value()).isEqualTo(4);
  }

  @Test
  void aBroadcastServesUntilItIsDestroyed() {
    Broadcast<Map<Integer, String>> names = context.broadcast(Map.of(0, "zero", 1, "one"));
    int[] forcesACopy = {0};
    RDD<String> named =
        context.parallelize(numbers(2), 2).map(n -> names.value().get(n + forcesACopy[0]));
    assertThat(named.collect()).containsExactly("zero", "one");
    names.unpersist(true);
    assertThat(named.collect()).containsExactly("zero", "one");
    names.destroy();
    assertThatThrownBy(named::collect).hasMessageContaining("destroyed");
    assertThatThrownBy(() -> context.broadcast(named)).hasMessageContaining("cannot be broadcast");
  }
}
