package dev.kindling.yarn.client;

import dev.kindling.cluster.tls.ClusterSecurity;
import dev.kindling.core.KindlingException;
import dev.kindling.driver.ProgramExit;
import dev.kindling.protocol.Endpoint;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import dev.kindling.util.Failures;
import dev.kindling.yarn.container.Link;
import dev.kindling.yarn.container.Messages;
import dev.kindling.yarn.container.Outcome;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.hadoop.yarn.api.records.ApplicationReport;
import org.apache.hadoop.yarn.api.records.FinalApplicationStatus;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * An application whose driver is this JVM. It holds a link to the master, whose end tells that the
 * client has died.
 *
 * <p>A program often closes its context on its way to failing. So under a command that reports
 * {@link ProgramExit}, a closed context's nodes go at once, but the application's final status
 * waits for the program's.
 */
final class ClientMode implements MasterAccess {
  private static final Logger LOG = LoggerFactory.getLogger(ClientMode.class);
  private static final Duration TO_CLOSE = Duration.ofSeconds(20);

  /** The JVM's one application that waits so. Any more would use up the queue's masters. */
  private static final AtomicReference<@Nullable ClientMode> WAITING = new AtomicReference<>();

  private final Application application;
  private final ExitHook hook;
  private final CompletableFuture<Outcome> closed = new CompletableFuture<>();
  private final Path key;
  private final ClusterSecurity security;
  private final Endpoint master;
  private volatile @Nullable Link lifeline;

  ClientMode(Settings settings, HadoopSite site) {
    ClientMode earlier = WAITING.getAndSet(null);
    if (earlier != null) {
      earlier.end(earlier.closed.join());
    }
    application = new Application(settings, site);
    hook = new ExitHook(this::onExit);
    try {
      key = application.submit(Map.of(), null);
      security =
          new ClusterSecurity(settings.with(Map.of(Setting.TLS_FOLDER.key(), key.toString())));
      ApplicationReport report = application.awaitStart();
      if (ResourceManager.hasEnded(report)) {
        throw new KindlingException(application.describe(Application.outcomeOf(report)));
      }
      master = new Endpoint(report.getHost(), report.getRpcPort());
      lifeline = greet();
    } catch (RuntimeException e) {
      end(Outcome.failed(Failures.describe(e)));
      throw e;
    }
  }

  private Link greet() {
    try {
      Link link = connect();
      link.send(new Messages.ClientHello());
      return link;
    } catch (IOException e) {
      throw new KindlingException(
          "The application master at "
              + master
              + " cannot be reached ("
              + e
              + "). In client mode, this machine and the cluster's must reach each other's ports."
              + " Try --deploy-mode cluster.",
          e);
    }
  }

  @Override
  public Path key() {
    return key;
  }

  @Override
  public Link connect() throws IOException {
    return Link.connect(master, security);
  }

  @Override
  public String explainLoss() {
    return application.explainEnd();
  }

  @Override
  public void contextClosed(Outcome outcome) {
    closed.complete(outcome);
    if (!ProgramExit.isExpected()) {
      end(orInterrupted(outcome));
      return;
    }
    ClientMode earlier = WAITING.getAndSet(this);
    if (earlier != null) {
      earlier.end(earlier.closed.join());
    }
  }

  private void onExit() {
    // An open context closes in a hook of its own, and should cancel its jobs while it has nodes.
    Outcome ofContext =
        closed
            .completeOnTimeout(
                Outcome.failed("The program ended while its context was busy."),
                lifeline == null ? 0 : TO_CLOSE.toMillis(),
                TimeUnit.MILLISECONDS)
            .join();
    end(
        orInterrupted(
            ProgramExit.reported()
                .map(exit -> Outcome.exited(exit.status(), exit.message()))
                .orElse(ofContext)));
  }

  private static Outcome orInterrupted(Outcome outcome) {
    return ExitHook.isSignalled()
        ? new Outcome(FinalApplicationStatus.KILLED, "Its client was interrupted.")
        : outcome;
  }

  private synchronized void end(Outcome outcome) {
    Link link = lifeline;
    lifeline = null;
    boolean told = false;
    try (link;
        hook) {
      try {
        if (link != null) {
          link.send(outcome);
          told = true;
        }
      } catch (IOException e) {
        LOG.debug("The application master has gone already", e);
      }
      application.end(told, outcome.message());
    }
  }
}
