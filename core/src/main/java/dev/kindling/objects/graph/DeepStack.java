package dev.kindling.objects.graph;

import static java.util.Objects.requireNonNull;

import dev.kindling.util.Failures;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import org.jspecify.annotations.Nullable;

/**
 * Goes on with a recursion on a thread with a large stack, for graphs such as long linked lists.
 */
final class DeepStack {
  /** The depth at which a recursion moves. */
  static final int DEPTH = 200;

  /** Only what is used is ever committed. */
  private static final long BYTES = 1L << 30;

  private DeepStack() {}

  static <T extends @Nullable Object> T call(Callable<T> rest) {
    FutureTask<T> task = new FutureTask<>(rest);
    Thread thread = new Thread(null, task, "kindling-deep-graph", BYTES);
    thread.setDaemon(true);
    thread.start();
    boolean interrupted = false;
    try {
      while (true) {
        try {
          return task.get();
        } catch (InterruptedException e) {
          // The other thread is using the caller's state, so it has to end first.
          interrupted = true;
        } catch (ExecutionException e) {
          throw Failures.sneak(requireNonNull(e.getCause()));
        }
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
