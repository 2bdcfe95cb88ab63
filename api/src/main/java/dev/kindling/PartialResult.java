package dev.kindling;

import static java.util.Objects.requireNonNull;

import dev.kindling.core.KindlingException;
import dev.kindling.driver.ApiCall;
import dev.kindling.lineage.RddVertex;
import dev.kindling.objects.serial.EarlyCopies;
import dev.kindling.operator.Actions;
import dev.kindling.operator.Estimate;
import dev.kindling.util.Failures;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * What an action with a time-out knew when it returned, and what it knows once its job has ended.
 * The job goes on in the background until then.
 */
public final class PartialResult<R> {
  private final R initial;
  private final boolean initialIsFinal;
  private final CompletableFuture<R> exact;

  private PartialResult(R initial, boolean initialIsFinal, CompletableFuture<R> exact) {
    this.initial = initial;
    this.initialIsFinal = initialIsFinal;
    this.exact = exact;
  }

  /** Starts the job, and waits for its end or for that many milliseconds. */
  static <R> PartialResult<R> of(
      ApiCall call, RddVertex<?> vertex, Estimate<?, R> estimate, long timeout) {
    EarlyCopies closures = Actions.copyClosures(call, vertex, List.of());
    FutureAction<R> job =
        new FutureAction<>(call.driver(), () -> closures.during(() -> estimate.run(call, vertex)));
    try {
      return new PartialResult<>(job.get(timeout, TimeUnit.MILLISECONDS), true, job);
    } catch (TimeoutException e) {
      return new PartialResult<>(estimate.current(), false, job);
    } catch (ExecutionException e) {
      throw Failures.sneak(requireNonNull(e.getCause()));
    } catch (InterruptedException e) {
      job.cancel(true);
      Thread.currentThread().interrupt();
      throw new KindlingException(
          "The job of " + call.site() + " was cancelled, because its thread was interrupted.", e);
    }
  }

  /** Returns the estimate from the partitions that were done in time. */
  public R initialValue() {
    return initial;
  }

  /** Returns whether the job ended in time, so that the initial value is exact. */
  public boolean isInitialValueFinal() {
    return initialIsFinal;
  }

  /**
   * Waits for the job's end, and returns the exact value.
   *
   * @throws KindlingException if the job fails or is cancelled
   */
  public R getFinalValue() {
    try {
      return exact.get();
    } catch (ExecutionException e) {
      throw Failures.sneak(requireNonNull(e.getCause()));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new KindlingException("The wait for the final value was interrupted.", e);
    }
  }

  /** Calls the handler with the exact value, at once if it is known, and returns this. */
  public PartialResult<R> onComplete(Consumer<? super R> handler) {
    var unused = exact.thenAccept(handler);
    return this;
  }

  /** Calls the handler if the job fails or is cancelled, at once if it has. */
  public void onFail(Consumer<? super Exception> handler) {
    var unused =
        exact.whenComplete(
            (value, thrown) -> {
              Throwable failure =
                  thrown instanceof CompletionException ? thrown.getCause() : thrown;
              if (failure != null) {
                handler.accept(
                    failure instanceof Exception e
                        ? e
                        : new KindlingException(failure.toString(), failure));
              }
            });
  }

  /** Returns a result whose initial and final values are those of this one, converted. */
  public <T> PartialResult<T> map(Function<? super R, ? extends T> function) {
    return new PartialResult<>(function.apply(initial), initialIsFinal, exact.thenApply(function));
  }

  @Override
  public String toString() {
    return exact.isDone() && !exact.isCompletedExceptionally()
        ? "(final: " + exact.join() + ")"
        : "(partial: " + initial + ")";
  }
}
