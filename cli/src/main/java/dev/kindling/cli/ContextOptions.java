package dev.kindling.cli;

import dev.kindling.KindlingConf;
import dev.kindling.KindlingContext;
import dev.kindling.settings.Master;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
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
              + " local-cluster[nodes,cores,MB], kindling://host:port[,host:port] or yarn.")
  private @Nullable String master;

  @Option(
      names = "--ui",
      description = "Serve the web page that shows jobs, and print its address.")
  private boolean ui;

  @Option(
      names = "--report",
      paramLabel = "FILE",
      description = "Write the web page to one HTML file when the context closes.")
  private @Nullable String report;

  @Mixin private YarnOptions yarn = new YarnOptions();

  @Mixin private SettingOptions settings = new SettingOptions();

  /** Returns the settings that the options stand for, once they are known to be valid. */
  Map<String, String> values() {
    return values(Map.of());
  }

  /** As {@link #values()}, laid over others. */
  Map<String, String> values(Map<String, String> beneath) {
    Map<String, String> values = settings.values(beneath);
    if (master != null) {
      values.put(Setting.MASTER.key(), master);
    }
    yarn.addTo(values);
    if (ui) {
      values.put("kindling.ui.enabled", "true");
    }
    if (report != null) {
      values.put(Setting.UI_REPORT.key(), report);
    }
    Settings all = SettingOptions.load(values);
    Master.parse(all.get(Setting.MASTER));
    if (StatusLine.isTerminal()) {
      String others = all.get(Setting.LISTENERS);
      values.put(
          Setting.LISTENERS.key(),
          (others.isBlank() ? "" : others + ",") + ProgressBar.class.getName());
    }
    return values;
  }

  /**
   * Starts a context. No program is there to read a key that is not Kindling's, so it is refused.
   */
  static KindlingContext start(String name, Map<String, String> values) {
    Settings.load(values);
    KindlingConf conf = new KindlingConf().setAppName(name);
    values.forEach(conf::set);
    return new KindlingContext(conf);
  }
}
