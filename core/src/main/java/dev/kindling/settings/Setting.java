package dev.kindling.settings;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import dev.kindling.core.KindlingException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Predicate;

/** One setting: its key, and how its value is read. Defaults and meanings are in reference.conf. */
public final class Setting<T> {
  private static final List<Setting<?>> ALL = new ArrayList<>();

  public static final Setting<String> MASTER = text("master");
  public static final Setting<String> APP_NAME = text("app-name");
  public static final Setting<String> JARS = text("jars");
  public static final Setting<String> FILES = text("files");
  public static final Setting<Integer> PARALLELISM = number("default-parallelism", 0);

  public static final Setting<Long> MEMORY_BUDGET = size("memory.budget", 0);
  public static final Setting<Double> MEMORY_FRACTION = decimal("memory.fraction", 0.01, 0.9);
  public static final Setting<String> SCRATCH_FOLDER = text("scratch.folder");
  public static final Setting<Long> SCRATCH_LIMIT = size("scratch.limit", 0);
  public static final Setting<Long> SCRATCH_KEEP_FREE = size("scratch.keep-free", 0);
  public static final Setting<Long> SCRATCH_OLD_SHUFFLES = size("scratch.old-shuffles", 0);

  public static final Setting<Boolean> SYNC_OUTPUT = flag("output.sync");
  public static final Setting<Long> RESULT_SIZE = size("limits.result-size", 0);
  public static final Setting<Long> LINE_LENGTH = size("limits.line-length", 1);
  public static final Setting<Long> RECORD_SIZE = size("limits.record-size", 1);
  public static final Setting<Integer> NESTING = number("limits.nesting", 1);
  public static final Setting<Integer> PARTITIONS = number("limits.partitions", 1);

  public static final Setting<Integer> TASK_ATTEMPTS = number("scheduler.task-attempts", 0);
  public static final Setting<Integer> TASK_LOSSES = number("scheduler.task-losses", 1);
  public static final Setting<Integer> STAGE_ATTEMPTS = number("scheduler.stage-attempts", 1);
  public static final Setting<Duration> LOCALITY_WAIT = time("scheduler.locality-wait");
  public static final Setting<Duration> WORKER_WAIT = time("scheduler.worker-wait");
  public static final Setting<Duration> SUSPECT_AFTER = time("scheduler.suspect-after");
  public static final Setting<Boolean> SPECULATION = flag("scheduler.speculation");
  public static final Setting<Double> SPECULATION_MULTIPLIER =
      decimal("scheduler.speculation-multiplier", 1, 1000);
  public static final Setting<Integer> SET_ASIDE_AFTER = number("scheduler.set-aside-after", 1);
  public static final Setting<Duration> SET_ASIDE_FOR = time("scheduler.set-aside-for");

  public static final Setting<String> LISTENERS = text("listeners");
  public static final Setting<Integer> LISTENER_QUEUE = number("listener-queue", 1);
  public static final Setting<Boolean> UI_ENABLED = flag("ui.enabled");
  public static final Setting<String> UI_HOST = text("ui.host");
  public static final Setting<Integer> UI_PORT = port("ui.port");
  public static final Setting<String> UI_ALLOWED_HOSTS = text("ui.allowed-hosts");
  public static final Setting<Integer> UI_JOBS = number("ui.retained-jobs", 1);
  public static final Setting<Integer> UI_TASKS = number("ui.retained-tasks", 1);
  public static final Setting<String> UI_REPORT = text("ui.report");
  public static final Setting<String> HOST = text("cluster.host");
  public static final Setting<Integer> BULK_PORT = port("cluster.bulk-port");
  public static final Setting<Integer> DRIVER_PORT = port("cluster.driver-port");
  public static final Setting<String> ADVERTISED_HOST = text("cluster.advertised-host");
  public static final Setting<Integer> ADVERTISED_PORT = port("cluster.advertised-port");
  public static final Setting<Integer> ADVERTISED_BULK_PORT = port("cluster.advertised-bulk-port");
  public static final Setting<Integer> HTTP_PORT = port("cluster.http-port");
  public static final Setting<String> RACK = text("cluster.rack");
  public static final Setting<Duration> DOWN_AFTER = time("cluster.down-after");
  public static final Setting<Duration> DRIVER_TIMEOUT = time("cluster.driver-timeout");
  public static final Setting<Duration> TRANSFER_TIMEOUT = time("cluster.transfer-timeout");
  public static final Setting<Duration> DRAIN_TIMEOUT = time("cluster.drain-timeout");
  public static final Setting<Duration> HAND_OVER_TIMEOUT = time("cluster.hand-over-timeout");
  public static final Setting<String> TLS_FOLDER = text("cluster.tls-folder");
  public static final Setting<Boolean> ALLOW_INSECURE = flag("cluster.allow-insecure");

  public static final Setting<String> YARN_QUEUE = text("yarn.queue");
  public static final Setting<Integer> YARN_NODES = number("yarn.nodes", 1);
  public static final Setting<Integer> YARN_MIN_NODES = number("yarn.min-nodes", 0);
  public static final Setting<Integer> YARN_MAX_NODES = number("yarn.max-nodes", 0);
  public static final Setting<Duration> YARN_IDLE_TIMEOUT = time("yarn.idle-timeout");
  public static final Setting<Integer> YARN_NODE_CORES = number("yarn.node-cores", 1);
  public static final Setting<Long> YARN_NODE_MEMORY = size("yarn.node-memory", 64 << 20);
  public static final Setting<Long> YARN_DRIVER_MEMORY = size("yarn.driver-memory", 64 << 20);
  public static final Setting<Long> YARN_MEMORY_OVERHEAD = size("yarn.memory-overhead", 0);
  public static final Setting<Integer> YARN_NODE_FAILURES = number("yarn.node-failures", 0);
  public static final Setting<String> YARN_JAVA_HOME = text("yarn.java-home");
  public static final Setting<String> YARN_JAVA_OPTIONS = text("yarn.java-options");
  public static final Setting<String> YARN_STAGING_FOLDER = text("yarn.staging-folder");
  public static final Setting<String> YARN_FILES = text("yarn.files");
  public static final Setting<String> YARN_FILE_SYSTEMS = text("yarn.file-systems");
  public static final Setting<Duration> YARN_CONNECT_TIMEOUT = time("yarn.connect-timeout");
  public static final Setting<Duration> YARN_START_TIMEOUT = time("yarn.start-timeout");
  public static final Setting<Boolean> YARN_PUBLISH_PAGE = flag("yarn.publish-page");

  private final String key;
  private final String expected;
  private final BiFunction<Config, String, T> reader;
  private final Predicate<T> valid;

  private Setting(
      String name, String expected, BiFunction<Config, String, T> reader, Predicate<T> valid) {
    this.key = "kindling." + name;
    this.expected = expected;
    this.reader = reader;
    this.valid = valid;
    ALL.add(this);
  }

  /** Returns every setting. */
  public static List<Setting<?>> all() {
    return List.copyOf(ALL);
  }

  /** Returns the full key, such as {@code kindling.master}. */
  public String key() {
    return key;
  }

  @Override
  public String toString() {
    return key;
  }

  T read(Config config) {
    try {
      T value = reader.apply(config, key);
      if (valid.test(value)) {
        return value;
      }
    } catch (ConfigException.Missing e) {
      throw new KindlingException(
          "The setting "
              + key
              + " has no value. If this program is one shaded jar, the reference.conf files of its"
              + " libraries must be appended to each other.",
          e);
    } catch (ConfigException | IllegalArgumentException e) {
      throw refusal(config);
    }
    throw refusal(config);
  }

  private KindlingException refusal(Config config) {
    return new KindlingException(
        "The setting "
            + key
            + " is '"
            + config.getAnyRef(key)
            + "', but must be "
            + expected
            + ".");
  }

  private static Setting<String> text(String name) {
    return new Setting<>(name, "text", Config::getString, value -> true);
  }

  private static Setting<Boolean> flag(String name) {
    return new Setting<>(name, "true or false", Config::getBoolean, value -> true);
  }

  private static Setting<Integer> number(String name, int least) {
    return new Setting<>(
        name,
        "a whole number from " + least + " up",
        (config, key) -> Integer.valueOf(config.getString(key).strip()),
        value -> value >= least);
  }

  private static Setting<Integer> port(String name) {
    return new Setting<>(
        name,
        "a port from 0 to 65535",
        (config, key) -> Integer.valueOf(config.getString(key).strip()),
        value -> value >= 0 && value <= 65535);
  }

  private static Setting<Double> decimal(String name, double least, double most) {
    return new Setting<>(
        name,
        "a number from " + least + " to " + most,
        Config::getDouble,
        value -> value >= least && value <= most);
  }

  private static Setting<Long> size(String name, long least) {
    return new Setting<>(
        name, "a size such as 512m or 2g", Config::getBytes, value -> value >= least);
  }

  private static Setting<Duration> time(String name) {
    return new Setting<>(
        name, "a time such as 500ms or 30s", Config::getDuration, value -> !value.isNegative());
  }
}
