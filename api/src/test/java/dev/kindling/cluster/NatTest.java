package dev.kindling.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.kindling.KindlingConf;
import dev.kindling.KindlingContext;
import dev.kindling.RDD;
import dev.kindling.cluster.node.ChildNode;
import dev.kindling.settings.Setting;
import dev.kindling.util.Threads;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Two nodes in network namespaces of their own, reached only through forwarded ports, as a
 * container runtime's proxy forwards them. The driver and the proxy are in a third, so the
 * machine's own network is never touched.
 */
class NatTest {
  private static final String OUTSIDE = "10.9.0.1";
  private static final int PORT = 7077;
  private static final int BULK_PORT = 7078;
  private static final Threads THREADS = new Threads("proxy");
  private static final List<Process> NODES = new ArrayList<>();

  @Test
  void aClusterWorksThroughNatAndThroughAPartitionThatHeals(@TempDir Path folder) throws Exception {
    assumeTrue(
        new ProcessBuilder("sh", "-c", "unshare -rn ip link add v1 type veth peer name v2")
                .start()
                .waitFor()
            == 0,
        "This needs unshare and ip, and the right to make network namespaces");
    List<String> command = new ArrayList<>(List.of("unshare", "-rn"));
    command.addAll(TestCluster.java(true));
    command.addAll(List.of(NatTest.class.getName(), folder.toString()));
    Path output = folder.resolve("output");
    Process scenario =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    try {
      assertThat(scenario.waitFor(5, TimeUnit.MINUTES)).isTrue();
      assertThat(scenario.exitValue()).as(Files.readString(output)).isZero();
    } finally {
      scenario.destroyForcibly();
    }
  }

  public static void main(String[] arguments) throws Exception {
    run("ip link set lo up && ip address add " + OUTSIDE + "/32 dev lo");
    startNode(1, arguments[0]);
    startNode(2, arguments[0]);
    forward(30_000, "127.0.0.1", PORT);
    forward(40_000, "127.0.0.1", BULK_PORT);
    KindlingConf conf =
        new KindlingConf()
            .setMaster("kindling://" + OUTSIDE + ":30001")
            .set(Setting.DRIVER_PORT.key(), String.valueOf(PORT))
            .set(Setting.WORKER_WAIT.key(), "2m");
    behindNat(0, "127.0.0.1").forEach(conf::set);
    try (KindlingContext sc = new KindlingContext(conf)) {
      TestCluster.awaitExecutors(sc, 2);
      RDD<Long> moved = sc.range(0, 1000, 1, 4).repartition(4);
      assertThat(moved.reduce(Long::sum)).isEqualTo(499_500);
      assertThat(nodesAtWork(sc)).isEqualTo(2);

      run("ip link set outer2 down");
      TestCluster.awaitExecutors(sc, 1);
      assertThat(moved.reduce(Long::sum)).isEqualTo(499_500);

      run("ip link set outer2 up");
      await()
          .atMost(TestCluster.PATIENCE)
          .pollInterval(Duration.ofSeconds(1))
          .until(() -> nodesAtWork(sc) == 2);
      assertThat(moved.repartition(3).reduce(Long::sum)).isEqualTo(499_500);
    }
  }

  private static int nodesAtWork(KindlingContext sc) {
    return sc.range(0, 4, 1, 4).map(n -> ProcessHandle.current().pid()).countByValue().size();
  }

  private static Map<String, String> behindNat(int number, String host) {
    return Map.of(
        Setting.HOST.key(),
        host,
        Setting.BULK_PORT.key(),
        String.valueOf(BULK_PORT),
        Setting.ADVERTISED_HOST.key(),
        OUTSIDE,
        Setting.ADVERTISED_PORT.key(),
        String.valueOf(30_000 + number),
        Setting.ADVERTISED_BULK_PORT.key(),
        String.valueOf(40_000 + number),
        Setting.ALLOW_INSECURE.key(),
        "true");
  }

  /** The node ends with this JVM, which holds its input open. */
  private static void startNode(int number, String folder) throws Exception {
    String net = "10.0." + number + ".";
    String inside =
        "echo; read linked; ip link set lo up; ip address add %s2/24 dev inner; ip link set inner up; ip route add default via %s1; echo; exec \"$@\" >&2"
            .formatted(net, net);
    List<String> command = new ArrayList<>(List.of("unshare", "-n", "sh", "-c", inside, "sh"));
    command.addAll(TestCluster.java(false));
    command.addAll(
        List.of(ChildNode.class.getName(), String.valueOf(PORT), "1", OUTSIDE + ":30001"));
    Process node =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    NODES.add(node);
    assertThat(node.getInputStream().read()).isPositive();
    String outer = "outer" + number;
    run(
        "ip link add %s type veth peer name inner netns %d && ip address add %s1/24 dev %s && ip link set %s up"
            .formatted(outer, node.pid(), net, outer, outer));
    node.getOutputStream().write('\n');
    node.getOutputStream().flush();
    assertThat(node.getInputStream().read()).isPositive();
    Map<String, String> settings = new HashMap<>(behindNat(number, "0.0.0.0"));
    settings.put(Setting.SCRATCH_FOLDER.key(), folder);
    ChildNode.sendSettings(node, settings);
    forward(30_000 + number, net + 2, PORT);
    forward(40_000 + number, net + 2, BULK_PORT);
  }

  private static void run(String script) throws Exception {
    assertThat(new ProcessBuilder("sh", "-c", script).inheritIO().start().waitFor())
        .as(script)
        .isZero();
  }

  private interface Io {
    void run() throws IOException;
  }

  private static void inBackground(Io work) {
    THREADS.start(
        () -> {
          try {
            work.run();
          } catch (IOException ended) {
            // Its sockets are closed, which is how a proxy passes a failure on.
          }
        });
  }

  private static void forward(int outerPort, String host, int port) throws IOException {
    ServerSocket listener = new ServerSocket(outerPort, 50, InetAddress.getByName(OUTSIDE));
    inBackground(
        () -> {
          while (true) {
            Socket from = listener.accept();
            inBackground(
                () -> {
                  try (from;
                      Socket to = new Socket(host, port)) {
                    inBackground(() -> pass(to, from));
                    pass(from, to);
                  }
                });
          }
        });
  }

  private static void pass(Socket from, Socket to) throws IOException {
    try (to) {
      to.setTcpNoDelay(true);
      from.getInputStream().transferTo(to.getOutputStream());
    }
  }
}
