package dev.kindling.util;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;

/**
 * Keeps a library's event loop going through a full heap. The JDK's HTTP server needs that: once an
 * OutOfMemoryError has ended its thread, it answers nobody, and keeps its port even when stopped.
 */
public final class ResumingThreads {
  private static final long PAUSE_NANOS = 50_000_000;

  private static final ThreadGroup GROUP =
      new ThreadGroup("kindling-resuming") {
        /** The thread itself calls this as it ends, so it can still run its loop again. */
        @Override
        @SuppressWarnings("DoNotCall")
        public void uncaughtException(Thread thread, Throwable failure) {
          Throwable last = failure;
          while (last instanceof OutOfMemoryError) {
            try {
              LockSupport.parkNanos(PAUSE_NANOS);
              thread.run();
              return;
            } catch (RuntimeException | Error again) {
              last = again;
            }
          }
          super.uncaughtException(thread, last);
        }
      };

  static {
    // A class cannot be loaded once the heap is full.
    LockSupport.parkNanos(0);
  }

  private ResumingThreads() {}

  /** Runs code whose new threads are then daemons, and begin again after an OutOfMemoryError. */
  public static void startedBy(Runnable start) {
    CompletableFuture.runAsync(
            start,
            work -> {
              Thread starter = new Thread(GROUP, work, "kindling-starter", 0, false);
              starter.setDaemon(true);
              starter.start();
            })
        .join();
  }
}
