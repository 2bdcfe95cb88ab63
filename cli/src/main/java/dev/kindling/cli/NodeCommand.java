package dev.kindling.cli;

import dev.kindling.cluster.node.ClusterNode;
import dev.kindling.settings.Master;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import dev.kindling.util.Text;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Runs a node until the process is told to stop. */
@Command(name = "node", description = "Run a node of a cluster, until SIGTERM or Ctrl-C.")
final class NodeCommand implements Runnable {
  @Option(
      names = "--port",
      required = true,
      paramLabel = "P",
      description = "The port to listen on.")
  private int port;

  @Option(
      names = "--seed",
      required = true,
      split = ",",
      paramLabel = "HOST:PORT",
      description = "A node to join. May be repeated. A node that names itself starts the cluster.")
  private List<String> seeds = new ArrayList<>();

  @Option(
      names = "--host",
      paramLabel = "H",
      description =
          "The address to listen on. Anything but loopback needs TLS. Default: 127.0.0.1.")
  private @Nullable String host;

  @Option(
      names = "--cores",
      paramLabel = "N",
      description = "How many tasks run at once. Default: one for each processor.")
  private int cores = Runtime.getRuntime().availableProcessors();

  @Option(
      names = "--memory",
      paramLabel = "SIZE",
      description = "The node's heap, such as 512m or 4g. Default: the JVM's.")
  @SuppressWarnings("UnusedVariable") // The script has turned it into -Xmx by now.
  private @Nullable String memory;

  @Mixin private SettingOptions settings = new SettingOptions();
  @Spec private CommandSpec spec = CommandSpec.create();

  @Override
  public void run() {
    Map<String, String> values = settings.values();
    if (host != null) {
      values.put(Setting.HOST.key(), host);
    }
    // Who comes and goes is what a node's log is for.
    if (System.getenv("KINDLING_LOG") == null
        && LoggerFactory.getLogger("dev.kindling.cluster")
            instanceof ch.qos.logback.classic.Logger log
        && log.getLevel() == null
        && !log.isInfoEnabled()) {
      log.setLevel(ch.qos.logback.classic.Level.INFO);
    }
    PrintWriter out = spec.commandLine().getOut();
    ClusterNode.serve(
        Settings.load(values),
        port,
        seeds.stream().map(Master::endpoint).toList(),
        cores,
        address -> {
          out.println(
              "Node kindling://"
                  + address
                  + " is ready, with "
                  + Text.count(cores, "core")
                  + " and a heap of "
                  + Text.bytes(Runtime.getRuntime().maxMemory())
                  + ".");
          out.flush();
        });
  }
}
