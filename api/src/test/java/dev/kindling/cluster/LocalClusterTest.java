package dev.kindling.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.kindling.KindlingConf;
import dev.kindling.KindlingContext;
import dev.kindling.operator.Internals;
import dev.kindling.settings.Setting;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LocalClusterTest {
  private static final String MASTER = "local-cluster[1,1,256]";

  @TempDir Path folder;

  private static long workerPid(KindlingContext sc) {
    return sc.range(0, 1, 1, 1).map(n -> ProcessHandle.current().pid()).first();
  }

  @Test
  void aWorkerIsReplacedAndNothingOutlivesTheContext() {
    ProcessHandle second;
    String id;
    try (KindlingContext sc =
        new KindlingContext(
            new KindlingConf()
                .setMaster(MASTER)
                .set(Setting.SCRATCH_FOLDER.key(), folder.toString())
                .set(Setting.WORKER_WAIT.key(), "2m"))) {
      id = Internals.driverOf(sc).id().value();
      ProcessHandle first = ProcessHandle.of(workerPid(sc)).orElseThrow();
      assertThat(first.parent()).contains(ProcessHandle.current());
      first.destroyForcibly();
      first.onExit().join();

      second = ProcessHandle.of(workerPid(sc)).orElseThrow();
      assertThat(second).isNotEqualTo(first);
    }

    assertThat(second.isAlive()).isFalse();
    assertThat(folder).isEmptyDirectory();
    await()
        .untilAsserted(
            () ->
                assertThat(Thread.getAllStackTraces().keySet())
                    .extracting(Thread::getName)
                    .noneMatch(name -> name.contains(id)));
  }

  /** Prints its worker's flags. */
  static final class Flagged {
    public static void main(String[] arguments) {
      try (KindlingContext sc =
          new KindlingContext(
              new KindlingConf().setMaster(MASTER).set(Setting.WORKER_WAIT.key(), "2m"))) {
        System.out.println(
            sc.range(0, 1, 1, 1)
                .map(n -> List.copyOf(ManagementFactory.getRuntimeMXBean().getInputArguments()))
                .first());
      }
    }
  }

  @Test
  void aWorkerHasTheDriversFlagsExceptThoseThatCannotBeShared() throws Exception {
    String opens = "--add-opens=java.base/java.util=ALL-UNNAMED";
    List<String> command = TestCluster.java(true);
    command.addAll(List.of(opens, "-Xlog:gc:file=gc.log", Flagged.class.getName()));
    Process driver =
        new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true).start();

    assertThat(new String(driver.getInputStream().readAllBytes(), StandardCharsets.UTF_8))
        .contains(opens, "-XX:+UseSerialGC", "-Xmx256m")
        .doesNotContain("gc.log", "-Xmx384m");
    assertThat(driver.waitFor()).isZero();
  }

  /** Keeps its worker busy until it is killed. */
  static final class Doomed {
    public static void main(String[] arguments) {
      KindlingContext context =
          new KindlingContext(
              new KindlingConf()
                  .setMaster(MASTER)
                  .set(Setting.SCRATCH_FOLDER.key(), arguments[1])
                  .set(Setting.WORKER_WAIT.key(), "2m"));
      new Trail(arguments[0]).holding("stuck", 0, context.range(0, 10, 1, 1)).count();
    }
  }

  @Test
  void aWorkerEndsWithADriverThatIsKilled() throws Exception {
    List<String> command = TestCluster.java(true);
    command.addAll(
        List.of(Doomed.class.getName(), folder.toString(), folder.resolve("scratch").toString()));
    Process driver =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve("driver.log").toFile())
            .start();
    ProcessHandle worker;
    try {
      worker = ProcessHandle.of(new Trail(folder).awaitHolder()).orElseThrow();
    } finally {
      driver.destroyForcibly().waitFor();
    }

    // An orphan that has ended stays listed, with no command, until someone reaps it.
    await()
        .atMost(TestCluster.PATIENCE)
        .until(() -> !worker.isAlive() || worker.info().command().isEmpty());
  }
}
