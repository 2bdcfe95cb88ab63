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
import dev.kindling.protocol.Parcel;
import dev.kindling.scheduler.JobEvent;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Passes the events of jobs from the actors' world to the threads that wait for them. */
final class Inbox extends AbstractBehavior<Message> {
  private enum Sweep implements Message {
    INSTANCE
  }

  private static final Duration SWEEP_EVERY = Duration.ofSeconds(30);

  private final Desk desk;

  /** If a watched actor or this one stops, the driver's jobs fail rather than wait for ever. */
  static Behavior<Message> create(Desk desk, List<ActorRef<?>> watched) {
    return Behaviors.setup(
        context ->
            Behaviors.withTimers(
                timers -> {
                  watched.forEach(context::watch);
                  timers.startTimerWithFixedDelay(Sweep.INSTANCE, SWEEP_EVERY);
                  return new Inbox(context, desk);
                }));
  }

  private Inbox(ActorContext<Message> context, Desk desk) {
    super(context);
    this.desk = desk;
  }

  @Override
  public Receive<Message> createReceive() {
    return newReceiveBuilder()
        .onMessage(JobEvent.class, this::onEvent)
        .onMessage(
            Sweep.class,
            sweep -> {
              desk.shelf.sweep();
              return this;
            })
        .onSignal(Terminated.class, signal -> Behaviors.stopped())
        .onSignal(
            PostStop.class,
            signal -> {
              desk.shut("The context cannot run jobs any more, because its actors have stopped.");
              return this;
            })
        .build();
  }

  private Behavior<Message> onEvent(JobEvent event) {
    RunningJob job = desk.job(event.job());
    if (event instanceof JobEvent.Results results) {
      int[] tasks = new int[results.results().size()];
      @Nullable Object[] pages = new Object[tasks.length];
      for (int i = 0; i < tasks.length; i++) {
        Parcel parcel = results.results().get(i).pages();
        tasks[i] = results.results().get(i).task();
        pages[i] =
            parcel.handle() == 0 && parcel.inline() == null
                ? List.of()
                : desk.shelf.claim(parcel, false);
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
      job.failed(failed.reason(), desk.shelf.claim(failed.cause(), true));
    } else if (job != null) {
      job.finished();
    }
    return this;
  }
}
