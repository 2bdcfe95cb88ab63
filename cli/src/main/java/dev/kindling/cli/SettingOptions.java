package dev.kindling.cli;

import dev.kindling.KindlingConf;
import dev.kindling.core.Tuple2;
import dev.kindling.settings.Settings;
import java.util.LinkedHashMap;
import java.util.Map;
import picocli.CommandLine.Option;

/** The option that overrides application.conf. */
final class SettingOptions {
  @Option(
      names = "--conf",
      paramLabel = "KEY=VALUE",
      description = "A setting, such as kindling.memory.budget=1g. May be repeated.")
  private Map<String, String> given = new LinkedHashMap<>();

  /** Returns a copy of the values, after checking them and the settings beneath them. */
  Map<String, String> values() {
    // Through a KindlingConf, which knows the keys that Spark has for the same settings.
    KindlingConf conf = new KindlingConf();
    given.forEach(conf::set);
    Map<String, String> values = new LinkedHashMap<>();
    for (Tuple2<String, String> setting : conf.getAll()) {
      values.put(setting._1(), setting._2());
    }
    Settings.load(values);
    return values;
  }
}
