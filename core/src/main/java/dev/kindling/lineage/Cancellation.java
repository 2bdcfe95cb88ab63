package dev.kindling.lineage;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;

/** Tells a task's loops to stop. Any thread may use it. */
public final class Cancellation {
  private final List<Runnable> hooks = new ArrayList<>(0);
  private volatile boolean cancelled;

  public boolean isCancelled() {
    return cancelled;
  }

  /** Throws if the task was cancelled. It is cheap enough to call for each record. */
  public void check() {
    if (cancelled) {
      throw new CancellationException("The task was cancelled");
    }
  }

  /** Runs a hook on cancellation, to wake a task that an interrupt would not. It must not block. */
  public synchronized void onCancel(Runnable hook) {
    if (cancelled) {
      hook.run();
    } else {
      hooks.add(hook);
    }
  }

  /** Forgets a hook. Once this returns, the hook is not running and never will. */
  public synchronized void remove(Runnable hook) {
    hooks.remove(hook);
  }

  public synchronized void cancel() {
    if (!cancelled) {
      cancelled = true;
      hooks.forEach(Runnable::run);
    }
  }
}
