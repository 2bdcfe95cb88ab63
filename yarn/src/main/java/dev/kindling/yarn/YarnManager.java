package dev.kindling.yarn;

import static java.util.Objects.requireNonNull;

import dev.kindling.core.KindlingEvent;
import dev.kindling.core.KindlingListener;
import dev.kindling.driver.ClusterManager;
import dev.kindling.driver.Driver;
import dev.kindling.driver.ProgramExit;
import dev.kindling.settings.Master;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import dev.kindling.util.Failures;
import dev.kindling.yarn.client.ClusterMode;
import dev.kindling.yarn.client.HadoopSite;
import dev.kindling.yarn.client.MasterAccess;
import dev.kindling.yarn.container.Outcome;
import dev.kindling.yarn.container.Racks;
import dev.kindling.yarn.container.Secrets;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The master {@code yarn}. */
public final class YarnManager implements ClusterManager {
  /** For the service loader. */
  public YarnManager() {}

  private static HadoopSite site() {
    return HadoopSite.find(
        System.getenv(),
        Objects.requireNonNullElse(
            Thread.currentThread().getContextClassLoader(), YarnManager.class.getClassLoader()));
  }

  @Override
  public Driver startDriver(Settings given, List<Path> jars) {
    int nodes = new Scaling(given, 0).wanted();
    HadoopSite site = site();
    Racks racks = new Racks(site.configuration());
    MasterAccess master = MasterAccess.of(given, site);
    NodeSupplier supplier = new NodeSupplier(master, given);
    Settings settings = forDriver(given, supplier.localAddress(), master.key());
    Driver driver;
    try {
      driver =
          new Driver(
              settings,
              new Master.Yarn(),
              jars,
              host -> new YarnBackend(host, supplier, racks, nodes));
    } catch (RuntimeException | Error e) {
      supplier.close();
      master.contextClosed(Outcome.failed(Failures.describe(e)));
      throw e;
    }
    LastJob lastJob = new LastJob();
    driver.addListener(lastJob);
    driver.onClosed(() -> master.contextClosed(supplier.failure().orElse(lastJob.outcome)));
    try {
      supplier.serve(driver, trackingAddress(driver));
      supplier.awaitNodes(driver, nodes, given.get(Setting.WORKER_WAIT));
    } catch (RuntimeException e) {
      driver.close();
      throw e;
    }
    return driver;
  }

  /** What listens on loopback by default has to be where the containers can reach it. */
  private static Settings forDriver(Settings given, InetAddress reachable, Path key) {
    String host = given.get(Setting.HOST);
    host = isLoopback(host) ? reachable.getHostAddress() : host;
    Map<String, String> values = new HashMap<>(Secrets.settings(host, key));
    Duration patience =
        Collections.max(
            List.of(given.get(Setting.WORKER_WAIT), given.get(Setting.YARN_START_TIMEOUT)));
    values.put(Setting.WORKER_WAIT.key(), patience.toMillis() + "ms");
    if (given.get(Setting.YARN_PUBLISH_PAGE)) {
      values.put(Setting.UI_ENABLED.key(), "true");
      if (isLoopback(given.get(Setting.UI_HOST))) {
        values.put(Setting.UI_HOST.key(), host);
      }
    }
    return given.with(values);
  }

  /** YARN's proxy shows the page to others, so one that is kept to loopback is not named. */
  private static @Nullable String trackingAddress(Driver driver) {
    Settings settings = driver.settings();
    if (!settings.get(Setting.YARN_PUBLISH_PAGE) && isLoopback(settings.get(Setting.UI_HOST))) {
      return null;
    }
    String own = driver.backend().endpoint().host();
    return driver
        .pageAddress()
        .map(
            page ->
                "http://"
                    + (isLoopback(page.getHost()) ? own : page.getHost())
                    + ":"
                    + page.getPort())
        .orElse(null);
  }

  private static boolean isLoopback(String host) {
    try {
      return InetAddress.getAllByName(host)[0].isLoopbackAddress();
    } catch (UnknownHostException e) {
      // Whatever listens on it says so.
      return false;
    }
  }

  @Override
  public ProgramExit run(Settings settings, Submission submission) {
    return ClusterMode.run(settings, site(), submission);
  }

  /** Where nobody reports the program's end, its last job stands for it. */
  private static final class LastJob implements KindlingListener {
    volatile Outcome outcome = Outcome.SUCCEEDED;

    @Override
    public void onEvent(KindlingEvent event) {
      if (event instanceof KindlingEvent.JobEnded ended) {
        outcome =
            ended.status() == KindlingEvent.Status.FAILED
                ? Outcome.failed(requireNonNull(ended.failure()).message())
                : Outcome.SUCCEEDED;
      }
    }
  }
}
