package dev.kindling.cli;

import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.locks.LockSupport;

/**
 * Makes Ctrl-C and SIGTERM tidy. Each context's own exit hook cancels its jobs; this one keeps the
 * JVM alive while the command's thread unwinds from its action, which is when a save deletes its
 * unfinished output.
 */
final class Interruption {
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  private Interruption() {}

  static void protect(Thread command) {
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> {
                  long deadline = System.nanoTime() + PATIENCE.toNanos();
                  while (isInAction(command) && deadline - System.nanoTime() > 0) {
                    LockSupport.parkNanos(Duration.ofMillis(10).toNanos());
                  }
                  StatusLine.TERMINAL.allow(false);
                },
                "kindling-interruption"));
  }

  /** Returns whether the JVM has begun to exit. */
  static boolean hasHappened() {
    try {
      Runtime.getRuntime().removeShutdownHook(Thread.currentThread());
      return false;
    } catch (IllegalStateException exiting) {
      return true;
    }
  }

  /** Actions are methods of the classes in the root package. */
  private static boolean isInAction(Thread thread) {
    return Arrays.stream(thread.getStackTrace())
        .anyMatch(frame -> frame.getClassName().matches("dev\\.kindling\\.\\w+"));
  }
}
