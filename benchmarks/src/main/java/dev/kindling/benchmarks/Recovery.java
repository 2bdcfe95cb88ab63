package dev.kindling.benchmarks;

import static java.util.Objects.requireNonNull;

import dev.kindling.FutureAction;
import dev.kindling.KindlingContext;
import dev.kindling.RDD;
import dev.kindling.cluster.node.ClusterNode;
import dev.kindling.core.Tuple2;
import dev.kindling.protocol.Endpoint;
import dev.kindling.settings.Settings;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;

/** Uses nodes that the driver did not start, so that it learns of a death only by the silence. */
@Command(
    name = "recovery",
    description = "Times how soon a killed node's task runs on another, for each of three nodes.")
final class Recovery implements Callable<Integer> {
  private static final int NODES = 3;

  @Override
  public Integer call() throws Exception {
    System.out.println("| killed | its task runs elsewhere after, s |\n|---|--:|");
    for (int victim = 0; victim < NODES; victim++) {
      System.out.printf(
          Locale.ROOT,
          "| %s | %.1f |%n",
          victim == 0 ? "node 1, the seed, with the shard coordinator" : "node " + (victim + 1),
          measure(victim));
    }
    return 0;
  }

  private static double measure(int victim) throws Exception {
    List<Process> nodes = new ArrayList<>();
    try {
      int seed = 0;
      while (nodes.size() < NODES) {
        int port = freePort();
        seed = nodes.isEmpty() ? port : seed;
        Process node =
            Jvm.running(Recovery.class, "512m", port, seed)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        nodes.add(node);
        if (node.getInputStream().read() < 0) {
          throw new IOException("A node did not start");
        }
      }
      try (KindlingContext sc = new KindlingContext("kindling://127.0.0.1:" + seed, "recovery")) {
        return killAndTime(sc, nodes.get(victim));
      }
    } finally {
      for (Process node : nodes) {
        node.destroyForcibly().waitFor();
      }
    }
  }

  /**
   * Every task takes a while, and the victim's never ends. Its record then gives the time at which
   * another node reached it.
   */
  private static double killAndTime(KindlingContext sc, Process victim) throws Exception {
    long pid = victim.pid();
    File held = Files.createTempFile("kindling-recovery-", ".held").toFile();
    held.deleteOnExit();
    RDD<Tuple2<Long, Long>> began =
        sc.range(0, 60, 1, 60)
            .repartition(60)
            .map(
                n -> {
                  long now = System.currentTimeMillis();
                  if (ProcessHandle.current().pid() == pid) {
                    Files.writeString(held.toPath(), n.toString());
                    new CountDownLatch(1).await();
                  }
                  Thread.sleep(200);
                  return new Tuple2<>(n, now);
                });
    FutureAction<List<Tuple2<Long, Long>>> job = began.collectAsync();
    while (held.length() == 0 && !job.isDone()) {
      Thread.sleep(5);
    }
    long killed = System.currentTimeMillis();
    victim.destroyForcibly();
    Map<Long, Long> times = job.get().stream().collect(Collectors.toMap(Tuple2::_1, Tuple2::_2));
    if (times.size() != 60 || held.length() == 0) {
      throw new IllegalStateException("Records were lost, or the kill hit no task");
    }
    return (requireNonNull(times.get(Long.valueOf(Files.readString(held.toPath())))) - killed)
        / 1e3;
  }

  private static int freePort() throws IOException {
    try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return probe.getLocalPort();
    }
  }

  /** Runs a node on a port, with its seed's port, and prints a line when it is ready. */
  public static void main(String[] arguments) {
    ClusterNode.serve(
        Settings.load(Map.of()),
        Integer.parseInt(arguments[0]),
        List.of(new Endpoint("127.0.0.1", Integer.parseInt(arguments[1]))),
        1,
        System.out::println);
  }
}
