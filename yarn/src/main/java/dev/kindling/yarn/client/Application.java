package dev.kindling.yarn.client;

import static java.util.Objects.requireNonNull;

import dev.kindling.core.KindlingException;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import dev.kindling.storage.ScratchFolder;
import dev.kindling.yarn.container.Launch;
import dev.kindling.yarn.container.Outcome;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.yarn.api.records.ApplicationId;
import org.apache.hadoop.yarn.api.records.ApplicationReport;
import org.apache.hadoop.yarn.api.records.ApplicationSubmissionContext;
import org.apache.hadoop.yarn.api.records.YarnApplicationState;
import org.apache.hadoop.yarn.client.api.YarnClientApplication;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One YARN application, as its client sees it. One thread submits and follows it, and any may end
 * it, also while it is being submitted.
 */
public final class Application {
  private static final Logger LOG = LoggerFactory.getLogger(Application.class);
  private static final Duration FIRST_POLL = Duration.ofMillis(100);
  private static final Duration SLOWEST_POLL = Duration.ofSeconds(1);
  private static final Duration REMINDER = Duration.ofMinutes(1);
  private static final Duration TO_UNREGISTER = Duration.ofSeconds(30);

  private final Settings settings;
  private final Submitter submitter;
  private final ResourceManager yarn;
  private final YarnClientApplication created;
  private final ApplicationId id;
  private final StagingFolder staging;
  private final ScratchFolder scratch;
  private boolean submitted;
  private boolean ended;

  /** Gets an id from the resource manager. Nothing runs or is stored yet. */
  public Application(Settings settings, HadoopSite site) {
    Configuration hadoop = site.configuration();
    // Hadoop's own exit hook would close the file system while ours still needs it.
    hadoop.setBoolean("fs.automatic.close", false);
    if (!UserGroupInformation.isSecurityEnabled()
        && !hadoop.get("hadoop.security.authentication", "simple").equalsIgnoreCase("simple")) {
      UserGroupInformation.setConfiguration(hadoop);
    }
    this.settings = settings;
    this.scratch = new ScratchFolder(settings);
    this.yarn = new ResourceManager(hadoop, settings);
    try {
      UserGroupInformation user = UserGroupInformation.getCurrentUser();
      submitter = new Submitter(settings, site, hadoop, user);
      created = yarn.newApplication();
      id = created.getNewApplicationResponse().getApplicationId();
      staging = new StagingFolder(settings, hadoop, user.getShortUserName(), id);
    } catch (IOException | RuntimeException e) {
      yarn.close();
      throw e instanceof KindlingException known ? known : cannotStage(e);
    }
  }

  private static KindlingException cannotStage(Exception failure) {
    return new KindlingException(
        "The application's files cannot be staged. Check the file system, or set "
            + Setting.YARN_STAGING_FOLDER
            + " to a folder that you can write. Hadoop says: "
            + failure.toString().lines().findFirst().orElseThrow(),
        failure);
  }

  public ApplicationId id() {
    return id;
  }

  /** Returns where the master is to leave a report for {@link #fetchReport}. */
  public String reportAddress() {
    return staging.report().toString();
  }

  /**
   * Submits it, and returns the folder of its key.
   *
   * @param files what each container finds in its folder: their paths here, by their names there
   */
  public synchronized Path submit(Map<String, String> files, Launch.@Nullable Program program) {
    if (ended) {
      throw new KindlingException("The application was stopped before it was submitted.");
    }
    try {
      Path key = scratch.path().resolve("key");
      ApplicationSubmissionContext context =
          submitter.prepare(created, yarn.largestMachine(), staging, key, files, program);
      staging.sweep(yarn::isKnownToHaveEnded);
      submitted = true;
      yarn.submit(context);
      System.err.println(
          settings.get(Setting.APP_NAME) + " is " + id + ", in the queue " + context.getQueue());
      return key;
    } catch (IOException e) {
      throw cannotStage(e);
    }
  }

  /** Waits until it has left its queue, by starting or by ending. */
  public ApplicationReport awaitStart() {
    Predicate<ApplicationReport> started =
        report ->
            report.getYarnApplicationState() == YarnApplicationState.RUNNING
                || ResourceManager.hasEnded(report);
    Duration left = settings.get(Setting.YARN_START_TIMEOUT);
    while (true) {
      ApplicationReport report = await(started, Collections.min(List.of(left, REMINDER)));
      if (started.test(report)) {
        return report;
      }
      left = left.minus(REMINDER);
      if (left.isNegative() || left.isZero()) {
        throw new KindlingException(
            id
                + " has not started within "
                + Setting.YARN_START_TIMEOUT
                + ". YARN says: "
                + report.getDiagnostics());
      }
      LOG.warn("{} is waiting to start. YARN says: {}", id, report.getDiagnostics());
    }
  }

  /** Waits for as long as the program runs. */
  public Outcome awaitEnd() {
    return outcomeOf(await(ResourceManager::hasEnded, Duration.ofNanos(Long.MAX_VALUE)));
  }

  /** Says why the master no longer answers, in YARN's words if it has any by then. */
  public String explainEnd() {
    try {
      return describe(outcomeOf(await(ResourceManager::hasEnded, TO_UNREGISTER)));
    } catch (KindlingException e) {
      return "The master of " + id + " does not answer. " + e.getMessage();
    }
  }

  public static Outcome outcomeOf(ApplicationReport report) {
    return new Outcome(report.getFinalApplicationStatus(), report.getDiagnostics().strip());
  }

  /** Puts an end that the user did not want into words. */
  public String describe(Outcome outcome) {
    String how =
        switch (outcome.status()) {
          case KILLED -> " was killed";
          case UNDEFINED -> " has a master that cannot be reached";
          default -> " has failed";
        };
    return "The application "
        + id
        + how
        + (outcome.message().isEmpty() ? "." : ". YARN says: " + outcome.message());
  }

  private ApplicationReport await(Predicate<ApplicationReport> condition, Duration patience) {
    long began = System.nanoTime();
    for (long pause = FIRST_POLL.toMillis(); ; pause += pause / 10) {
      ApplicationReport report = yarn.report(id);
      if (condition.test(report) || System.nanoTime() - began >= patience.toNanos()) {
        return report;
      }
      pause = Math.min(pause, SLOWEST_POLL.toMillis());
      try {
        Thread.sleep(pause);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new KindlingException("The wait for " + id + " was interrupted.", e);
      }
    }
  }

  /** Moves the report of a driver in cluster mode to this machine, if it left one. */
  public void fetchReport(Path target) {
    try {
      try (InputStream in = staging.files().open(staging.report())) {
        Files.createDirectories(requireNonNull(target.toAbsolutePath().getParent()));
        try (OutputStream out = Files.newOutputStream(target)) {
          in.transferTo(out);
        }
      }
      staging.files().delete(staging.report(), false);
    } catch (FileNotFoundException none) {
      LOG.warn("{} left no report: it made no context, or its driver was killed.", id);
    } catch (IOException e) {
      LOG.warn(
          "The report stays at {}, since {} cannot be written: {}",
          reportAddress(),
          target,
          e.toString());
    }
  }

  /**
   * Makes sure that it has ended and has left nothing, and lets go of this client's resources.
   *
   * @param told whether its master has been told to end it, and so is given time to
   */
  public synchronized void end(boolean told, String reason) {
    if (ended) {
      return;
    }
    boolean interrupted = Thread.interrupted();
    try {
      if (submitted
          && !ResourceManager.hasEnded(
              await(ResourceManager::hasEnded, told ? TO_UNREGISTER : Duration.ZERO))) {
        yarn.kill(id, reason);
      }
    } catch (KindlingException e) {
      LOG.warn("{} may still be running. {}", id, e.getMessage());
    } finally {
      staging.delete();
      leave();
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** Lets go of this client's resources, and lets the application run on. */
  public synchronized void leave() {
    ended = true;
    try (yarn;
        scratch) {
      staging.close();
    } catch (IOException e) {
      LOG.debug("A file system did not close cleanly", e);
    }
  }
}
