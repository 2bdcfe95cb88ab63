package dev.kindling.driver;

import akka.actor.typed.Behavior;
import akka.actor.typed.PostStop;
import akka.actor.typed.javadsl.Behaviors;
import akka.actor.typed.javadsl.TimerScheduler;
import dev.kindling.executor.Node;
import dev.kindling.protocol.Message;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Notices that an actor system of the engine's own has stopped working. When a task fills the heap,
 * the error may strike any thread, Akka's too, and nothing within that system can be relied on to
 * say so. A plain thread calls {@link #step} four times a second. Silence is counted in those
 * steps, so a pause of the process condemns nothing.
 */
public final class ActorWatchdog {
  public static final Duration STEP = Duration.ofMillis(250);
  private static final int STEPS_AFTER_ERROR = 20;
  private static final int STEPS_OTHERWISE = 240;

  private enum Beat implements Message {
    INSTANCE
  }

  private final Actors actors;
  private final Node node;
  private final int exhaustionsBefore;
  private final int lostReportsBefore;
  private final AtomicInteger silentSteps = new AtomicInteger();

  public ActorWatchdog(Actors actors, Node node) {
    this.actors = actors;
    this.node = node;
    this.exhaustionsBefore = node.heapExhaustions();
    this.lostReportsBefore = node.lostReports();
    actors.spawn(Behaviors.withTimers(this::beating), "heartbeat");
  }

  private Behavior<Beat> beating(TimerScheduler<Beat> timers) {
    timers.startTimerWithFixedDelay(Beat.INSTANCE, STEP);
    return Behaviors.receive(Beat.class)
        .onAnyMessage(
            beat -> {
              silentSteps.set(0);
              return Behaviors.same();
            })
        .onSignal(
            PostStop.class,
            signal -> {
              actors.markBroken();
              return Behaviors.same();
            })
        .build();
  }

  /** Counts a step. It allocates nothing. */
  public void step() {
    if (silentSteps.incrementAndGet() > (isSuspect() ? STEPS_AFTER_ERROR : STEPS_OTHERWISE)) {
      actors.markBroken();
    }
  }

  public boolean isBroken() {
    return actors.isBroken() || node.lostReports() != lostReportsBefore;
  }

  /**
   * Returns whether the heap has been full in this system's life, which may have harmed it unseen.
   */
  public boolean isSuspect() {
    return node.heapExhaustions() != exhaustionsBefore;
  }
}
