package dev.kindling.cli;

import dev.kindling.settings.Setting;
import dev.kindling.spark.runtime.ConfMethods;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options for the master yarn, under the names that spark-submit gives them. */
final class YarnOptions {
  @Option(names = "--num-executors", paramLabel = "N", description = "On YARN: how many nodes.")
  private @Nullable String nodes;

  @Option(names = "--executor-cores", paramLabel = "N", description = "On YARN: a node's cores.")
  private @Nullable String cores;

  @Option(names = "--executor-memory", paramLabel = "SIZE", description = "On YARN: a node's heap.")
  private @Nullable String memory;

  @Option(names = "--queue", paramLabel = "NAME", description = "On YARN: the queue.")
  private @Nullable String queue;

  @Option(
      names = "--files",
      split = ",",
      paramLabel = "FILE",
      description =
          "Files for the tasks of submit. On YARN, each container has them in its working folder.")
  private List<String> files = new ArrayList<>();

  void addTo(Map<String, String> values) {
    put(values, Setting.YARN_NODES.key(), nodes);
    put(values, Setting.YARN_NODE_CORES.key(), cores);
    put(values, Setting.YARN_NODE_MEMORY.key(), size(memory));
    put(values, Setting.YARN_QUEUE.key(), queue);
    put(values, Setting.YARN_FILES.key(), files.isEmpty() ? null : String.join(",", files));
  }

  static @Nullable String size(@Nullable String text) {
    return text == null ? null : ConfMethods.size(text);
  }

  static void put(Map<String, String> values, String key, @Nullable String value) {
    if (value != null) {
      values.put(key, value);
    }
  }
}
