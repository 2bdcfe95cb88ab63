package dev.kindling.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.kindling.FutureAction;
import dev.kindling.KindlingContext;
import dev.kindling.RDD;
import dev.kindling.core.StorageLevel;
import dev.kindling.operator.Internals;
import dev.kindling.settings.Setting;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.regex.Pattern;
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
  /** Runs a command with a disk of 2 MB, which only it sees, at the folder given first. */
  private static final List<String> SMALL_DISK =
      List.of("unshare", "-rm", "sh", "-c", "mount -t tmpfs -o size=2m none \"$0\" && exec \"$@\"");

  @TempDir static Path home;
  private static Path hosts;
  private static List<String> smallDisk;
  private static TestCluster cluster;
  private static KindlingContext sc;
  private static int seed;
  private static int other;
  private static int http;

  @RegisterExtension final TestCluster explained = cluster;
  @TempDir Path folder;

  @BeforeAll
  static void start() throws Exception {
    cluster = new TestCluster(home, Map.of(Setting.DRIVER_TIMEOUT.key(), "10s"));
    seed = TestCluster.freePort();
    other = TestCluster.freePort();
    http = TestCluster.freePort();
    smallDisk = new ArrayList<>(SMALL_DISK);
    smallDisk.add(Files.createDirectory(cluster.scratch(other)).toString());
    if (new ProcessBuilder("sh", "-c", "unshare -rm mount -t tmpfs none \"$0\"", home.toString())
            .start()
            .waitFor()
        != 0) {
      smallDisk.clear();
    }
    // The second node's seed is a name, which at first has only an address where no node is.
    hosts = Files.writeString(home.resolve("hosts"), "127.0.0.1 localhost\n127.0.0.2 nodes.test\n");
    startMissingNodes();
    await()
        .atMost(TestCluster.PATIENCE)
        .ignoreExceptionsInstanceOf(IOException.class)
        .until(() -> get("/ready").body().startsWith("joining"));
    Files.writeString(
        hosts, "127.0.0.3 nodes.test\n127.0.0.1 nodes.test\n", StandardOpenOption.APPEND);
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
          "nodes.test:" + seed,
          Map.of(
              Setting.HTTP_PORT.key(),
              String.valueOf(http),
              "jdk.net.hosts.file",
              hosts.toString(),
              "sun.net.inetaddr.ttl",
              "0"),
          smallDisk);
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
  @Order(1)
  void aFullDiskIsNamedAndItsNodeIsUnwellUntilThereIsRoom() throws Exception {
    assumeFalse(smallDisk.isEmpty(), "This needs unshare, and the right to make mount namespaces");
    Path filler =
        Path.of("/proc/" + cluster.pidAt(other) + "/root" + cluster.scratch(other), "filler");
    assertThatThrownBy(() -> Files.write(filler, new byte[3 << 20]))
        .hasMessageContaining("No space");
    await().atMost(TestCluster.PATIENCE).until(() -> get("/ready").statusCode() == 503);
    assertThat(cluster.status())
        .extracting(node -> node.state() + " " + node.note())
        .containsExactlyInAnyOrder("up ", "unwell its scratch disk is full");
    String attempts = Setting.TASK_ATTEMPTS.key();
    try (KindlingContext once = cluster.connect(attempts, "1")) {
      assertThatThrownBy(() -> once.range(0, 600, 1, 6).persist(StorageLevel.DISK_ONLY()).count())
          .hasMessageContaining("No space left on device");
    }
    Path jar = folder.resolve("any.jar");
    new JarOutputStream(Files.newOutputStream(jar), new Manifest()).close();
    try (KindlingContext once =
        cluster.connect(attempts, "1", Setting.JARS.key(), jar.toString())) {
      assertThatThrownBy(() -> once.range(0, 600, 1, 6).count())
          .hasMessageContainingAll("cannot write the driver's jar", "No space left on device");
    }
    Files.delete(filler);
    await().atMost(TestCluster.PATIENCE).until(() -> get("/ready").statusCode() == 200);
  }

  /** One JVM serves for all three faults, and finds the nodes by a name with several addresses. */
  @Test
  @Order(2)
  void aDriverKeepsItsBlocksThroughAPauseLearnsOfItsExpiryAndNamesItsFullHeap() throws Exception {
    Trail trail = new Trail(folder);
    Path output = folder.resolve("output");
    List<String> command = TestCluster.java(true);
    command.addAll(
        List.of(
            "-Xmx96m",
            "-XX:NewSize=8m",
            "-XX:MaxNewSize=8m",
            "-Djdk.net.hosts.file=" + hosts,
            SmallDriver.class.getName(),
            "kindling://nodes.test:" + seed,
            trail.folder()));
    Process driver =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    try {
      assertThat(answer(driver, "ready", output)).isEqualTo("1200");
      TestCluster.signal(driver, "STOP");
      // The pause is the fault itself. It is long enough for the nodes to try the driver's port.
      Thread.sleep(3500);
      TestCluster.signal(driver, "CONT");
      assertThat(ask(driver, "both", output)).isEqualTo("1200");
      assertThat(List.of(trail.repeated("kept"), trail.repeated("map"))).containsOnly(Set.of());

      TestCluster.signal(driver, "STOP");
      for (int port : List.of(seed, other)) {
        await()
            .atMost(TestCluster.PATIENCE)
            .until(() -> cluster.log(port).contains("has been silent for 10 s"));
      }
      TestCluster.signal(driver, "CONT");
      await()
          .atMost(TestCluster.PATIENCE)
          .until(() -> Files.readString(output).split("took this driver for dead", -1).length == 3);
      assertThat(ask(driver, "shuffle", output)).isEqualTo("600");
      assertThat(trail.runs("map")).hasSize(12);
      assertThat(ask(driver, "checkpoint", output)).contains("localCheckpoint has cut its lineage");

      assertThat(ask(driver, "broadcast", output))
          .contains("The driver ran out of memory", "OutOfMemoryError")
          .doesNotContain("cannot be reached");
    } catch (AssertionError | RuntimeException e) {
      throw new AssertionError(e + "\nThe driver printed:\n" + Files.readString(output), e);
    } finally {
      driver.destroyForcibly();
    }
  }

  private static String ask(Process driver, String order, Path output) throws IOException {
    driver.getOutputStream().write((order + "\n").getBytes(StandardCharsets.UTF_8));
    driver.getOutputStream().flush();
    return answer(driver, order, output);
  }

  private static String answer(Process driver, String order, Path output) {
    Pattern line = Pattern.compile("(?m)^" + order + ": (.*)\n");
    return await()
        .atMost(TestCluster.PATIENCE)
        .failFast("The driver has ended", () -> !driver.isAlive())
        .until(
            () -> line.matcher(Files.readString(output)).results().findFirst(), Optional::isPresent)
        .orElseThrow()
        .group(1);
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
    // The task must see its release before the folder is deleted, or it would run on for ever.
    await()
        .atMost(TestCluster.PATIENCE)
        .until(() -> cluster.status().stream().allMatch(node -> node.runningTasks() == 0));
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
