package dev.kindling.cluster.membership;

import dev.kindling.cluster.tls.ClusterSecurity;
import dev.kindling.cluster.tls.Probes;
import dev.kindling.core.KindlingException;
import dev.kindling.protocol.Endpoint;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** The nodes that a process was told to look for. Their names are looked up again and again. */
public final class Seeds implements AutoCloseable {
  private static final Duration LOOK_EVERY = Duration.ofSeconds(5);
  private static final int TRIES_BEFORE_WARNING = 3;

  private final List<Endpoint> names;
  private final ClusterSecurity security;
  private final CountDownLatch closed = new CountDownLatch(1);
  private volatile List<Endpoint> addresses = List.of();
  private volatile String unknown = "";
  private volatile String explanation = "";
  private int repeats;

  /** A name that is unknown is no error, since it may come to exist with the node that has it. */
  public Seeds(List<Endpoint> names, ClusterSecurity security) {
    this.names = names;
    this.security = security;
    lookUp();
  }

  private void lookUp() {
    List<Endpoint> found = new ArrayList<>();
    StringBuilder problems = new StringBuilder();
    for (Endpoint name : names) {
      try {
        found.addAll(security.resolve(List.of(name)));
      } catch (KindlingException e) {
        if (!(e.getCause() instanceof UnknownHostException)) {
          throw e;
        }
        problems.append(e.getMessage()).append(' ');
      }
    }
    addresses = found.stream().distinct().toList();
    unknown = problems.toString();
  }

  public List<Endpoint> addresses() {
    return addresses;
  }

  /** Returns why none answered when they were last tried, in sentences that end in a space. */
  public String explanation() {
    return explanation;
  }

  /** Tries the seeds other than the process itself, which blocks. */
  public void explain(Endpoint self) {
    String before = explanation;
    explanation =
        unknown
            + Probes.explain(
                addresses.stream().filter(seed -> !seed.equals(self)).toList(), security);
    repeats = explanation.equals(before) ? repeats + 1 : 1;
  }

  /**
   * Returns the explanation once it has held for a few tries, and then no more until it changes.
   * Nodes that start together are slow to answer each other, which is worth no warning.
   */
  public Optional<String> newWarning() {
    return repeats == TRIES_BEFORE_WARNING && !explanation.isEmpty()
        ? Optional.of(explanation)
        : Optional.empty();
  }

  /** Looks the names up and then runs a step, every few seconds until this is closed. */
  public void watch(Runnable step) {
    try {
      while (!closed.await(LOOK_EVERY.toMillis(), TimeUnit.MILLISECONDS)) {
        try {
          lookUp();
          step.run();
        } catch (KindlingException e) {
          explanation = e.getMessage() + " ";
        } catch (OutOfMemoryError full) {
          // A task has filled the heap. The next round tries again.
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public void close() {
    closed.countDown();
  }
}
