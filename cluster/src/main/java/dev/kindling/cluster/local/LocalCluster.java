package dev.kindling.cluster.local;

import static java.util.Objects.requireNonNull;

import akka.actor.typed.ActorRef;
import dev.kindling.cluster.membership.ExecutorDiscovery;
import dev.kindling.cluster.node.ChildNode;
import dev.kindling.cluster.tls.ClusterSecurity;
import dev.kindling.core.KindlingException;
import dev.kindling.protocol.Endpoint;
import dev.kindling.settings.Master;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import dev.kindling.storage.ScratchFolder;
import dev.kindling.util.Failures;
import dev.kindling.util.Threads;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.lang.management.ManagementFactory;
import java.net.ServerSocket;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The node JVMs of a {@code local-cluster} master. One that ends is replaced, until this is closed.
 */
public final class LocalCluster implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(LocalCluster.class);
  private static final List<String> INHERITED_PROPERTIES =
      List.of(
          "java.io.tmpdir",
          "file.encoding",
          "user.timezone",
          "user.language",
          "user.country",
          "logback.configurationFile");

  /**
   * Those that decide whether and how a program runs. An agent, a port or a log file cannot be
   * shared.
   */
  private static final Pattern INHERITED_FLAGS =
      Pattern.compile(
          "--(add-(opens|exports|modules)|enable-native-access|sun-misc-unsafe-memory-access)=.*|--enable-preview|-ea|-Xss.*"
              + "|-XX:(\\+Use\\w+GC|TieredStopAtLevel=.*|SharedArchiveFile=.*)|-Xlog:(disable|.*:stderr)");

  private static final Duration SHORTEST_LIFE = Duration.ofSeconds(1);

  private final Master.LocalCluster shape;
  private final ClusterSecurity security;
  private final Map<String, String> settings;
  private final ScratchFolder scratch;
  private final Threads threads;
  private final Map<Endpoint, Process> nodes = new LinkedHashMap<>();
  private final CountDownLatch closed = new CountDownLatch(1);

  public LocalCluster(
      Master.LocalCluster shape, Settings settings, ClusterSecurity security, String name) {
    String engine = String.valueOf(ChildNode.class.getResource("ChildNode.class"));
    if (!engine.matches("file:.*|jar:file:[^!]*![^!]*|jrt:.*")) {
      throw new KindlingException(
          "The master local-cluster cannot start nodes from nested jars, such as a Spring Boot"
              + " jar's. Use local[N], nodes that you start, or a plain class path.");
    }
    this.shape = shape;
    this.security = security;
    this.settings = new HashMap<>(settings.export());
    this.settings.remove(Setting.JARS.key());
    Stream.of(Setting.ADVERTISED_PORT, Setting.ADVERTISED_BULK_PORT, Setting.HTTP_PORT)
        .forEach(port -> this.settings.put(port.key(), "0"));
    this.scratch = new ScratchFolder(settings);
    this.threads = new Threads(name + "-node");
  }

  /** Starts the nodes, and tells the scout of each that comes or goes. */
  public void start(ActorRef<ExecutorDiscovery.Command> discovery) {
    for (int i = 0; i < shape.workers(); i++) {
      Endpoint first = launch(discovery, i == 0);
      threads.start(() -> keepAlive(first, discovery));
    }
  }

  private void keepAlive(Endpoint first, ActorRef<ExecutorDiscovery.Command> discovery) {
    try {
      for (Endpoint node = first; ; node = launch(discovery, true)) {
        long began = System.nanoTime();
        int status = process(node).waitFor();
        synchronized (this) {
          nodes.remove(node);
        }
        if (closed.getCount() == 0) {
          return;
        }
        discovery.tell(new ExecutorDiscovery.Died(node));
        LOG.warn("The node {} ended with status {}, and is replaced", node, status);
        if (closed.await(
            SHORTEST_LIFE.toNanos() - (System.nanoTime() - began), TimeUnit.NANOSECONDS)) {
          return;
        }
      }
    } catch (InterruptedException | KindlingException e) {
      if (closed.getCount() > 0) {
        LOG.warn("A node cannot be replaced: {}", Failures.describe(e));
      }
    }
  }

  private synchronized Process process(Endpoint node) {
    return requireNonNull(nodes.get(node));
  }

  private synchronized Endpoint launch(
      ActorRef<ExecutorDiscovery.Command> discovery, boolean mayFound) {
    try {
      if (closed.getCount() == 0) {
        throw new IOException("the context is closed");
      }
      Endpoint address = freeAddress();
      // Within this driver's folder, so that what a killed node leaves goes with that.
      settings.put(Setting.SCRATCH_FOLDER.key(), scratch.path().toString());
      settings.put(Setting.BULK_PORT.key(), "0");
      Process process = new ProcessBuilder(command(address, mayFound)).start();
      nodes.put(address, process);
      threads.start(() -> forward(process.getInputStream(), () -> System.out));
      threads.start(() -> forward(process.getErrorStream(), () -> System.err));
      ChildNode.sendSettings(process, settings);
      discovery.tell(new ExecutorDiscovery.Expect(address));
      return address;
    } catch (IOException e) {
      throw new KindlingException("Cannot start a node of the local cluster: " + e.getMessage(), e);
    }
  }

  private Endpoint freeAddress() throws IOException {
    while (true) {
      try (ServerSocket probe = new ServerSocket(0, 1, security.host())) {
        Endpoint address = security.endpoint(probe.getLocalPort());
        if (!nodes.containsKey(address)) {
          return address;
        }
      }
    }
  }

  private List<String> command(Endpoint address, boolean mayFound) {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx" + shape.megabytes() + "m",
                "-cp",
                classPath()));
    ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
        .filter(INHERITED_FLAGS.asMatchPredicate())
        .forEach(command::add);
    INHERITED_PROPERTIES.stream()
        .filter(key -> System.getProperty(key) != null)
        .forEach(key -> command.add("-D" + key + "=" + System.getProperty(key)));
    command.addAll(
        List.of(
            ChildNode.class.getName(),
            String.valueOf(address.port()),
            String.valueOf(shape.cores())));
    nodes.keySet().forEach(seed -> command.add(seed.toString()));
    // The first node starts the cluster, and so does a replacement that finds all the others
    // dead.
    if (mayFound) {
      command.add(address.toString());
    }
    return command;
  }

  /** Returns this JVM's class path, after any jars that a container loaded the engine from. */
  private static String classPath() {
    List<String> entries = new ArrayList<>();
    for (ClassLoader loader = LocalCluster.class.getClassLoader();
        loader != null;
        loader = loader.getParent()) {
      if (loader instanceof URLClassLoader listed) {
        Arrays.stream(listed.getURLs())
            .filter(url -> url.getProtocol().equals("file"))
            .forEach(url -> entries.add(LocalCluster.fileOf(url)));
      }
    }
    Stream.of("java.class.path", "jdk.module.path")
        .map(System::getProperty)
        .filter(Objects::nonNull)
        .forEach(entries::add);
    return String.join(File.pathSeparator, entries);
  }

  private static String fileOf(URL url) {
    try {
      return Path.of(url.toURI()).toString();
    } catch (java.net.URISyntaxException unescaped) {
      return url.getPath();
    }
  }

  private static void forward(InputStream from, Supplier<PrintStream> to) {
    byte[] buffer = new byte[1 << 13];
    try (from) {
      for (int count; (count = from.read(buffer)) >= 0; ) {
        to.get().write(buffer, 0, count);
      }
    } catch (IOException e) {
      LOG.debug("A node's output has ended", e);
    }
  }

  @Override
  public void close() {
    List<Process> running;
    synchronized (this) {
      closed.countDown();
      running = List.copyOf(nodes.values());
    }
    for (Process process : running) {
      try {
        process.getOutputStream().close();
      } catch (IOException e) {
        LOG.debug("A node has ended already", e);
      }
    }
    if (!threads.join(Duration.ofSeconds(5))) {
      running.forEach(Process::destroyForcibly);
      threads.join(Duration.ofSeconds(5));
    }
    scratch.close();
  }
}
