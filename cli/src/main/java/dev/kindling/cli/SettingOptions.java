package dev.kindling.cli;

import dev.kindling.KindlingConf;
import dev.kindling.core.Tuple2;
import dev.kindling.settings.Settings;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import picocli.CommandLine.Option;

/** The option that overrides application.conf. */
final class SettingOptions {
  @Option(
      names = {"--conf", "-c"},
      paramLabel = "KEY=VALUE",
      description = "A setting, such as kindling.memory.budget=1g. May be repeated.")
  private Map<String, String> given = new LinkedHashMap<>();

  /** Returns a copy of the values. Spark's keys for the same settings become Kindling's. */
  Map<String, String> values() {
    return values(Map.of());
  }

  /** As {@link #values()}, laid over others. */
  Map<String, String> values(Map<String, String> beneath) {
    KindlingConf conf = new KindlingConf();
    beneath.forEach(conf::set);
    given.forEach(conf::set);
    Map<String, String> values = new LinkedHashMap<>();
    for (Tuple2<String, String> setting : conf.getAll()) {
      values.put(setting._1(), setting._2());
    }
    return values;
  }

  /** Checks the values that are Kindling's, and lays them over the settings beneath. */
  static Settings load(Map<String, String> values) {
    return Settings.load(new TreeMap<>(values).subMap("kindling.", "kindling/"));
  }
}
