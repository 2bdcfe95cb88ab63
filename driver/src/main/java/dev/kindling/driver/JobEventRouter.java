package dev.kindling.driver;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.PostStop;
import akka.actor.typed.Terminated;
import akka.actor.typed.javadsl.AbstractBehavior;
import akka.actor.typed.javadsl.ActorContext;
import akka.actor.typed.javadsl.Behaviors;
import akka.actor.typed.javadsl.Receive;
import dev.kindling.protocol.Message;
import dev.kindling.protocol.Payload;
import dev.kindling.scheduler.JobEvent;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The actor that passes the events of jobs to the threads that wait for them. */
final class JobEventRouter extends AbstractBehavior<Message> {
  private enum Sweep implements Message {
    INSTANCE
  }

  private static final Duration SWEEP_EVERY = Duration.ofSeconds(30);

  private final TaskRequestHandler requests;

  private final Runnable onStop;

  /** It stops when a watched actor does, and then calls back, so that no job waits for ever. */
  static Behavior<Message> create(
      TaskRequestHandler requests, List<ActorRef<?>> watched, Runnable onStop) {
    return Behaviors.setup(
        context ->
            Behaviors.withTimers(
                timers -> {
                  watched.forEach(context::watch);
                  timers.startTimerWithFixedDelay(Sweep.INSTANCE, SWEEP_EVERY);
                  return new JobEventRouter(context, requests, onStop);
                }));
  }

  private JobEventRouter(
      ActorContext<Message> context, TaskRequestHandler requests, Runnable onStop) {
    super(context);
    this.requests = requests;
    this.onStop = onStop;
  }

  @Override
  public Receive<Message> createReceive() {
    return newReceiveBuilder()
        .onMessage(JobEvent.class, this::onEvent)
        .onMessage(
            Sweep.class,
            sweep -> {
              requests.pendingResults.sweep();
              return this;
            })
        .onSignal(Terminated.class, signal -> Behaviors.stopped())
        .onSignal(
            PostStop.class,
            signal -> {
              onStop.run();
              return this;
            })
        .build();
  }

  private Behavior<Message> onEvent(JobEvent event) {
    RunningJob job = requests.job(event.job());
    if (event instanceof JobEvent.Results results) {
      int[] tasks = new int[results.results().size()];
      @Nullable Object[] pages = new Object[tasks.length];
      for (int i = 0; i < tasks.length; i++) {
        Payload parcel = results.results().get(i).pages();
        tasks[i] = results.results().get(i).task();
        pages[i] =
            parcel.handle() == 0 && parcel.inline() == null
                ? List.of()
                : requests.pendingResults.claim(parcel, false);
        if (pages[i] == null && job != null) {
          job.failed(
              "The result of task "
                  + tasks[i]
                  + " was reported so late that it had been thrown away.",
              null);
        }
      }
      if (job != null) {
        job.results(tasks, pages);
      }
    } else if (job != null && event instanceof JobEvent.Failed failed) {
      // Left for the sweep, since a shared stage fails several jobs with one cause.
      job.failed(failed.reason(), requests.pendingResults.claim(failed.cause(), true));
    } else if (job != null) {
      job.finished();
    }
    return this;
  }
}
