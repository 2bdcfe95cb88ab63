package dev.kindling;

import static dev.kindling.Engines.awaitIdle;
import static dev.kindling.Engines.eventually;
import static dev.kindling.Engines.numbers;
import static dev.kindling.Engines.shuffles;
import static dev.kindling.Engines.start;
import static dev.kindling.Engines.store;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindling.core.Broadcast;
import dev.kindling.core.HashPartitioner;
import dev.kindling.core.StorageLevel;
import dev.kindling.core.StorageLevels;
import dev.kindling.core.Tuple2;
import dev.kindling.storage.BlockStore;
import java.lang.ref.WeakReference;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PersistenceTest {
  @TempDir static Path folder;
  private static KindlingContext context;
  private final Witness computed = new Witness();

  @BeforeAll
  static void startContext() {
    context = start("local[2]", "memory.budget=1m");
    context.setCheckpointDir(folder.toString());
  }

  @AfterAll
  static void closeContext() {
    context.close();
  }

  @AfterEach
  void freeEverything() {
    context.getPersistentRDDs().values().forEach(rdd -> rdd.unpersist(true));
    awaitIdle(context);
  }

  /** Makes partitions of about that many kilobytes, and notes each one that is computed. */
  private RDD<String> watched(int partitions, int kilobytes) {
    Witness witness = computed;
    return context
        .parallelize(numbers(partitions), partitions)
        .flatMap(
            partition -> {
              witness.see(partition);
              return IntStream.range(0, kilobytes)
                  .mapToObj(n -> partition + ":" + n + "x".repeat(1000))
                  .iterator();
            });
  }

  @ParameterizedTest
  @CsvSource({
    "MEMORY_ONLY,0",
    "MEMORY_ONLY_2,0",
    "MEMORY_ONLY_SER,0",
    "MEMORY_ONLY_SER_2,0",
    "MEMORY_AND_DISK,0",
    "MEMORY_AND_DISK_2,0",
    "MEMORY_AND_DISK_SER,0",
    "MEMORY_AND_DISK_SER_2,0",
    "OFF_HEAP,0",
    "DISK_ONLY,1",
    "DISK_ONLY_2,1",
    "DISK_ONLY_3,1"
  })
  void everyLevelComputesOnceUntilUnpersisted(String level, int onDisk) {
    RDD<String> rdd = watched(3, 20).persist(StorageLevel.fromString(level));
    List<String> first = rdd.collect();
    assertThat(rdd.collect()).hasSize(60).isEqualTo(first);
    assertThat(computed.drain()).containsExactlyInAnyOrder(0, 1, 2);
    assertThat(rdd.toDebugString())
        .contains("cached: 3 of 3")
        .contains(onDisk == 1 ? " 0 B in memory" : " 0 B on disk");
    assertThat(context.getPersistentRDDs()).containsOnlyKeys(rdd.id());
    assertThat(rdd.unpersist(true).collect()).isEqualTo(first);
    assertThat(computed.drain()).hasSize(3);
    assertThat(store(context).usage().cachedBlocks()).isZero();
  }

  @ParameterizedTest
  @CsvSource({
    "MEMORY_ONLY,2",
    "MEMORY_ONLY_SER,2",
    "MEMORY_AND_DISK,1",
    "MEMORY_AND_DISK_SER,1",
    "OFF_HEAP,1"
  })
  void aPartitionLargerThanMemoryIsStreamedOrGoesToDisk(String level, int computations) {
    List<String> expected = watched(1, 3000).collect();
    computed.drain();
    RDD<String> rdd = watched(1, 3000).persist(StorageLevel.fromString(level));
    assertThat(List.of(rdd.collect(), rdd.collect())).allMatch(expected::equals);
    assertThat(computed.drain()).hasSize(computations);
  }

  @Test
  void theLeastRecentlyUsedLeavesFirst() {
    RDD<String> used = watched(1, 400).cache();
    RDD<String> idle = watched(1, 400).cache();
    RDD<String> latest = watched(1, 400).cache();
    List.of(used, idle, used, latest, used, latest).forEach(RDD::count);
    assertThat(computed.drain()).hasSize(3);
    assertThat(idle.toDebugString()).contains("cached: 0 of 1");
    assertThat(idle.count()).isEqualTo(400);
    assertThat(computed.drain()).hasSize(1);
  }

  @Test
  void anEvictedPartitionThatMayUseDiskIsNotComputedAgain() {
    RDD<String> first = watched(2, 350).persist(StorageLevels.MEMORY_AND_DISK);
    List<String> expected = first.collect();
    watched(1, 900).cache().count();
    computed.drain();
    assertThat(first.toDebugString()).contains("cached: 2 of 2", " 0 B in memory");
    assertThat(first.collect()).isEqualTo(expected);
    assertThat(computed.drain()).isEmpty();
  }

  @Test
  void aCachedGroupLargerThanMemoryIsNeverWrittenOutAsOneRecord() {
    PairRDD<Integer, Iterable<String>> group =
        watched(1, 3000).groupBy(text -> 0).persist(StorageLevels.MEMORY_AND_DISK);
    assertThat(group.count()).isEqualTo(1);
    watched(1, 2000).cache().count();
    assertThat(group.toDebugString()).contains("cached: 1 of 1", " 0 B on disk");
    assertThat(group.values().flatMap(Iterable::iterator).count()).isEqualTo(3000);
  }

  @Test
  void anRddLargerThanMemoryKeepsThePartitionsThatFit() {
    RDD<String> rdd = watched(8, 200).cache();
    rdd.count();
    computed.drain();
    assertThat(rdd.count()).isEqualTo(1600);
    assertThat(computed.drain()).hasSizeBetween(3, 6);
  }

  @Test
  void aLevelCannotChangeWhileItIsSet() {
    RDD<String> rdd = watched(1, 1).cache();
    assertThatThrownBy(() -> rdd.persist(StorageLevels.DISK_ONLY))
        .hasMessageContaining("unpersist first");
    assertThat(rdd.unpersist().persist(StorageLevels.DISK_ONLY).getStorageLevel())
        .isEqualTo(StorageLevels.DISK_ONLY);
  }

  @Test
  void aCheckpointKeepsWhatTheActionSawAndCutsLineage() {
    RDD<String> ids = watched(3, 2).map(text -> UUID.randomUUID().toString());
    ids.checkpoint();
    assertThat(ids.isCheckpointed()).isFalse();
    List<String> seen = ids.collect();
    assertThat(ids.collect()).isEqualTo(seen);
    assertThat(computed.drain()).hasSize(3);
    assertThat(ids.dependencies()).isEmpty();
    assertThat(ids.toDebugString()).contains("checkpoint: " + ids.getCheckpointFile().get());
  }

  @Test
  void aCheckpointIsCompletedAfterAPartialActionAndKeepsThePartitioner() {
    PairRDD<Integer, String> placed =
        watched(3, 20).keyBy(String::length).partitionBy(new HashPartitioner(2));
    List<Tuple2<Integer, String>> expected = placed.collect();
    placed.checkpoint();
    assertThat(placed.first()).isEqualTo(expected.get(0));
    assertThat(placed.isCheckpointed()).isTrue();
    assertThat(placed.collect()).isEqualTo(expected);
    assertThat(shuffles(placed.groupByKey())).isZero();
  }

  @Test
  void aFailedJobLeavesNoCheckpoint() {
    RDD<Integer> rdd = context.parallelize(numbers(4), 4).map(n -> 6 / (3 - n));
    rdd.checkpoint();
    assertThatThrownBy(rdd::count).hasCauseInstanceOf(ArithmeticException.class);
    assertThat(rdd.isCheckpointed()).isFalse();
    assertThat(rdd.getCheckpointFile().isPresent()).isFalse();
  }

  @Test
  void aLocalCheckpointSurvivesEvictionAndExplainsItsLoss() {
    RDD<String> rdd = watched(2, 300).localCheckpoint();
    rdd.first();
    assertThat(rdd.dependencies()).isEmpty();
    watched(1, 900).cache().count();
    assertThat(rdd.count()).isEqualTo(600);
    assertThat(computed.drain()).hasSize(3);
    assertThatThrownBy(() -> rdd.unpersist(true).count())
        .hasMessageContaining("localCheckpoint has cut its lineage");
  }

  @Test
  void whatNothingRefersToIsFreedAfterAnOrdinaryCollection() {
    WeakReference<Object> value = useAndDropEverything();
    assertThat(store(context).usage().cachedBlocks()).isPositive();
    held = null;
    eventually(
        () -> {
          System.gc();
          BlockStore.Usage usage = store(context).usage();
          return store(context).blocks().isEmpty()
              && usage.memory() + usage.disk() == 0
              && value.get() == null;
        });
  }

  @SuppressWarnings("unused") // It keeps an RDD reachable.
  private Object held;

  private WeakReference<Object> useAndDropEverything() {
    int[] value = {3};
    Broadcast<int[]> broadcast = context.broadcast(value);
    RDD<String> rdd =
        watched(2, 600)
            .repartition(3)
            .map(text -> text.substring(broadcast.value()[0]))
            .persist(StorageLevels.DISK_ONLY);
    held = rdd;
    assertThat(rdd.count()).isEqualTo(1200);
    return new WeakReference<>(value);
  }
}
