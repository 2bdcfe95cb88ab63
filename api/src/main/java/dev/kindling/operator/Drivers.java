package dev.kindling.operator;

import akka.actor.typed.ActorSystem;
import com.typesafe.config.ConfigFactory;
import dev.kindling.cluster.ClusterBackend;
import dev.kindling.core.KindlingException;
import dev.kindling.driver.ClusterManager;
import dev.kindling.driver.Driver;
import dev.kindling.driver.EmbeddedBackend;
import dev.kindling.io.LocalFiles;
import dev.kindling.settings.Master;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Starts the driver that some settings describe. */
public final class Drivers {
  private Drivers() {}

  /** The host's system, if there is one, supplies the configuration under the given values. */
  public static Driver start(Map<String, String> values, @Nullable ActorSystem<?> host) {
    // Before Akka starts, or SLF4J warns that it has to replay what Akka logged meanwhile.
    LoggerFactory.getILoggerFactory();
    Settings settings =
        host == null
            ? Settings.load(values)
            : Settings.of(
                values,
                host.settings()
                    .config()
                    .withFallback(ConfigFactory.defaultReference(Drivers.class.getClassLoader())));
    Master master = Master.parse(settings.get(Setting.MASTER));
    List<Path> jars =
        Arrays.stream(settings.get(Setting.JARS).split(","))
            .filter(path -> !path.isBlank())
            .map(Drivers::jar)
            .toList();
    if (master instanceof Master.Yarn) {
      return ClusterManager.yarn().startDriver(settings, jars);
    }
    return new Driver(
        settings,
        master,
        jars,
        driver ->
            master instanceof Master.Local local
                ? new EmbeddedBackend(driver, local.threads(), host)
                : new ClusterBackend(driver, master));
  }

  /** Returns the file that a path or a {@code file:} address names. */
  public static Path jar(String path) {
    Path jar = Path.of(LocalFiles.INSTANCE.qualify(path.strip()));
    if (!Files.isRegularFile(jar)) {
      throw new KindlingException("The jar " + jar + " does not exist, or is not a file.");
    }
    return jar;
  }
}
