package dev.kindling;

import dev.kindling.driver.BackgroundAction;
import dev.kindling.driver.Driver;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The result of an action that runs in the background. Cancelling it stops the action's tasks. */
public final class FutureAction<T extends @Nullable Object> extends CompletableFuture<T> {
  private final BackgroundAction<T> background = new BackgroundAction<>(this);

  FutureAction(Driver driver, Callable<T> action) {
    driver.inBackground(background, action);
  }

  /** Returns the ids of the jobs that the action has started so far. */
  public List<Integer> jobIds() {
    return background.jobs();
  }
}
