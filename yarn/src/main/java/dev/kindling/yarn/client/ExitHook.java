package dev.kindling.yarn.client;

import dev.kindling.core.KindlingException;

/** Work that is done if the JVM exits before this is closed. */
final class ExitHook implements AutoCloseable {
  private final Thread thread;

  ExitHook(Runnable work) {
    thread = new Thread(work, "kindling-yarn-exit");
    try {
      Runtime.getRuntime().addShutdownHook(thread);
    } catch (IllegalStateException exiting) {
      throw new KindlingException("No application is submitted while the JVM exits.", exiting);
    }
  }

  /** Returns whether a signal is ending the JVM. Its handler's thread waits for the hooks. */
  static boolean isSignalled() {
    return Thread.getAllStackTraces().keySet().stream()
        .anyMatch(thread -> thread.getName().matches("SIG(INT|TERM|HUP) handler"));
  }

  @Override
  public void close() {
    try {
      Runtime.getRuntime().removeShutdownHook(thread);
    } catch (IllegalStateException exiting) {
      // The work is being done.
    }
  }
}
