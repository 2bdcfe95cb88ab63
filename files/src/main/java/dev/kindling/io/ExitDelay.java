package dev.kindling.io;

import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/**
 * Keeps an exiting JVM alive for a while, until it is closed. The context's own exit hook cancels a
 * save's job, and this gives the save's thread the time to delete what it wrote.
 */
public final class ExitDelay implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(20);

  private final CountDownLatch closed = new CountDownLatch(1);
  private final Thread hook = new Thread(this::waitForClose, "kindling-exit-delay");

  public ExitDelay() {
    try {
      Runtime.getRuntime().addShutdownHook(hook);
    } catch (IllegalStateException exiting) {
      // The save is part of a shutdown hook, which the JVM waits for as it is.
    }
  }

  private void waitForClose() {
    try {
      boolean unused = closed.await(PATIENCE.toSeconds(), TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public void close() {
    closed.countDown();
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException exiting) {
      // The hook is running, and has just been let go.
    }
  }
}
