package dev.kindling.cli;

import dev.kindling.KindlingConf;
import dev.kindling.KindlingContext;
import dev.kindling.settings.Setting;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options of every command that runs jobs. */
final class ContextOptions {
  @Option(
      names = "--master",
      paramLabel = "URL",
      description =
          "Where tasks run: local, local[N], local[*], local[N,attempts],"
              + " local-cluster[workers,cores,MB] or kindling://host:port[,host:port].")
  private @Nullable String master;

  @Mixin private SettingOptions settings = new SettingOptions();

  /** Returns the settings that the options stand for. */
  Map<String, String> values() {
    Map<String, String> values = settings.values();
    if (master != null) {
      values.put(Setting.MASTER.key(), master);
    }
    return values;
  }

  KindlingContext start(String name) {
    KindlingConf conf = new KindlingConf().setAppName(name);
    values().forEach(conf::set);
    return new KindlingContext(conf);
  }
}
