package dev.kindling.settings;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;
import dev.kindling.core.KindlingException;
import dev.kindling.util.Casts;
import dev.kindling.util.Refusal;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** The values of all settings, checked once when a context or a node starts. */
public final class Settings {
  private static final String AKKA = "kindling.akka";

  private final Config config;
  private final Map<Setting<?>, Object> values = new HashMap<>();

  private Settings(Config config) {
    this.config = config;
    Setting.all().forEach(setting -> values.put(setting, setting.read(config)));
    config.withOnlyPath("kindling").entrySet().forEach(entry -> requireKnown(entry.getKey()));
  }

  /** Lays values over system properties, application.conf and the defaults, in that order. */
  public static Settings load(Map<String, String> overrides) {
    try {
      return of(overrides, ConfigFactory.load(Settings.class.getClassLoader()));
    } catch (ConfigException e) {
      throw new KindlingException("The settings cannot be read: " + e.getMessage(), e);
    }
  }

  /** Lays values over a configuration that already holds the defaults. */
  public static Settings of(Map<String, String> overrides, Config base) {
    overrides.keySet().forEach(Settings::requireKnown);
    return new Settings(ConfigFactory.parseMap(overrides).withFallback(base));
  }

  /** Returns these settings with some values replaced. */
  public Settings with(Map<String, String> overrides) {
    return of(overrides, config);
  }

  /** Returns a setting's value. */
  public <T> T get(Setting<T> setting) {
    return Casts.to(values.get(setting));
  }

  /** Returns the values as text, from which another process can build the same settings. */
  public Map<String, String> export() {
    Map<String, String> all = new TreeMap<>();
    Setting.all().forEach(setting -> all.put(setting.key(), config.getString(setting.key())));
    return all;
  }

  /**
   * Returns the configuration for an actor system that the engine itself starts. What a host has
   * set for its own Akka, in a file or as system properties, is left out.
   */
  public Config forOwnActorSystem() {
    ClassLoader loader = Settings.class.getClassLoader();
    Config defaults =
        ConfigFactory.systemProperties().hasPath("akka")
            ? ConfigFactory.defaultReferenceUnresolved(loader).resolve()
            : ConfigFactory.defaultReference(loader);
    return config.getConfig(AKKA).atPath("akka").withFallback(defaults);
  }

  /** Returns the bytes that a node's cache, shuffles and tasks share. */
  public long memoryBudget() {
    long fixed = get(Setting.MEMORY_BUDGET);
    return fixed > 0
        ? fixed
        : (long) (Runtime.getRuntime().maxMemory() * get(Setting.MEMORY_FRACTION));
  }

  /** Returns the count if an RDD may have that many partitions. */
  public int checkPartitions(long count) {
    if (count > get(Setting.PARTITIONS)) {
      throw new Refusal(
          "An RDD would have "
              + count
              + " partitions, more than the "
              + get(Setting.PARTITIONS)
              + " that "
              + Setting.PARTITIONS
              + " allows. Use fewer, or raise that setting.");
    }
    return (int) count;
  }

  private static void requireKnown(String key) {
    if (key.startsWith(AKKA + ".")
        || Setting.all().stream().anyMatch(setting -> setting.key().equals(key))) {
      return;
    }
    Setting<?> nearest =
        Collections.min(
            Setting.all(), Comparator.comparingInt(setting -> distance(key, setting.key())));
    throw new KindlingException("There is no setting " + key + ". The nearest is " + nearest + ".");
  }

  /** The number of single-character edits between two keys. */
  private static int distance(String from, String to) {
    int[] row = IntStream.rangeClosed(0, to.length()).toArray();
    for (int i = 1; i <= from.length(); i++) {
      int diagonal = row[0];
      row[0] = i;
      for (int j = 1; j <= to.length(); j++) {
        int replaced = diagonal + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
      }
    }
    return row[to.length()];
  }
}
