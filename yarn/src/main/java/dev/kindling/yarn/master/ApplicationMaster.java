package dev.kindling.yarn.master;

import dev.kindling.cluster.tls.ClusterSecurity;
import dev.kindling.protocol.Endpoint;
import dev.kindling.settings.Settings;
import dev.kindling.util.Failures;
import dev.kindling.util.Threads;
import dev.kindling.yarn.container.ContainerNode;
import dev.kindling.yarn.container.Launch;
import dev.kindling.yarn.container.Link;
import dev.kindling.yarn.container.Messages;
import dev.kindling.yarn.container.Outcome;
import dev.kindling.yarn.container.Secrets;
import dev.kindling.yarn.container.Variables;
import java.io.IOException;
import java.io.OutputStream;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.yarn.api.protocolrecords.AllocateResponse;
import org.apache.hadoop.yarn.api.records.Container;
import org.apache.hadoop.yarn.api.records.ContainerExitStatus;
import org.apache.hadoop.yarn.api.records.ContainerLaunchContext;
import org.apache.hadoop.yarn.api.records.ContainerStatus;
import org.apache.hadoop.yarn.api.records.Priority;
import org.apache.hadoop.yarn.api.records.Resource;
import org.apache.hadoop.yarn.client.api.AMRMClient;
import org.apache.hadoop.yarn.client.api.NMClient;
import org.apache.hadoop.yarn.conf.YarnConfiguration;
import org.apache.hadoop.yarn.exceptions.YarnException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The first container of an application. It gets containers for the program's contexts, and ends
 * the application when the program ends or its client is gone.
 */
public final class ApplicationMaster {
  private static final Logger LOG = LoggerFactory.getLogger(ApplicationMaster.class);
  private static final Duration WHILE_ASKING = Duration.ofMillis(200);
  private static final int BEATS_WHEN_QUIET = 5;
  private static final Duration CLIENT_ARRIVAL = Duration.ofSeconds(30);
  private static final int LAUNCH_THREADS = 16;
  private static final int BACKLOG = 1024;

  private final Configuration hadoop = new YarnConfiguration();
  private final AMRMClient<AMRMClient.ContainerRequest> resourceManager =
      AMRMClient.createAMRMClient();
  private final NMClient nodeManagers = NMClient.createNMClient();
  private final Threads threads = new Threads("kindling-master");
  private final ExecutorService launchers = Executors.newFixedThreadPool(LAUNCH_THREADS, threads);
  private final List<NodePool> pools = new CopyOnWriteArrayList<>();
  private final AtomicInteger contexts = new AtomicInteger();
  private final CompletableFuture<Outcome> outcome = new CompletableFuture<>();
  private final Launch launch;
  private final Secrets secrets;
  private final Path key;
  private final ClusterSecurity security;
  private final ServerSocket server;
  private final Endpoint address;
  private final FileSystem files;
  private volatile boolean clientArrived;

  private ApplicationMaster() throws IOException {
    Secrets all = Secrets.ofContainer();
    launch = Launch.from(all);
    secrets = Launch.removeFrom(all);
    key = secrets.unpackKey();
    security = new ClusterSecurity(Settings.load(Secrets.settings(Variables.host(), key)));
    server = new ServerSocket(0, BACKLOG, security.host());
    address = security.endpoint(server.getLocalPort());
    // Hadoop's own exit hook would close it under ours.
    hadoop.setBoolean("fs.automatic.close", false);
    files = new org.apache.hadoop.fs.Path(launch.staging()).getFileSystem(hadoop);
  }

  public static void main(String[] arguments) {
    int status = 1;
    try {
      new ApplicationMaster().run();
      status = 0;
    } catch (IOException | YarnException | InterruptedException | RuntimeException e) {
      LOG.error("The application master has to stop", e);
    } finally {
      System.exit(status);
    }
  }

  private void run() throws IOException, YarnException, InterruptedException {
    // An application has one attempt, so nothing needs its files after this process.
    Runtime.getRuntime().addShutdownHook(new Thread(this::deleteStaging, "kindling-exit"));
    resourceManager.init(hadoop);
    resourceManager.start();
    nodeManagers.init(hadoop);
    nodeManagers.start();
    Resource allowed =
        resourceManager
            .registerApplicationMaster(address.host(), address.port(), "")
            .getMaximumResourceCapability();
    Resource largest =
        Resource.newInstance(
            Math.min(allowed.getMemorySize(), launch.largestMachine()), allowed.getVirtualCores());
    threads.start(() -> accept(largest));
    Launch.Program program = launch.program();
    try {
      if (program != null) {
        var unused =
            DriverProcess.start(program, address, key, secrets).thenAccept(outcome::complete);
      }
      allocateUntilTheEnd();
    } catch (IOException | YarnException | RuntimeException e) {
      LOG.error("The application cannot go on", e);
      outcome.complete(Outcome.failed("The application master failed: " + Failures.describe(e)));
    }
    pools.forEach(NodePool::close);
    if (program != null) {
      uploadReport(program.report());
    }
    deleteStaging();
    Outcome end = outcome.join();
    resourceManager.unregisterApplicationMaster(end.status(), end.message(), "");
  }

  private void allocateUntilTheEnd() throws IOException, YarnException, InterruptedException {
    long began = System.nanoTime();
    for (long beat = 0; !outcome.isDone(); beat++) {
      if (beat % BEATS_WHEN_QUIET == 0 || pools.stream().anyMatch(NodePool::isAsking)) {
        AllocateResponse response = resourceManager.allocate(0);
        response.getAllocatedContainers().forEach(this::use);
        for (ContainerStatus ended : response.getCompletedContainersStatuses()) {
          String diagnostics = Objects.requireNonNullElse(ended.getDiagnostics(), "");
          pools.forEach(
              pool -> pool.ended(ended.getContainerId(), ended.getExitStatus(), diagnostics));
        }
      }
      if (launch.program() == null
          && !clientArrived
          && System.nanoTime() - began > CLIENT_ARRIVAL.toNanos()) {
        outcome.complete(Outcome.failed("The client has died, or cannot reach " + address + "."));
      }
      Thread.sleep(WHILE_ASKING.toMillis());
    }
  }

  private void use(Container container) {
    for (NodePool pool : pools) {
      if (pool.take(container)) {
        launchers.execute(() -> startNode(container, pool));
        return;
      }
    }
    resourceManager.releaseAssignedContainer(container.getId());
  }

  private void startNode(Container container, NodePool pool) {
    try {
      ContainerLaunchContext context =
          launch.context(ContainerNode.class.getName(), pool.size, secrets);
      context.getEnvironment().put(Variables.MASTER, address.toString());
      nodeManagers.startContainer(container, context);
    } catch (IOException | YarnException | RuntimeException e) {
      pool.ended(container.getId(), ContainerExitStatus.INVALID, Failures.describe(e));
      resourceManager.releaseAssignedContainer(container.getId());
    }
  }

  private void accept(Resource largest) {
    try {
      while (true) {
        Socket socket = server.accept();
        threads.start(() -> serve(socket, largest));
      }
    } catch (IOException e) {
      outcome.complete(Outcome.failed("The application master cannot listen: " + e));
    }
  }

  private void serve(Socket socket, Resource largest) {
    try (socket) {
      Link link = Link.accept(socket, security);
      Object hello = link.receive(Object.class);
      if (hello instanceof Messages.NodeHello node) {
        serveNode(node, link);
      } else if (hello instanceof Messages.ContextHello context) {
        serveContext(context, link, largest);
      } else if (hello instanceof Messages.ClientHello) {
        serveClient(link);
      }
    } catch (IOException e) {
      LOG.debug("A link has ended", e);
    }
  }

  private void serveNode(Messages.NodeHello hello, Link link) throws IOException {
    for (NodePool pool : pools) {
      if (pool.welcome(hello, link)) {
        // It says no more. YARN tells how it ended.
        link.receive(Object.class);
      }
    }
  }

  private void serveContext(Messages.ContextHello hello, Link link, Resource largest)
      throws IOException {
    if (hello.page() != null) {
      resourceManager.updateTrackingUrl(hello.page());
    }
    Priority priority = Priority.newInstance(contexts.incrementAndGet());
    NodePool pool = new NodePool(hello.settings(), priority, resourceManager, largest);
    pools.add(pool);
    try {
      while (true) {
        link.send(pool.answer(link.receive(Messages.Demand.class)));
      }
    } finally {
      pool.close();
      pools.remove(pool);
    }
  }

  private void serveClient(Link link) {
    clientArrived = true;
    try {
      outcome.complete(link.receive(Outcome.class));
    } catch (IOException e) {
      outcome.complete(Outcome.failed("The client died before its program had ended."));
    }
  }

  private void uploadReport(String target) {
    Path report = Path.of(Launch.REPORT);
    if (Files.exists(report)) {
      try (OutputStream out = files.create(new org.apache.hadoop.fs.Path(target))) {
        Files.copy(report, out);
      } catch (IOException e) {
        LOG.warn("The report cannot be copied to {}: {}", target, e.toString());
      }
    }
  }

  private void deleteStaging() {
    try {
      files.delete(new org.apache.hadoop.fs.Path(launch.staging()), true);
    } catch (IOException e) {
      LOG.warn("The folder {} cannot be deleted: {}", launch.staging(), e.toString());
    }
  }
}
