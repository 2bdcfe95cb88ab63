package dev.kindling;

import akka.actor.NoSerializationVerificationNeeded;
import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.PostStop;
import akka.actor.typed.javadsl.Behaviors;
import dev.kindling.function.Function;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Lets a host's actors run jobs without blocking: send a {@link Submit}, and get a {@link Result}.
 *
 * <p>The messages carry functions and plain objects, so they stay within one JVM.
 */
public final class JobRunner {
  /** What the runner accepts. */
  public sealed interface Command extends NoSerializationVerificationNeeded {}

  /**
   * Runs a function that calls actions. It gets a thread of its own, so it must not touch an
   * actor's state.
   *
   * @param id comes back in the result, and names the job for {@link Cancel}
   */
  public record Submit<R extends @Nullable Object>(
      String id, Function<KindlingContext, R> job, ActorRef<Result<R>> replyTo)
      implements Command {}

  /** Cancels the running jobs that have this id. Each then ends with {@link Failed}. */
  public record Cancel(String id) implements Command {}

  /** How a job ended. Each {@link Submit} gets exactly one. */
  public sealed interface Result<R extends @Nullable Object>
      extends NoSerializationVerificationNeeded {
    /** Returns the id that the job was submitted with. */
    String id();
  }

  /** The function returned this value. */
  public record Succeeded<R extends @Nullable Object>(String id, R value) implements Result<R> {}

  /** The function threw, or the job was cancelled. */
  public record Failed<R extends @Nullable Object>(String id, Throwable cause)
      implements Result<R> {}

  private JobRunner() {}

  /**
   * Returns the behavior to spawn. Stopping the actor cancels its jobs, and leaves the context
   * open.
   */
  public static Behavior<Command> create(KindlingContext context) {
    return Behaviors.setup(
        actor -> {
          Map<FutureAction<?>, String> running = new ConcurrentHashMap<>();
          return Behaviors.receive(Command.class)
              .onMessage(
                  Command.class,
                  command -> {
                    if (command instanceof Submit<?> submit) {
                      start(context, submit, running);
                    } else {
                      cancel(running, ((Cancel) command).id()::equals);
                    }
                    return Behaviors.same();
                  })
              .onSignal(
                  PostStop.class,
                  signal -> {
                    cancel(running, id -> true);
                    return Behaviors.same();
                  })
              .build();
        });
  }

  private static <R> void start(
      KindlingContext context, Submit<R> submit, Map<FutureAction<?>, String> running) {
    try {
      FutureAction<R> future =
          new FutureAction<>(context.driver(), () -> submit.job().call(context));
      running.put(future, submit.id());
      var unused =
          future.whenComplete(
              (value, failure) -> {
                running.remove(future);
                submit
                    .replyTo()
                    .tell(
                        failure == null
                            ? new Succeeded<>(submit.id(), value)
                            : new Failed<>(submit.id(), failure));
              });
    } catch (IllegalStateException closed) {
      submit.replyTo().tell(new Failed<>(submit.id(), closed));
    }
  }

  private static void cancel(Map<FutureAction<?>, String> running, Predicate<String> ids) {
    running.forEach(
        (future, id) -> {
          if (ids.test(id)) {
            future.cancel(true);
          }
        });
  }
}
