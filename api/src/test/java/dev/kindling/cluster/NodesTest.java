package dev.kindling.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.kindling.KindlingConf;
import dev.kindling.KindlingContext;
import dev.kindling.KindlingFiles;
import dev.kindling.RDD;
import dev.kindling.core.BoundedDouble;
import dev.kindling.core.Broadcast;
import dev.kindling.core.KindlingException;
import dev.kindling.function.Function;
import dev.kindling.objects.keys.Keys;
import dev.kindling.settings.Setting;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DayOfWeek;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.ToIntFunction;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/**
 * What drivers can count on from two healthy nodes, whose budget is so small that blocks go to
 * disk.
 */
class NodesTest {
  @TempDir static Path home;
  private static TestCluster cluster;
  private static KindlingContext sc;

  @RegisterExtension final TestCluster explained = cluster;
  @TempDir Path folder;

  @BeforeAll
  static void start() throws IOException {
    cluster = new TestCluster(home, Map.of(Setting.MEMORY_BUDGET.key(), "1m"));
    cluster.grow(2);
    sc = cluster.connect(Setting.LOCALITY_WAIT.key(), "1m");
  }

  @BeforeEach
  void replaceWhatAFailureKilled() throws IOException {
    cluster.grow(2);
    TestCluster.awaitExecutors(sc, 2);
  }

  @AfterAll
  static void stop() throws Exception {
    try (TestCluster nodes = cluster) {
      sc.close();
    }
  }

  @Test
  void addedFilesReachEveryNodeAndGoWithTheirContext() throws IOException {
    byte[] large = new byte[9 << 20];
    new Random(1).nextBytes(large);
    Path model = Files.createDirectories(folder.resolve("model/empty")).getParent();
    Files.write(model.resolve("weights"), large);
    Set<String> copies;
    try (KindlingContext own = cluster.connect()) {
      own.addFile(model.toString(), true);
      Files.delete(model.resolve("weights"));
      RDD<String> paths = own.range(0, 4, 1, 4).map(n -> KindlingFiles.get("model/weights"));
      await().atMost(TestCluster.PATIENCE).until(() -> paths.countByValue().size() == 2);
      copies = paths.countByValue().keySet();
      assertThat(copies).doesNotContain(KindlingFiles.get("model/weights"));
      for (String copy : copies) {
        assertThat(Arrays.mismatch(Files.readAllBytes(Path.of(copy)), large)).isEqualTo(-1);
        assertThat(Path.of(copy).resolveSibling("empty")).isEmptyDirectory();
      }

      own.addFile(Files.writeString(folder.resolve("later.sh"), "#!/bin/sh\necho ran").toString());
      RDD<Integer> exits =
          own.range(0, 4, 1, 4)
              .map(n -> new ProcessBuilder(KindlingFiles.get("later.sh")).start().waitFor());
      assertThat(exits.countByValueApprox(TestCluster.PATIENCE.toMillis()).initialValue())
          .isEqualTo(Map.of(0, new BoundedDouble(4, 1, 4, 4)));
    }
    await()
        .atMost(TestCluster.PATIENCE)
        .until(() -> copies.stream().map(Path::of).noneMatch(Files::exists));
  }

  record Slot(DayOfWeek day, int[] hours) {}

  static final class Shift {
    final DayOfWeek day;
    final int hour;

    Shift(DayOfWeek day, int hour) {
      this.day = day;
      this.hour = hour;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Shift that && day == that.day && hour == that.hour;
    }

    @Override
    public int hashCode() {
      return Objects.hash(day, hour);
    }
  }

  @Test
  void keysWithEnumsMeetInOnePartitionFromAnyJvm() {
    RDD<Long> numbers = sc.range(0, 1400, 1, 8);

    assertThat(numbers.map(n -> ProcessHandle.current().pid()).distinct().collect())
        .containsExactlyInAnyOrderElementsOf(cluster.pids());
    assertThat(
            numbers
                .map(n -> new Slot(DayOfWeek.of((int) (n % 7) + 1), new int[] {(int) (n % 2)}))
                .distinct(5)
                .count())
        .isEqualTo(14);
    assertThat(
            numbers
                .map(n -> new Shift(DayOfWeek.of((int) (n % 7) + 1), (int) (n % 2)))
                .distinct(5)
                .count())
        .isEqualTo(14);
  }

  @Test
  void comparatorsThatAreNotSerializableReachTheNodes() {
    Comparator<String> order =
        Comparator.comparing(String::length).thenComparing((left, right) -> right.compareTo(left));

    assertThat(
            sc.parallelize(List.of("bb", "a", "ccc", "ab", "b"), 3)
                .keyBy(word -> word)
                .sortByKey(order)
                .keys()
                .collect())
        .containsExactly("b", "a", "bb", "ab", "ccc");
  }

  @Test
  void closuresResultsAndFailuresMayBeLargerThanAFrame() {
    byte[] large = new byte[3 << 20];
    new Random(1).nextBytes(large);

    assertThat(sc.range(0, 2, 1, 2).map(n -> large).collect()).containsExactly(large, large);
    assertThat(sc.range(0, 2000, 1, 2000).map(n -> "x".repeat(900)).collect()).hasSize(2000);
    assertThatThrownBy(
            () ->
                sc.range(0, 1)
                    .foreach(
                        n -> {
                          throw new IOException("x".repeat(1 << 20));
                        }))
        .isInstanceOf(KindlingException.class)
        .hasCauseInstanceOf(IOException.class)
        .hasMessageContaining("4 of 4");
  }

  record Announcing(Trail trail) implements Serializable {
    Announcing {
      try {
        trail.note("made", 0);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  @Test
  void aNodeFetchesABroadcastOnceUntilItIsUnpersisted() {
    Trail trail = new Trail(folder);
    Broadcast<Announcing> shared = sc.broadcast(new Announcing(trail));
    RDD<String> reads = sc.range(0, 20, 1, 20).map(n -> shared.value().trail().folder());

    reads.count();
    reads.count();
    assertThat(trail.runs("made")).hasSize(3).doesNotHaveDuplicates();

    shared.unpersist(true);
    assertThat(reads.collect()).containsOnly(trail.folder());
    assertThat(trail.runs("made")).hasSize(5);
  }

  /** Counts how often the driver writes it. */
  static final class Counted implements Serializable {
    static final AtomicInteger WRITES = new AtomicInteger();

    private void writeObject(java.io.ObjectOutputStream out) throws IOException {
      WRITES.incrementAndGet();
      out.defaultWriteObject();
    }
  }

  @Test
  void aBroadcastIsEncodedOnceForAllNodes() {
    Broadcast<Counted> forOne = sc.broadcast(new Counted());
    Broadcast<Counted> forBoth = sc.broadcast(new Counted());
    Counted.WRITES.set(0);
    sc.range(0, 1, 1, 1).foreach(n -> forOne.value());
    int once = Counted.WRITES.getAndSet(0);
    assertThat(
            sc.range(0, 4, 1, 4)
                .map(n -> forBoth.value() == null ? 0 : ProcessHandle.current().pid())
                .countByValue())
        .hasSize(2);
    assertThat(Counted.WRITES.get()).isPositive().isEqualTo(once);
  }

  @Test
  void tasksGoToTheirCachedPartitionsAndOthersReadThemFromThere() {
    Trail trail = new Trail(folder);
    RDD<Long> owners =
        trail
            .noting("compute", sc.range(0, 12, 1, 12))
            .map(n -> ProcessHandle.current().pid())
            .cache();
    List<Long> first = owners.collect();

    assertThat(owners.map(owner -> ProcessHandle.current().pid()).collect()).isEqualTo(first);
    assertThat(owners.coalesce(1).collect()).isEqualTo(first).containsAll(cluster.pids());
    assertThat(trail.repeated("compute")).isEmpty();
    owners.unpersist(true);
  }

  private static List<Path> pageFiles() throws IOException {
    try (Stream<Path> files = Files.walk(home)) {
      return files.filter(file -> file.getFileName().toString().startsWith("pages-")).toList();
    }
  }

  @Test
  void aCorruptBlockIsComputedAgainAndNoOther() throws IOException {
    Trail trail = new Trail(folder);
    List<Path> before = pageFiles();
    RDD<Long> moved =
        trail.noting("map", sc.range(0, 400_000, 1, 4).map(Keys::scramble)).repartition(2);
    List<Long> expected = moved.collect();
    Path victim =
        pageFiles().stream()
            .filter(file -> !before.contains(file))
            .max(Comparator.comparingLong(file -> file.toFile().length()))
            .orElseThrow();
    byte[] bytes = Files.readAllBytes(victim);
    bytes[bytes.length / 2] ^= 1;
    Files.write(victim, bytes);

    assertThat(moved.collect()).isEqualTo(expected);
    assertThat(trail.repeated("map")).hasSize(1);
  }

  @Test
  void aStragglerIsOvertakenWhenSpeculationIsOn() {
    Trail trail = new Trail(folder);
    try (KindlingContext eager = cluster.connect(Setting.SPECULATION.key(), "true")) {
      assertThat(trail.holding("count", 0, eager.range(0, 80, 1, 8)).count()).isEqualTo(80);
      assertThat(trail.repeated("count")).contains(0);
    }
  }

  /**
   * Compiles a function called Word that gives this text, and leaves out the class it calls unless
   * whole.
   */
  private Path jar(String word, boolean whole) throws IOException {
    Path sources = Files.createDirectory(folder.resolve(word));
    Path source =
        Files.writeString(
            sources.resolve("Word.java"),
            """
            public class Word implements dev.kindling.function.Function<Long, String> {
              public String call(Long n) { return Helper.word(); }
            }
            class Helper { static String word() { return "%s"; } }
            """
                .formatted(word));
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(
                    null,
                    null,
                    null,
                    "-proc:none",
                    "-cp",
                    System.getProperty("java.class.path"),
                    source.toString()))
        .isZero();
    Path jar = folder.resolve(word + ".jar");
    try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar))) {
      for (String name : whole ? List.of("Word.class", "Helper.class") : List.of("Word.class")) {
        out.putNextEntry(new JarEntry(name));
        Files.copy(sources.resolve(name), out);
      }
    }
    return jar;
  }

  @SuppressWarnings("unchecked")
  private static List<String> words(KindlingContext context) {
    return context
        .range(0, 4, 1, 4)
        .map(
            n ->
                ((Function<Long, String>)
                        Thread.currentThread()
                            .getContextClassLoader()
                            .loadClass("Word")
                            .getConstructor()
                            .newInstance())
                    .call(n))
        .collect();
  }

  @Test
  void driversHaveTheirOwnJarsAndAMissingClassIsNamed() throws IOException {
    try (KindlingContext one = cluster.connect(Setting.JARS.key(), jar("one", true).toString());
        KindlingContext other = cluster.connect()) {
      assertThat(words(one)).containsOnly("one");
      assertThatThrownBy(() -> words(other))
          .isInstanceOf(KindlingException.class)
          .hasMessageContaining("Word");

      other.addJar(jar("other", true).toString());
      assertThat(words(other)).containsOnly("other");
      assertThat(words(one)).containsOnly("one");
    }
    try (KindlingContext broken =
        cluster.connect(Setting.JARS.key(), jar("broken", false).toString())) {
      assertThatThrownBy(() -> words(broken))
          .isInstanceOf(KindlingException.class)
          .hasMessageContaining("The class Helper is missing");
    }
  }

  /** A driver that caches, and then keeps a task running until it is killed. */
  static final class Doomed {
    public static void main(String[] arguments) {
      KindlingContext context = new KindlingContext(arguments[0], "doomed");
      RDD<Long> cached = context.range(0, 1000, 1, 4).cache();
      cached.count();
      new Trail(arguments[1]).holding("stuck", 0, cached).count();
    }
  }

  private static int total(ToIntFunction<ClusterStatus.NodeStatus> part) {
    return cluster.status().stream().mapToInt(part).sum();
  }

  @Test
  void aDeadDriversTasksAndBlocksAreFreed() throws Exception {
    List<String> command = TestCluster.java(true);
    command.addAll(List.of(Doomed.class.getName(), cluster.master(), folder.toString()));
    Process driver =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(home.resolve("doomed.log").toFile())
            .start();
    try {
      new Trail(folder).awaitHolder();
      assertThat(total(node -> node.usage().cachedBlocks())).isEqualTo(4);
      assertThat(total(ClusterStatus.NodeStatus::runningTasks)).isPositive();
    } finally {
      driver.destroyForcibly().waitFor();
    }

    await()
        .atMost(TestCluster.PATIENCE)
        .until(() -> total(node -> node.runningTasks() + node.usage().cachedBlocks()) == 0);
    assertThat(total(ClusterStatus.NodeStatus::drivers)).isLessThanOrEqualTo(2);
  }

  @Test
  void withNoNodeAJobWaitsAndThenSaysSo() throws IOException {
    try (KindlingContext alone =
        new KindlingContext(
            new KindlingConf()
                .setMaster("kindling://localhost:" + TestCluster.freePort())
                .set(Setting.WORKER_WAIT.key(), "1s"))) {
      assertThatThrownBy(() -> alone.range(0, 5).count())
          .isInstanceOf(KindlingException.class)
          .hasMessageContaining("no node")
          .hasMessageContaining("Nothing listens at")
          .hasMessageContaining(Setting.WORKER_WAIT.key());
    }
  }
}
