package dev.kindling.io;

import java.io.Closeable;
import java.io.IOException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Deletes what a failed save has left, however it failed. */
public final class Cleanup {
  private static final Logger LOG = LoggerFactory.getLogger(Cleanup.class);
  private static final int ATTEMPTS = 3;

  private Cleanup() {}

  /**
   * Runs a deletion, and only logs its failure. Hadoop's clients do nothing on an interrupted
   * thread, and are closed and replaced while the JVM exits, so it puts interrupts aside and tries
   * again.
   */
  public static void run(String what, Closeable deletion) {
    boolean interrupted = false;
    for (int attempt = 1; attempt <= ATTEMPTS; attempt++) {
      interrupted |= Thread.interrupted();
      try {
        deletion.close();
        break;
      } catch (IOException | RuntimeException e) {
        if (attempt == ATTEMPTS) {
          LOG.warn("Cannot delete {}: {}", what, e.toString());
        }
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
