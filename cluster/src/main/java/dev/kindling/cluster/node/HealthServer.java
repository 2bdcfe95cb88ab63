package dev.kindling.cluster.node;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.kindling.cluster.blocks.NodeNetwork;
import dev.kindling.cluster.membership.Health;
import dev.kindling.cluster.tls.ClusterSecurity;
import dev.kindling.executor.Node;
import dev.kindling.storage.BlockStore;
import dev.kindling.util.ResumingThreads;
import dev.kindling.util.Threads;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** Serves a node's liveness, readiness and Prometheus metrics over HTTP. It changes nothing. */
final class HealthServer implements AutoCloseable {
  private final HttpServer server;
  private final ExecutorService threads =
      Executors.newFixedThreadPool(4, new Threads("kindling-health"));
  private final Node node;
  private final NodeNetwork network;
  private final Supplier<Health> health;
  private final BooleanSupplier live;

  HealthServer(
      int port,
      ClusterSecurity security,
      Node node,
      NodeNetwork network,
      Supplier<Health> health,
      BooleanSupplier live) {
    this.node = node;
    this.network = network;
    this.health = health;
    this.live = live;
    try {
      server = HttpServer.create(new InetSocketAddress(security.host(), port), 0);
    } catch (IOException e) {
      throw security.cannotListen(port, e);
    }
    server.setExecutor(threads);
    server.createContext("/", this::serve);
    ResumingThreads.startedBy(server::start);
  }

  private void serve(HttpExchange exchange) throws IOException {
    try (exchange) {
      Health now = health.get();
      String state = (now.state() + " " + now.note()).strip() + "\n";
      switch (exchange.getRequestURI().getPath()) {
        case "/live" -> reply(exchange, live.getAsBoolean() ? 200 : 503, state);
        case "/ready" -> reply(exchange, now.state().equals(Health.UP) ? 200 : 503, state);
        case "/metrics" -> reply(exchange, 200, metrics(now));
        default -> reply(exchange, 404, "Ask for /live, /ready or /metrics.\n");
      }
    }
  }

  private static void reply(HttpExchange exchange, int status, String text) throws IOException {
    byte[] body = text.getBytes(StandardCharsets.UTF_8);
    boolean head = exchange.getRequestMethod().equals("HEAD");
    exchange.getResponseHeaders().set("Content-Type", "text/plain; version=0.0.4; charset=utf-8");
    exchange.sendResponseHeaders(status, head ? -1 : body.length);
    if (!head) {
      exchange.getResponseBody().write(body);
    }
  }

  private String metrics(Health now) {
    BlockStore.Usage usage = node.store().usage();
    return metric("ready", "Whether it can take tasks", now.state().equals(Health.UP) ? 1 : 0)
        + metric("slots", "Tasks that it can run at once", node.slots())
        + metric("running_tasks", "Tasks that are running", node.runningTasks())
        + metric("runaway_tasks", "Tasks that ignore their cancellation", node.runawayTasks())
        + metric("drivers", "Drivers that use it", network.drivers().size())
        + metric("memory_bytes", "Memory held by blocks and tasks", usage.memory())
        + metric("memory_budget_bytes", "Memory that they may hold", usage.budget())
        + metric("disk_bytes", "Size of its scratch files", usage.disk())
        + metric("shuffle_blocks", "Map outputs that it stores", usage.shuffleBlocks())
        + metric("cached_blocks", "Cached partitions that it stores", usage.cachedBlocks())
        + metric(
            "out_of_memory_total", "Times that a task found the heap full", node.heapExhaustions());
  }

  private static String metric(String suffix, String help, long value) {
    String name = "kindling_node_" + suffix;
    String type = suffix.endsWith("_total") ? "counter" : "gauge";
    return "# HELP "
        + name
        + " "
        + help
        + ".\n# TYPE "
        + name
        + " "
        + type
        + "\n"
        + name
        + " "
        + value
        + "\n";
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
  }
}
