package dev.kindling.yarn.client;

import dev.kindling.core.KindlingException;
import dev.kindling.driver.ClusterManager;
import dev.kindling.driver.ProgramExit;
import dev.kindling.io.FileAccess;
import dev.kindling.io.LocalFiles;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import dev.kindling.util.Failures;
import dev.kindling.yarn.container.ContainerSize;
import dev.kindling.yarn.container.Launch;
import dev.kindling.yarn.container.Outcome;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.hadoop.yarn.api.records.FinalApplicationStatus;

/** Runs a program in its application master's container, and waits for its end. */
public final class ClusterMode {
  private ClusterMode() {}

  /** Ctrl-C kills the application. If the client dies otherwise, the program runs on. */
  public static ProgramExit run(
      Settings settings, HadoopSite site, ClusterManager.Submission submission) {
    String report = settings.get(Setting.UI_REPORT);
    boolean fetch = !report.isEmpty() && FileAccess.of(report) == LocalFiles.INSTANCE;
    Map<String, String> properties = new TreeMap<>(submission.properties());
    Launch.LOCAL_SETTINGS.forEach(properties::remove);
    if (fetch) {
      properties.put(Setting.UI_REPORT.key(), Launch.REPORT);
    }
    List<String> flags = new ArrayList<>();
    flags.add("-Xmx" + ContainerSize.driverHeap(settings) + "m");
    properties.forEach((key, value) -> flags.add("-D" + key + "=" + value));

    Application application = new Application(settings, site);
    ExitHook hook = new ExitHook(() -> application.end(false, "Its client was interrupted."));
    try (hook) {
      try {
        application.submit(
            submission.files(),
            new Launch.Program(flags, submission.command(), application.reportAddress()));
        application.awaitStart();
      } catch (RuntimeException e) {
        application.end(false, Failures.describe(e));
        throw e;
      }
      Outcome outcome = follow(application);
      if (fetch && outcome.status() != FinalApplicationStatus.KILLED) {
        application.fetchReport(Path.of(LocalFiles.INSTANCE.qualify(report)));
      }
      application.end(false, "It has ended.");
      int status = outcome.exitStatus();
      return new ProgramExit(status, status == 0 ? "" : application.describe(outcome));
    }
  }

  private static Outcome follow(Application application) {
    try {
      return application.awaitEnd();
    } catch (KindlingException e) {
      application.leave();
      throw new KindlingException(
          application.id() + " cannot be followed, and may still be running. " + e.getMessage(), e);
    }
  }
}
