package dev.kindling.cli;

import dev.kindling.cluster.ClusterStatus;
import dev.kindling.cluster.ClusterStatus.NodeStatus;
import dev.kindling.cluster.membership.Health;
import dev.kindling.core.KindlingException;
import dev.kindling.settings.Master;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import dev.kindling.storage.BlockStore;
import dev.kindling.util.Text;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Prints a table of a cluster's nodes. */
@Command(name = "status", description = "List the nodes of a cluster. Exits with 1 if none is up.")
final class StatusCommand implements Callable<Integer> {
  private static final List<String> HEADINGS =
      List.of("NODE", "STATE", "CORES", "TASKS", "DRIVERS", "MEMORY", "DISK", "ROLE", "NOTE");

  @Option(
      names = "--master",
      paramLabel = "URL",
      description =
          "The cluster, as kindling://host:port[,host:port]. Default: the setting kindling.master.")
  private @Nullable String master;

  @Option(names = "--json", description = "Print a JSON array, with an object for each node.")
  private boolean json;

  @Mixin private SettingOptions options = new SettingOptions();
  @Spec private CommandSpec spec = CommandSpec.create();

  @Override
  public Integer call() throws IOException {
    Settings settings = Settings.load(options.values());
    String url = Objects.requireNonNullElse(master, settings.get(Setting.MASTER));
    if (!(Master.parse(url) instanceof Master.Remote cluster)) {
      throw new KindlingException(
          "The master "
              + url
              + " has no nodes to ask. Give one such as --master kindling://127.0.0.1:7077.");
    }
    List<NodeStatus> nodes = ClusterStatus.of(settings, cluster.seeds());
    if (json) {
      spec.commandLine()
          .getOut()
          .println(
              new com.fasterxml.jackson.databind.ObjectMapper()
                  .writerWithDefaultPrettyPrinter()
                  .writeValueAsString(nodes.stream().map(StatusCommand::fields).toList()));
    } else {
      printTable(nodes);
    }
    if (nodes.stream().noneMatch(node -> node.state().equals(Health.UP))) {
      spec.commandLine()
          .getErr()
          .println("kindling: No node is up, so the cluster cannot run a task.");
      return 1;
    }
    return 0;
  }

  private static Map<String, Object> fields(NodeStatus node) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("address", node.address().toString());
    fields.put("state", node.state());
    fields.put("note", node.note());
    fields.put("cores", node.cores());
    fields.put("runningTasks", node.runningTasks());
    fields.put("drivers", node.drivers());
    fields.put("coordinator", node.coordinator());
    BlockStore.Usage usage = node.usage();
    if (usage != null) {
      fields.put("memoryBytes", usage.memory());
      fields.put("memoryBudgetBytes", usage.budget());
      fields.put("diskBytes", usage.disk());
    }
    return fields;
  }

  private void printTable(List<NodeStatus> nodes) {
    List<List<String>> rows =
        Stream.concat(Stream.of(HEADINGS), nodes.stream().map(StatusCommand::row)).toList();
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int column = 0; column < row.size(); column++) {
        line.append(row.get(column))
            .append(" ".repeat(width(rows, column) - row.get(column).length() + 2));
      }
      spec.commandLine().getOut().println(line.toString().stripTrailing());
    }
  }

  private static int width(List<List<String>> rows, int column) {
    return rows.stream()
        .filter(row -> column < row.size())
        .mapToInt(row -> row.get(column).length())
        .max()
        .orElse(0);
  }

  private static List<String> row(NodeStatus node) {
    if (node.cores() == 0) {
      return List.of(node.address().toString(), node.state());
    }
    BlockStore.Usage usage = node.usage();
    return List.of(
        node.address().toString(),
        node.state(),
        String.valueOf(node.cores()),
        String.valueOf(node.runningTasks()),
        String.valueOf(node.drivers()),
        usage == null ? "?" : Text.bytes(usage.memory()) + " of " + Text.bytes(usage.budget()),
        usage == null ? "?" : Text.bytes(usage.disk()),
        node.coordinator() ? "coordinator" : "",
        node.note());
  }
}
