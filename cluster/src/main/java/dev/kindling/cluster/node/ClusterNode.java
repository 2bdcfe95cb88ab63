package dev.kindling.cluster.node;

import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.Props;
import akka.actor.typed.javadsl.AskPattern;
import dev.kindling.cluster.blocks.NodeNetwork;
import dev.kindling.cluster.membership.JoinPolicy;
import dev.kindling.cluster.membership.NodeAgent;
import dev.kindling.cluster.membership.Remoting;
import dev.kindling.cluster.tls.ClusterSecurity;
import dev.kindling.core.KindlingException;
import dev.kindling.driver.Actors;
import dev.kindling.executor.Executor;
import dev.kindling.executor.Node;
import dev.kindling.protocol.Endpoint;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import dev.kindling.storage.BlockManager;
import dev.kindling.storage.BlockStore;
import dev.kindling.util.Text;
import dev.kindling.util.Threads;
import java.io.IOException;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A node of a cluster. Its blocks, task threads and bulk channel last as long as its process. Its
 * actor system lasts until the node is downed, quarantined or finds a larger cluster, and is then
 * replaced.
 */
public final class ClusterNode {
  private static final Logger LOG = LoggerFactory.getLogger(ClusterNode.class);
  private static final Duration REMEMBER_NODES = Duration.ofHours(1);

  private final Settings settings;
  private final ClusterSecurity security;
  private final Endpoint address;
  private final JoinPolicy joining;
  private final NodeNetwork network;
  private final Node node;
  private final ExecutorService prober =
      Executors.newCachedThreadPool(new Threads("kindling-prober"));
  private final CompletableFuture<Boolean> stopping = new CompletableFuture<>();
  private final CountDownLatch stopped = new CountDownLatch(1);
  private volatile @Nullable ActorRef<Executor.Command> executor;

  public ClusterNode(Settings settings, int port, List<Endpoint> seeds, int cores) {
    if (port < 1 || port > 65535) {
      throw new KindlingException("A node's port must be from 1 to 65535, not " + port + ".");
    }
    if (cores < 1) {
      throw new KindlingException("A node needs at least 1 core, not " + cores + ".");
    }
    this.settings = settings;
    this.security = new ClusterSecurity(settings);
    this.address = security.endpoint(port);
    this.joining =
        new JoinPolicy(address, security.resolve(seeds), NodeAgent.ticks(REMEMBER_NODES));
    // Tried here because Akka, when its port is taken, leaves threads behind and says little.
    try {
      new ServerSocket(port, 1, security.host()).close();
    } catch (IOException e) {
      throw security.cannotListen(address.port(), e);
    }
    BlockStore store =
        new BlockStore(
            address.toString().replaceAll("[^\\w.]", "-") + "-" + Text.uniqueName().substring(0, 5),
            settings);
    this.network = new NodeNetwork(settings, security, store);
    this.node = new Node(store, cores, network);
  }

  /**
   * Runs a node until the JVM is told to stop, and then lets its tasks end and leaves the cluster.
   *
   * @param onReady told each time the node has joined and can take tasks
   */
  public static void serve(
      Settings settings, int port, List<Endpoint> seeds, int cores, Consumer<Endpoint> onReady) {
    ClusterNode worker = new ClusterNode(settings, port, seeds, cores);
    worker.stopWithJvm();
    worker.run(onReady);
  }

  public void stopWithJvm() {
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> {
                  stopping.complete(true);
                  try {
                    stopped.await();
                  } catch (InterruptedException e) {
                    Thread.currentThread().interrupt();
                  }
                },
                "kindling-leave"));
  }

  /** Ends the process at once, with its tasks and its files. */
  public void abandon() {
    try {
      // Commands that tasks started with pipe.
      ProcessHandle.current().descendants().forEach(ProcessHandle::destroyForcibly);
      node.store().folder().close();
    } finally {
      Runtime.getRuntime().halt(0);
    }
  }

  public void run(Consumer<Endpoint> onReady) {
    try (node;
        network) {
      LoggerFactory.getILoggerFactory();
      while (!stopping.isDone()) {
        runActorSystem(onReady);
        joining.restart();
      }
    } finally {
      stopped.countDown();
    }
  }

  private void runActorSystem(Consumer<Endpoint> onReady) {
    CompletableFuture<Boolean> ended = new CompletableFuture<>();
    executor = null;
    try (Actors actors = Remoting.forNode(address.port(), settings, security)) {
      ActorRef<BlockManager.Command> blockManager =
          actors.spawn(BlockManager.create(node.store(), node.janitor()), "block-manager");
      NodeAgent.Parts parts =
          new NodeAgent.Parts(
              node,
              network,
              joining,
              settings.get(Setting.DOWN_AFTER),
              prober,
              placed -> {
                executor = placed;
                // As if each driver had polled, so that the new executor notices those that died
                // meanwhile.
                network
                    .drivers()
                    .forEach(
                        driver ->
                            placed.tell(
                                new Executor.Poll(
                                    new Executor.Driver(
                                        driver, Endpoint.NONE, actors.system().ignoreRef()),
                                    -1)));
                onReady.accept(address);
              },
              () -> ended.complete(true));
      actors
          .system()
          .systemActorOf(NodeAgent.create(parts, blockManager), Remoting.AGENT, Props.empty());
      CompletableFuture.anyOf(ended, stopping).join();
      if (!ended.isDone()) {
        drain(actors.system());
      }
    }
  }

  private void drain(ActorSystem<?> system) {
    ActorRef<Executor.Command> current = executor;
    try {
      if (current != null) {
        AskPattern.<Executor.Command, Executor.Done>ask(
                current,
                Executor.Drain::new,
                settings.get(Setting.DRAIN_TIMEOUT).plusMillis(1),
                system.scheduler())
            .toCompletableFuture()
            .join();
      }
    } catch (CompletionException e) {
      LOG.warn(
          "Tasks are still running after {}, and will run again elsewhere", Setting.DRAIN_TIMEOUT);
    }
  }
}
