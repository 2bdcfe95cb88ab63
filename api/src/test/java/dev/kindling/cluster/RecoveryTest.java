package dev.kindling.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.kindling.KindlingContext;
import dev.kindling.PairRDD;
import dev.kindling.RDD;
import dev.kindling.core.HashPartitioner;
import dev.kindling.core.KindlingException;
import dev.kindling.core.LongAccumulator;
import dev.kindling.core.StorageLevel;
import dev.kindling.core.Tuple2;
import dev.kindling.operator.Internals;
import dev.kindling.protocol.Endpoint;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/**
 * Nodes die, freeze and leave in the middle of jobs. Results are exact, and only what was lost runs
 * again.
 */
class RecoveryTest {
  private static final int MAPS = 9;
  private static final int COUNT = 9000;
  private static final List<Tuple2<Long, Long>> SUMS =
      LongStream.range(0, 4)
          .mapToObj(
              key -> new Tuple2<>(key, LongStream.range(0, COUNT).filter(n -> n % 4 == key).sum()))
          .toList();

  @TempDir static Path home;
  private static TestCluster cluster;

  @RegisterExtension final TestCluster explained = cluster;
  @TempDir Path folder;
  private Trail trail;

  @BeforeAll
  static void prepare() {
    cluster = new TestCluster(home, Map.of(Setting.DOWN_AFTER.key(), "4s"));
  }

  @AfterAll
  static void stop() throws Exception {
    cluster.close();
  }

  @BeforeEach
  void begin() throws IOException {
    trail = new Trail(Files.createDirectory(folder.resolve("trail")));
  }

  private static RDD<Long> numbers(KindlingContext sc) {
    return sc.range(0, COUNT, 1, MAPS);
  }

  private static PairRDD<Long, Long> sums(RDD<Long> numbers) {
    return numbers.mapToPair(n -> new Tuple2<>(n % 4, n)).reduceByKey(Long::sum, 4);
  }

  private static <T> T result(Future<T> future) throws Exception {
    return future.get(TestCluster.PATIENCE.toSeconds(), TimeUnit.SECONDS);
  }

  @Test
  void aKillDuringTheMapStageRerunsOnlyThatNodesMaps() throws Exception {
    cluster.grow(2);
    try (KindlingContext sc = cluster.connect()) {
      LongAccumulator mapped = sc.longAccumulator();
      Future<List<Tuple2<Long, Long>>> job =
          sums(trail
                  .holding("map", MAPS - 1, numbers(sc))
                  .map(
                      n -> {
                        mapped.add(1);
                        return n;
                      }))
              .collectAsync();
      long victim = trail.awaitHolder();
      trail.awaitRuns("map", MAPS);
      cluster.kill(victim);

      assertThat(result(job)).isEqualTo(SUMS);
      assertThat(trail.repeated("map"))
          .isEqualTo(trail.ranIn("map", List.of(victim)))
          .contains(MAPS - 1)
          .hasSizeLessThan(MAPS);
      assertThat(mapped.value()).isEqualTo(COUNT);
    }
  }

  @Test
  void aKillDuringAFetchRerunsOnlyThatNodesMaps() throws Exception {
    cluster.grow(2);
    try (KindlingContext sc = cluster.connect()) {
      // Each map's output is larger than the sockets' buffers, so the kill falls in mid-stream.
      RDD<Tuple2<Long, byte[]>> moved =
          trail
              .noting("map", sc.range(0, 4000, 1, 4))
              .mapToPair(n -> new Tuple2<>(n, new byte[20_000]))
              .partitionBy(new HashPartitioner(1))
              .rdd();
      Future<List<Long>> job =
          trail.holding("reduce", 0, moved).map(pair -> pair._1).collectAsync();
      long reader = trail.awaitHolder();
      long victim = cluster.pids().stream().filter(pid -> pid != reader).findFirst().orElseThrow();
      cluster.kill(victim);
      trail.release();

      assertThat(result(job)).isEqualTo(LongStream.range(0, 4000).boxed().toList());
      assertThat(trail.repeated("map")).isNotEmpty().isEqualTo(trail.ranIn("map", List.of(victim)));
      assertThat(trail.repeated("reduce")).containsExactly(0);
    }
  }

  @Test
  void aKillDuringASaveLeavesEachPartOnce() throws Exception {
    cluster.grow(2);
    Path output = folder.resolve("saved/out");
    try (KindlingContext sc = cluster.connect()) {
      // One partition is held alone, so that no finished task is waiting to be reported with it.
      Future<?> job =
          CompletableFuture.runAsync(
              () -> trail.holding("save", 0, numbers(sc)).saveAsTextFile(output.toString()));
      long victim = trail.awaitHolder();
      trail.awaitRuns("save", MAPS);
      cluster.kill(victim);
      result(job);

      assertThat(trail.repeated("save")).containsExactly(0);
      assertThat(output.getParent().toFile().list()).containsExactly("out");
      assertThat(output.toFile().list()).hasSize(MAPS + 1).contains("_SUCCESS");
      assertThat(sc.textFile(output.toString()).map(Long::valueOf).collect())
          .isEqualTo(LongStream.range(0, COUNT).boxed().toList());
    }
  }

  @Test
  void aKillDuringACheckpointLeavesItWhole() throws Exception {
    cluster.grow(2);
    try (KindlingContext sc = cluster.connect()) {
      sc.setCheckpointDir(folder.resolve("checkpoints").toString());
      RDD<Long> kept = trail.holding("compute", 0, numbers(sc));
      kept.checkpoint();
      Future<Long> job = kept.countAsync();
      long victim = trail.awaitHolder();
      trail.awaitRuns("compute", MAPS);
      cluster.kill(victim);

      assertThat(result(job)).isEqualTo(COUNT);
      assertThat(kept.isCheckpointed()).isTrue();
      assertThat(new File(kept.getCheckpointFile().get()).list()).hasSize(MAPS + 1);
      assertThat(sums(kept).collect()).isEqualTo(SUMS);
      assertThat(trail.repeated("compute")).containsExactly(0);
    }
  }

  /** Computes two shuffles, kills nodes, and reads the second again. */
  private void assertRecoversThroughTwoStages(
      KindlingContext sc, List<Long> victims, int replacements) throws Exception {
    PairRDD<Long, Long> sums =
        sums(trail.noting("second", trail.noting("first", numbers(sc)).repartition(6)));
    assertThat(sums.collect()).isEqualTo(SUMS);
    for (long victim : victims) {
      cluster.kill(victim);
    }
    Future<List<Tuple2<Long, Long>>> job = sums.collectAsync();
    if (replacements > 0) {
      cluster.grow(replacements);
    }

    assertThat(result(job)).isEqualTo(SUMS);
    assertThat(trail.repeated("first")).isNotEmpty().isEqualTo(trail.ranIn("first", victims));
    assertThat(trail.repeated("second")).isNotEmpty().isEqualTo(trail.ranIn("second", victims));
  }

  @Test
  void theCoordinatorsNodeMayDieAndItsSuccessorPlacesNewExecutors() throws Exception {
    cluster.grow(2);
    int oldest =
        cluster.status().stream()
            .filter(ClusterStatus.NodeStatus::coordinator)
            .findFirst()
            .orElseThrow()
            .address()
            .port();
    try (KindlingContext sc = cluster.connect()) {
      assertRecoversThroughTwoStages(sc, List.of(cluster.pidAt(oldest)), 0);

      // It comes back naming only itself as a seed, and still ends up with the others.
      cluster.start(oldest, List.of(oldest));
      cluster.awaitOneCluster();
      assertThat(cluster.status()).filteredOn(ClusterStatus.NodeStatus::coordinator).hasSize(1);
    }
  }

  @Test
  void twoNodesOutOfThreeMayDie() throws Exception {
    cluster.grow(3);
    try (KindlingContext sc = cluster.connect()) {
      assertRecoversThroughTwoStages(sc, cluster.pids().subList(0, 2), 0);
    }
  }

  @Test
  void allNodesMayDieIfAnotherStartsAfterwards() throws Exception {
    cluster.grow(2);
    try (KindlingContext sc = cluster.connect()) {
      assertRecoversThroughTwoStages(sc, cluster.pids(), 1);
      assertThat(trail.repeated("first")).hasSize(MAPS);
    }
  }

  @Test
  void aFrozenNodesWorkMovesAndTheNodeRejoinsAfterItWasDowned() throws Exception {
    cluster.grow(2);
    try (KindlingContext sc = cluster.connect()) {
      Future<List<Tuple2<Long, Long>>> job =
          sums(trail.holding("map", MAPS - 1, numbers(sc))).collectAsync();
      long victim = trail.awaitHolder();
      trail.awaitRuns("map", MAPS);
      Endpoint survivor =
          new Endpoint(
              "127.0.0.1",
              cluster.portOf(
                  cluster.pids().stream().filter(pid -> pid != victim).findFirst().orElseThrow()));
      cluster.signal(victim, "STOP");
      try {
        assertThat(result(job)).isEqualTo(SUMS);
        assertThat(trail.repeated("map")).isEqualTo(trail.ranIn("map", List.of(victim)));
        await()
            .atMost(TestCluster.PATIENCE)
            .until(() -> ClusterStatus.of(Settings.load(Map.of()), List.of(survivor)).size() == 1);
      } finally {
        cluster.signal(victim, "CONT");
      }
      cluster.awaitOneCluster();
      await()
          .atMost(TestCluster.PATIENCE)
          .until(
              () ->
                  sc.range(0, 4, 1, 4)
                      .map(n -> ProcessHandle.current().pid())
                      .collect()
                      .contains(victim));
    }
  }

  @Test
  void busyCoresAndAPauseOfEveryNodeLoseNoJob() throws Exception {
    cluster.grow(2);
    try (KindlingContext sc = cluster.connect(Setting.SUSPECT_AFTER.key(), "3s")) {
      Trail marks = trail;
      Future<List<Tuple2<Long, Long>>> job =
          sums(trail
                  .noting("map", numbers(sc))
                  .map(
                      n -> {
                        // More spinning threads than the machine has cores.
                        if (n % (COUNT / MAPS) == 0) {
                          IntStream.range(0, 4)
                              .parallel()
                              .forEach(
                                  thread -> {
                                    while (!new File(marks.folder(), "released").exists()) {
                                      Thread.onSpinWait();
                                    }
                                  });
                        }
                        return n;
                      }))
              .collectAsync();
      trail.awaitRuns("map", 2);
      for (long pid : cluster.pids()) {
        cluster.signal(pid, "STOP");
      }
      // The length of the pause is the fault itself.
      Thread.sleep(8000);
      for (long pid : cluster.pids()) {
        cluster.signal(pid, "CONT");
      }
      TestCluster.awaitExecutors(sc, cluster.pids().size());
      trail.release();

      assertThat(result(job)).isEqualTo(SUMS);
    }
  }

  @Test
  void aTerminatedNodeFinishesItsTaskAndLeaves() throws Exception {
    cluster.grow(2);
    try (KindlingContext sc = cluster.connect()) {
      Future<Long> job = trail.holding("count", 0, numbers(sc)).countAsync();
      long leaver = trail.awaitHolder();
      Process process = cluster.process(leaver);
      int staying = cluster.pids().size() - 1;
      cluster.signal(leaver, "TERM");
      await()
          .atMost(TestCluster.PATIENCE)
          .until(
              () ->
                  Internals.driverOf(sc).registry().members().stream()
                      .anyMatch(member -> member.identity().slots() == 0));
      assertThat(process.isAlive()).isTrue();
      trail.release();

      assertThat(result(job)).isEqualTo(COUNT);
      assertThat(trail.repeated("count")).isEmpty();
      assertThat(process.waitFor(2, TimeUnit.MINUTES)).isTrue();
      assertThat(cluster.scratch(cluster.portOf(leaver))).isEmptyDirectory();
      await().atMost(TestCluster.PATIENCE).until(() -> cluster.status().size() == staying);
    }
  }

  @Test
  void aReplicatedCacheSurvivesAKillAndASingleOneIsRebuilt() throws Exception {
    cluster.grow(2);
    try (KindlingContext sc = cluster.connect()) {
      RDD<Long> twice = trail.noting("twice", numbers(sc)).persist(StorageLevel.MEMORY_ONLY_2());
      RDD<Long> once = trail.noting("once", numbers(sc)).cache();
      assertThat(twice.union(once).count()).isEqualTo(2 * COUNT);
      long victim = trail.runs("once").get(0).pid();
      cluster.kill(victim);

      assertThat(sums(twice).collect()).isEqualTo(SUMS);
      assertThat(sums(once).collect()).isEqualTo(SUMS);
      assertThat(trail.repeated("twice")).isEmpty();
      assertThat(trail.repeated("once")).isEqualTo(trail.ranIn("once", List.of(victim)));
    }
  }

  @Test
  void aTaskThatKillsItsNodeEveryTimeFailsTheJob() throws Exception {
    cluster.grow(2);
    try (KindlingContext sc =
        cluster.connect(Setting.TASK_LOSSES.key(), "2", Setting.SUSPECT_AFTER.key(), "3s")) {
      RDD<Long> poison = trail.noting("poison", sc.range(0, 1, 1, 1));

      assertThatThrownBy(() -> poison.foreach(n -> Runtime.getRuntime().halt(9)))
          .isInstanceOf(KindlingException.class)
          .hasMessageContaining("lost with its executor 2 times")
          .hasMessageContaining(Setting.TASK_LOSSES.key());
      assertThat(trail.runs("poison")).hasSize(2);
    }
  }

  @Test
  void aNodeThatJoinsDuringAJobGetsItsWaitingTasks() throws Exception {
    cluster.grow(Math.max(1, cluster.pids().size()));
    try (KindlingContext sc = cluster.connect()) {
      List<Long> before = cluster.pids();
      Trail marks = trail;
      Future<Long> job =
          trail
              .noting("wait", numbers(sc))
              .mapPartitions(
                  records -> {
                    if (before.contains(ProcessHandle.current().pid())) {
                      marks.awaitRelease();
                    }
                    return records;
                  })
              .countAsync();
      trail.awaitRuns("wait", before.size());
      cluster.grow(before.size() + 1);
      trail.awaitRuns("wait", MAPS);
      trail.release();

      assertThat(result(job)).isEqualTo(COUNT);
      assertThat(trail.ranIn("wait", before)).hasSize(before.size());
    }
  }
}
