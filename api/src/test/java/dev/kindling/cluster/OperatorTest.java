package dev.kindling.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.kindling.FutureAction;
import dev.kindling.KindlingContext;
import dev.kindling.RDD;
import dev.kindling.operator.Internals;
import dev.kindling.settings.Setting;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** What goes wrong on two small nodes that were started by hand, with nothing to supervise them. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class OperatorTest {
  @TempDir static Path home;
  private static TestCluster cluster;
  private static KindlingContext sc;
  private static int seed;
  private static int other;
  private static int http;

  @RegisterExtension final TestCluster explained = cluster;
  @TempDir Path folder;

  @BeforeAll
  static void start() throws IOException {
    cluster = new TestCluster(home, Map.of());
    seed = TestCluster.freePort();
    other = TestCluster.freePort();
    http = TestCluster.freePort();
    startMissingNodes();
    // Silence alone would move no task within these tests.
    sc = cluster.connect(Setting.SUSPECT_AFTER.key(), "10m");
  }

  private static void startMissingNodes() throws IOException {
    if (!cluster.isAlive(seed)) {
      cluster.startByHand(seed, "127.0.0.1:" + seed, Map.of(), List.of());
    }
    if (!cluster.isAlive(other)) {
      cluster.startByHand(
          other,
          "127.0.0.1:" + seed,
          Map.of(Setting.HTTP_PORT.key(), String.valueOf(http)),
          List.of());
    }
  }

  @BeforeEach
  void haveTwoNodes() throws IOException {
    startMissingNodes();
    awaitBothWorking();
  }

  @AfterAll
  static void stop() throws Exception {
    try (TestCluster nodes = cluster) {
      sc.close();
    }
  }

  private static HttpResponse<String> get(String path) throws Exception {
    return HttpClient.newHttpClient()
        .send(
            HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + http + path)).build(),
            HttpResponse.BodyHandlers.ofString());
  }

  /** Returns the JVMs that run the tasks. */
  private static Set<Long> awaitBothWorking() {
    return await()
        .atMost(TestCluster.PATIENCE)
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(500))
        .until(
            () ->
                sc.range(0, 4, 1, 4)
                    .map(n -> ProcessHandle.current().pid())
                    .countByValue()
                    .keySet(),
            jvms -> jvms.size() == 2);
  }

  @Test
  @Order(1)
  void aNodeServesItsHealthAndMetrics() throws Exception {
    assertThat(get("/live").statusCode()).isEqualTo(200);
    assertThat(get("/ready").body()).isEqualTo("up\n");
    assertThat(get("/metrics").body()).contains("\nkindling_node_slots 1\n");
    assertThat(get("/other").statusCode()).isEqualTo(404);
  }

  @Test
  @Order(2)
  void anotherDriversTaskHoldsUpNobodyEvenIfItIgnoresItsCancel() throws Exception {
    Trail trail = new Trail(folder);
    try (KindlingContext hog = cluster.connect()) {
      FutureAction<?> stuck =
          hog.range(0, 1, 1, 1)
              .foreachAsync(
                  n -> {
                    trail.note("held", 0);
                    while (!new File(trail.folder(), "released").exists()) {
                      boolean unused = Thread.interrupted();
                      LockSupport.parkNanos(10_000_000);
                    }
                  });
      long busy = trail.awaitHolder();
      assertThat(sc.range(0, 6, 1, 6).map(n -> ProcessHandle.current().pid()).collect())
          .hasSize(6)
          .doesNotContain(busy);
      stuck.cancel(true);
      awaitBothWorking();
      assertThat(cluster.log(cluster.portOf(busy))).contains("ignores its cancellation");
    } finally {
      trail.release();
    }
  }

  @Test
  @Order(3)
  void aLeavingNodeHandsOverItsBlocksAndItsReturnDisturbsNothing() throws Exception {
    Trail trail = new Trail(folder);
    RDD<Long> kept = trail.noting("kept", sc.range(0, 600, 1, 6));
    kept.localCheckpoint();
    RDD<Long> moved = trail.noting("map", kept).repartition(4);
    List<Long> expected = moved.collect();
    long leaver = cluster.pidAt(seed);
    long stayer = cluster.pidAt(other);
    assertThat(trail.ranIn("map", List.of(leaver))).isNotEmpty();
    // The stage that reads is under way, with the old locations, while the node leaves.
    Future<List<Long>> job =
        trail
            .noting("reduce", moved)
            .mapPartitions(
                records -> {
                  if (ProcessHandle.current().pid() == leaver) {
                    while (!new File(trail.folder(), "leaving").exists()) {
                      Thread.sleep(10);
                    }
                  } else if (ProcessHandle.current().pid() == stayer) {
                    trail.awaitRelease();
                  }
                  return records;
                })
            .collectAsync();
    trail.awaitRuns("reduce", 2);
    cluster.signal(leaver, "TERM");
    await()
        .atMost(TestCluster.PATIENCE)
        .until(
            () ->
                Internals.driverOf(sc).registry().members().stream()
                    .anyMatch(member -> member.identity().slots() == 0));
    assertThat(cluster.status())
        .extracting(ClusterStatus.NodeStatus::state)
        .containsExactlyInAnyOrder("draining", "up");
    Files.createFile(folder.resolve("leaving"));
    assertThat(cluster.process(leaver).waitFor(2, TimeUnit.MINUTES)).isTrue();

    startMissingNodes();
    cluster.awaitOneCluster();
    trail.release();
    assertThat(job.get(2, TimeUnit.MINUTES)).isEqualTo(expected);
    assertThat(kept.count()).isEqualTo(600);
    assertThat(List.of(trail.repeated("kept"), trail.repeated("map"), trail.repeated("reduce")))
        .containsOnly(Set.of());
  }

  @Test
  @Order(4)
  void aTaskThatFillsTheHeapFailsItsJobOnceAndTheNodeRecovers() throws Exception {
    Trail trail = new Trail(folder);
    List<Long> started = cluster.pids();
    RDD<Long> kept = trail.noting("kept", sc.range(0, 600, 1, 6));
    kept.localCheckpoint();
    kept.count();
    assertThatThrownBy(
            () -> trail.noting("fill", sc.range(0, 1, 1, 1)).foreach(n -> Hoard.fillHeap()))
        .hasMessageContaining("java.lang.OutOfMemoryError");
    assertThat(trail.runs("fill")).hasSize(1);
    long victim = trail.runs("fill").get(0).pid();
    assertThat(trail.ranIn("kept", List.of(victim))).isNotEmpty();
    await()
        .atMost(TestCluster.PATIENCE)
        .until(() -> cluster.log(cluster.portOf(victim)).contains("starts a new JVM"));
    assertThat(awaitBothWorking()).doesNotContain(victim);
    assertThat(cluster.pids()).isEqualTo(started);
    assertThat(kept.count()).isEqualTo(600);
    assertThat(trail.repeated("kept")).isEmpty();
  }

  /** Keeps the heap full for long enough that the error strikes Akka's threads too, and after. */
  static final class Hoard {
    private static Object[] all = {};

    static void fillHeap() {
      for (long end = 0; ; ) {
        try {
          all = new Object[] {all, new long[100]};
        } catch (OutOfMemoryError full) {
          end = end == 0 ? System.nanoTime() + 1_500_000_000L : end;
          if (System.nanoTime() - end > 0) {
            throw full;
          }
        }
      }
    }
  }

  @Test
  @Order(5)
  void aTaskThatExitsFailsItsJobAndTheNodeStartsAgain() {
    List<Long> started = cluster.pids();
    Trail trail = new Trail(folder);
    assertThatThrownBy(
            () -> trail.noting("exit", sc.range(0, 1, 1, 1)).foreach(n -> System.exit(3)))
        .hasMessageContaining("called System.exit at")
        .hasMessageContaining("OperatorTest.java");
    assertThat(trail.runs("exit")).hasSize(1);
    assertThat(awaitBothWorking()).doesNotContain(trail.runs("exit").get(0).pid());
    assertThat(cluster.pids()).isEqualTo(started);
  }

  @Test
  @Order(6)
  void aRefusedConnectionProvesADeath() throws Exception {
    Trail trail = new Trail(folder);
    Future<Long> job = trail.holding("count", 0, sc.range(0, 10, 1, 1)).countAsync();
    ProcessHandle.of(trail.awaitHolder()).orElseThrow().destroyForcibly();
    assertThat(job.get(2, TimeUnit.MINUTES)).isEqualTo(10);
    assertThat(trail.repeated("count")).containsExactly(0);
  }
}
