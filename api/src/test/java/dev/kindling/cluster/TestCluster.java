package dev.kindling.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.kindling.KindlingConf;
import dev.kindling.KindlingContext;
import dev.kindling.cluster.node.ChildNode;
import dev.kindling.cluster.node.ClusterNode;
import dev.kindling.core.KindlingException;
import dev.kindling.operator.Internals;
import dev.kindling.protocol.Endpoint;
import dev.kindling.settings.Master;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.TestExecutionExceptionHandler;
import org.opentest4j.TestAbortedException;

/**
 * Real nodes in JVMs of their own, on loopback. They have none of the tests' classes, and end with
 * this JVM. As an extension, it adds their logs to a test's failure and then kills them, so that
 * the next test starts its own.
 */
final class TestCluster implements AutoCloseable, TestExecutionExceptionHandler {
  static final Duration PATIENCE = Duration.ofMinutes(2);

  private final Path folder;
  private final Map<String, String> settings;
  private final Map<Integer, Process> nodes = new LinkedHashMap<>();
  private final List<Integer> ports = new ArrayList<>();

  /** The processes that were last seen to be one cluster. */
  private List<Long> settled = List.of();

  TestCluster(Path folder, Map<String, String> settings) {
    this.folder = folder;
    this.settings = settings;
  }

  static int freePort() throws IOException {
    try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return probe.getLocalPort();
    }
  }

  /** Returns the start of a command for a JVM that starts quickly. */
  static List<String> java(boolean withTests) {
    return SharedClasses.java(withTests);
  }

  /**
   * Starts nodes until that many live, on the ports of dead ones first, and waits until all are up.
   */
  void grow(int count) throws IOException {
    nodes.values().removeIf(process -> !process.isAlive());
    for (int slot = 0; nodes.size() < count; slot++) {
      if (slot == ports.size()) {
        ports.add(freePort());
      }
      if (!nodes.containsKey(ports.get(slot))) {
        start(
            ports.get(slot),
            nodes.isEmpty() ? List.of(ports.get(slot)) : List.copyOf(nodes.keySet()));
      }
    }
    if (!settled.equals(pids())) {
      awaitOneCluster();
    }
  }

  void awaitOneCluster() {
    // Asked of one node, which names the others only if they are in its cluster.
    await()
        .atMost(PATIENCE)
        .ignoreExceptionsInstanceOf(KindlingException.class)
        .untilAsserted(
            () ->
                assertThat(status())
                    .extracting(ClusterStatus.NodeStatus::state)
                    .hasSize(nodes.size())
                    .containsOnly("up"));
    settled = pids();
  }

  /** A node as {@code kindling node} runs it, which also ends with this JVM. */
  static final class StartedByHand {
    public static void main(String[] arguments) {
      ProcessHandle.current()
          .parent()
          .orElseThrow()
          .onExit()
          .thenRun(() -> Runtime.getRuntime().halt(0));
      ClusterNode.serve(
          Settings.load(Map.of()),
          Integer.parseInt(arguments[0]),
          List.of(Master.endpoint(arguments[1])),
          1,
          ready -> {});
    }
  }

  Process startByHand(int port, String seed, Map<String, String> more, List<String> wrapper)
      throws IOException {
    List<String> command = new ArrayList<>(wrapper);
    command.addAll(java(true));
    Map<String, String> values = new HashMap<>(settings);
    values.putAll(more);
    values.put(Setting.SCRATCH_FOLDER.key(), scratch(port).toString());
    values.forEach((key, value) -> command.add("-D" + key + "=" + value));
    command.addAll(List.of("-Xmx96m", StartedByHand.class.getName(), String.valueOf(port), seed));
    if (!ports.contains(port)) {
      ports.add(port);
    }
    return launch(port, command);
  }

  String log(int port) throws IOException {
    return java.nio.file.Files.readString(folder.resolve(port + ".log"));
  }

  private Process launch(int port, List<String> command) throws IOException {
    Process process =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(
                ProcessBuilder.Redirect.appendTo(folder.resolve(port + ".log").toFile()))
            .start();
    nodes.put(port, process);
    return process;
  }

  Process start(int port, List<Integer> seeds) throws IOException {
    List<String> command = java(false);
    command.addAll(List.of(ChildNode.class.getName(), String.valueOf(port), "1"));
    seeds.forEach(seed -> command.add("127.0.0.1:" + seed));
    Process process = launch(port, command);
    Map<String, String> values = new HashMap<>(settings);
    values.put(Setting.SCRATCH_FOLDER.key(), scratch(port).toString());
    ChildNode.sendSettings(process, values);
    return process;
  }

  Path scratch(int port) {
    return folder.resolve("scratch-" + port);
  }

  List<ClusterStatus.NodeStatus> status() {
    int port =
        nodes.entrySet().stream()
            .filter(node -> node.getValue().isAlive())
            .findFirst()
            .orElseThrow()
            .getKey();
    return ClusterStatus.of(Settings.load(settings), List.of(new Endpoint("127.0.0.1", port)));
  }

  String master() {
    return "kindling://"
        + ports.stream().map(port -> "127.0.0.1:" + port).collect(Collectors.joining(","));
  }

  /** Returns a context that has heard from every living node. Its patience suits a busy machine. */
  KindlingContext connect(String... keysAndValues) {
    KindlingConf conf =
        new KindlingConf()
            .setMaster(master())
            .set(Setting.SUSPECT_AFTER.key(), "5s")
            .set(Setting.WORKER_WAIT.key(), "2m");
    settings.forEach(conf::set);
    for (int i = 0; i < keysAndValues.length; i += 2) {
      conf.set(keysAndValues[i], keysAndValues[i + 1]);
    }
    KindlingContext context = new KindlingContext(conf);
    awaitExecutors(context, pids().size());
    return context;
  }

  static void awaitExecutors(KindlingContext context, int count) {
    await()
        .atMost(PATIENCE)
        .until(() -> Internals.driverOf(context).registry().members().size() == count);
  }

  List<Long> pids() {
    return nodes.values().stream().filter(Process::isAlive).map(Process::pid).toList();
  }

  boolean isAlive(int port) {
    return nodes.containsKey(port) && nodes.get(port).isAlive();
  }

  long pidAt(int port) {
    return nodes.get(port).pid();
  }

  /** Takes the process that was started, or the JVM that has succeeded it. */
  int portOf(long pid) {
    return nodes.entrySet().stream()
        .filter(
            node ->
                node.getValue().pid() == pid
                    || node.getValue().children().anyMatch(child -> child.pid() == pid))
        .findFirst()
        .orElseThrow()
        .getKey();
  }

  Process process(long pid) {
    return nodes.get(portOf(pid));
  }

  void kill(long pid) throws InterruptedException {
    process(pid).destroyForcibly().waitFor();
  }

  void signal(long pid, String name) throws Exception {
    signal(process(pid), name);
  }

  static void signal(Process process, String name) throws Exception {
    assertThat(
            new ProcessBuilder("sh", "-c", "kill -" + name + " " + process.pid()).start().waitFor())
        .isZero();
  }

  @Override
  public void handleTestExecutionException(ExtensionContext test, Throwable failure)
      throws Throwable {
    if (failure instanceof TestAbortedException) {
      throw failure;
    }
    StringBuilder story = new StringBuilder(failure.toString());
    try {
      story.append("\nStatus: ").append(status());
    } catch (RuntimeException e) {
      story.append("\nNo status: ").append(e);
    }
    for (Map.Entry<Integer, Process> node : nodes.entrySet()) {
      List<String> lines =
          log(node.getKey()).lines().filter(line -> !line.startsWith("\t")).toList();
      story.append("\nThe node at ").append(node.getKey()).append(", ").append(node.getValue());
      lines
          .subList(Math.max(0, lines.size() - 15), lines.size())
          .forEach(line -> story.append("\n  ").append(line));
    }
    close();
    throw new AssertionError(story.toString(), failure);
  }

  @Override
  public void close() throws InterruptedException {
    for (Process process : nodes.values()) {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly().waitFor();
    }
  }
}
