package dev.kindling.driver;

import dev.kindling.core.KindlingException;
import dev.kindling.lineage.Cancellation;
import dev.kindling.protocol.JobId;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/** An action that runs on a thread of its own, and the future of its result. */
public final class BackgroundAction<T extends @Nullable Object> {
  private final CompletableFuture<T> result;
  private final List<Integer> jobs = new CopyOnWriteArrayList<>();
  private final Cancellation cancellation = new Cancellation();
  private volatile @Nullable String cancelled;

  /** Cancelling the future cancels the action. */
  public BackgroundAction(CompletableFuture<T> result) {
    this.result = result;
    var unused =
        result.whenComplete(
            (value, failure) -> {
              if (result.isCancelled()) {
                cancellation.cancel();
              }
            });
  }

  /** Returns the ids of the jobs it has started so far. */
  public List<Integer> jobs() {
    return List.copyOf(jobs);
  }

  /** Refuses the job if the action is cancelled: user code may have swallowed the interrupt. */
  void started(JobId job) {
    cancellation.check();
    jobs.add((int) job.value());
  }

  void cancel(String reason) {
    cancelled = reason;
    cancellation.cancel();
  }

  /** Runs the action, and then {@code ended}, before anyone learns the result. */
  void run(Callable<T> action, Runnable ended) {
    Runnable interrupt = Thread.currentThread()::interrupt;
    T value = null;
    Throwable failure = null;
    try {
      cancellation.onCancel(interrupt);
      cancellation.check();
      value = action.call();
    } catch (Throwable e) {
      failure = cancelled == null ? e : new KindlingException(cancelled);
    } finally {
      cancellation.remove(interrupt);
      boolean unused = Thread.interrupted();
      ended.run();
    }
    if (failure == null) {
      result.complete(value);
    } else {
      result.completeExceptionally(failure);
    }
  }
}
