package dev.kindling.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import akka.actor.typed.ActorSystem;
import dev.kindling.KindlingContext;
import dev.kindling.RDD;
import dev.kindling.core.KindlingException;
import dev.kindling.operator.Internals;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An embedded context, in a JVM with a small heap and with Akka settings of a host's. */
class FullHeapTest {
  static final class Program {
    public static void main(String[] arguments) {
      try (KindlingContext sc = new KindlingContext("local[2]", "full-heap")) {
        RDD<Long> moved = sc.range(0, 100, 1, 2).repartition(2);
        for (int round = 0; round < 2; round++) {
          try {
            moved
                .coalesce(1)
                .foreach(
                    n -> {
                      for (List<long[]> all = new ArrayList<>(); ; ) {
                        all.add(new long[100 + all.size() % 2]);
                      }
                    });
          } catch (KindlingException | OutOfMemoryError e) {
            System.out.println(
                "=> " + e.toString().contains("OutOfMemoryError") + " " + moved.count());
          }
        }
        // As Akka does when the error strikes one of its own threads.
        ActorSystem<?> struck = Internals.driverOf(sc).backend().actors().system();
        struck.terminate();
        struck.getWhenTerminated().toCompletableFuture().join();
        System.out.println("=> " + moved.count());
      }
    }
  }

  @Test
  void theJobFailsAndSaysWhyAndTheContextRunsTheNext(@TempDir Path folder) throws Exception {
    List<String> command = TestCluster.java(true);
    Path host =
        Files.writeString(folder.resolve("host.conf"), "akka.extensions = [com.example.HostsOwn]");
    command.addAll(
        List.of(
            "-Xmx48m",
            "-Dconfig.file=" + host,
            "-Dakka.scheduler.implementation=com.example.HostsOwn",
            "-Dakka.extensions.0=com.example.HostsOwn",
            "-Dakka.cluster.seed-nodes.0=akka://host@127.0.0.1:1",
            "-Dakka.http.server.idle-timeout=1s",
            Program.class.getName()));
    Path output = folder.resolve("output");
    Process program =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    try {
      assertThat(program.waitFor(2, TimeUnit.MINUTES)).isTrue();
    } finally {
      program.destroyForcibly();
    }
    assertThat(Files.readAllLines(output))
        .containsSubsequence("=> true 100", "=> true 100", "=> 100");
  }
}
