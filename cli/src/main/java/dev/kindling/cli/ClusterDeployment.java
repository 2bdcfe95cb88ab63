package dev.kindling.cli;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import dev.kindling.core.KindlingException;
import dev.kindling.driver.ClusterManager;
import dev.kindling.driver.ProgramExit;
import dev.kindling.settings.Master;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The deploy mode {@code cluster}: the same {@code submit} is run again, in a YARN container. */
final class ClusterDeployment {
  private ClusterDeployment() {}

  /**
   * Runs a program there, and returns its exit status.
   *
   * @param jars the program's jar, and then its libraries
   */
  static int run(
      String mainClass,
      List<Path> jars,
      List<String> arguments,
      Map<String, String> values,
      PrintWriter err) {
    Settings settings = SettingOptions.load(values);
    if (!(Master.parse(settings.get(Setting.MASTER)) instanceof Master.Yarn)) {
      throw new KindlingException(
          "--deploy-mode cluster needs --master yarn. On any other master, the driver runs here.");
    }
    Map<String, String> files = new LinkedHashMap<>();
    jars.forEach(jar -> files.put("__jar" + files.size() + "__.jar", jar.toString()));
    List<String> names = List.copyOf(files.keySet());
    Map<String, String> properties = new TreeMap<>(values);
    properties.putAll(changed(settings));
    properties.put(Setting.JARS.key(), String.join(",", names));
    properties.put(
        Setting.LISTENERS.key(),
        settings.get(Setting.LISTENERS).replace(ProgressBar.class.getName(), ""));
    properties.remove(Setting.LISTENERS.key(), "");
    List<String> command =
        new ArrayList<>(
            List.of(Main.class.getName(), "submit", "--class", mainClass, names.get(0)));
    command.addAll(arguments);
    // The name that a program gives its context comes too late for YARN's list.
    Settings named =
        properties.containsKey(Setting.APP_NAME.key())
            ? settings
            : settings.with(Map.of(Setting.APP_NAME.key(), mainClass));

    ProgramExit exit =
        ClusterManager.yarn().run(named, new ClusterManager.Submission(files, properties, command));
    if (exit.status() != 0 && !Interruption.hasHappened()) {
      err.println("kindling: " + exit.message());
    }
    return exit.status();
  }

  /** Returns what this machine's application.conf and system properties have set, too. */
  private static Map<String, String> changed(Settings settings) {
    Map<String, String> changed = settings.export();
    Config defaults =
        ConfigFactory.parseResources(Settings.class.getClassLoader(), "reference.conf");
    changed
        .entrySet()
        .removeIf(entry -> entry.getValue().equals(defaults.getString(entry.getKey())));
    return changed;
  }
}
