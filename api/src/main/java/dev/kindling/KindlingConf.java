package dev.kindling;

import static java.util.Objects.requireNonNull;

import dev.kindling.core.Tuple2;
import dev.kindling.settings.Setting;
import dev.kindling.util.Casts;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Settings for a context, laid over system properties, application.conf and the defaults. Keys that
 * begin with {@code kindling.} are checked when the context starts. Any others are the program's
 * own.
 */
public final class KindlingConf implements Serializable {
  private static final long serialVersionUID = 1;

  /** The keys of a ported program that mean something here. */
  private static final Map<String, Setting<?>> SPARK_KEYS =
      Map.ofEntries(
          Map.entry("spark.master", Setting.MASTER),
          Map.entry("spark.app.name", Setting.APP_NAME),
          Map.entry("spark.jars", Setting.JARS),
          Map.entry("spark.files", Setting.FILES),
          Map.entry("spark.default.parallelism", Setting.PARALLELISM),
          Map.entry("spark.task.maxFailures", Setting.TASK_ATTEMPTS),
          Map.entry("spark.driver.maxResultSize", Setting.RESULT_SIZE),
          Map.entry("spark.local.dir", Setting.SCRATCH_FOLDER),
          Map.entry("spark.locality.wait", Setting.LOCALITY_WAIT),
          Map.entry("spark.speculation", Setting.SPECULATION),
          Map.entry("spark.speculation.multiplier", Setting.SPECULATION_MULTIPLIER));

  private final TreeMap<String, String> values = new TreeMap<>();

  /** Starts with no values of its own. */
  public KindlingConf() {}

  private static String canonical(String key) {
    Setting<?> setting = SPARK_KEYS.get(key);
    return setting == null ? key : setting.key();
  }

  /** Sets a value, and returns this. */
  public synchronized KindlingConf set(String key, String value) {
    values.put(canonical(key), requireNonNull(value, () -> "The value of " + key + " is null"));
    return this;
  }

  /** Sets a value unless the key has one, and returns this. */
  public synchronized KindlingConf setIfMissing(String key, String value) {
    return contains(key) ? this : set(key, value);
  }

  /** Sets where tasks run, such as {@code local[4]}, and returns this. */
  public KindlingConf setMaster(String master) {
    return set(Setting.MASTER.key(), master);
  }

  /** Sets the program's name, and returns this. */
  public KindlingConf setAppName(String name) {
    return set(Setting.APP_NAME.key(), name);
  }

  /**
   * Sets the jars that nodes load the program's classes from, and returns this. Nulls are skipped.
   */
  public KindlingConf setJars(@Nullable String[] jars) {
    return set(
        Setting.JARS.key(),
        Arrays.stream(jars).filter(Objects::nonNull).collect(Collectors.joining(",")));
  }

  /** Removes a value, and returns this. */
  public synchronized KindlingConf remove(String key) {
    values.remove(canonical(key));
    return this;
  }

  /** Returns whether the key has a value here. */
  public synchronized boolean contains(String key) {
    return values.containsKey(canonical(key));
  }

  /**
   * Returns a value.
   *
   * @throws NoSuchElementException if the key has none here
   */
  public synchronized String get(String key) {
    String value = values.get(canonical(key));
    if (value == null) {
      throw new NoSuchElementException(key + " is not set. Pass a default as the second argument.");
    }
    return value;
  }

  /** Returns a value, or the default if the key has none here. */
  public synchronized String get(String key, String defaultValue) {
    return values.getOrDefault(canonical(key), defaultValue);
  }

  /** Returns a value as an int, or the default. */
  public int getInt(String key, int defaultValue) {
    return Integer.parseInt(get(key, String.valueOf(defaultValue)).strip());
  }

  /** Returns a value as a long, or the default. */
  public long getLong(String key, long defaultValue) {
    return Long.parseLong(get(key, String.valueOf(defaultValue)).strip());
  }

  /** Returns a value as a double, or the default. */
  public double getDouble(String key, double defaultValue) {
    return Double.parseDouble(get(key, String.valueOf(defaultValue)));
  }

  /** Returns a value as a boolean, or the default. */
  public boolean getBoolean(String key, boolean defaultValue) {
    String value = get(key, String.valueOf(defaultValue)).strip();
    if (!value.matches("(?i)true|false")) {
      throw new IllegalArgumentException(key + " is '" + value + "', but must be true or false.");
    }
    return Boolean.parseBoolean(value);
  }

  /** Returns the keys and values that are set here, in the order of the keys. */
  public synchronized Tuple2<String, String>[] getAll() {
    return Casts.to(
        values.entrySet().stream()
            .map(entry -> new Tuple2<>(entry.getKey(), entry.getValue()))
            .toArray(Tuple2<?, ?>[]::new));
  }

  /** As {@link #getAll}, for the keys that begin with a prefix, and without it. */
  public Tuple2<String, String>[] getAllWithPrefix(String prefix) {
    return Casts.to(
        Arrays.stream(getAll())
            .filter(pair -> pair._1.startsWith(prefix))
            .map(pair -> new Tuple2<>(pair._1.substring(prefix.length()), pair._2))
            .toArray(Tuple2<?, ?>[]::new));
  }

  /** Returns an independent copy. */
  @Override
  public synchronized KindlingConf clone() {
    KindlingConf copy = new KindlingConf();
    copy.values.putAll(values);
    return copy;
  }

  /** Returns the keys and values that are set here, a line for each. */
  public synchronized String toDebugString() {
    return values.entrySet().stream().map(Object::toString).collect(Collectors.joining("\n"));
  }

  synchronized Map<String, String> engineValues() {
    return new TreeMap<>(values.subMap("kindling.", "kindling/"));
  }
}
