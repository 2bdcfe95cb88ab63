package dev.kindling.executor;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.PostStop;
import akka.actor.typed.PreRestart;
import akka.actor.typed.SupervisorStrategy;
import akka.actor.typed.javadsl.AbstractBehavior;
import akka.actor.typed.javadsl.ActorContext;
import akka.actor.typed.javadsl.Behaviors;
import akka.actor.typed.javadsl.Receive;
import akka.actor.typed.javadsl.TimerScheduler;
import dev.kindling.protocol.AttemptId;
import dev.kindling.protocol.DriverId;
import dev.kindling.protocol.Endpoint;
import dev.kindling.protocol.Message;
import dev.kindling.protocol.StageId;
import dev.kindling.settings.Setting;
import dev.kindling.storage.BlockManager;
import dev.kindling.storage.StoreAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gives a node's threads the tasks that drivers send, and reports how they end.
 *
 * <p>Any message to or from it may be lost. It keeps nothing for resending: each {@link Poll} is
 * answered with the attempts it holds, and the driver runs again whatever is missing. If it fails,
 * supervision restarts it as a new incarnation with no tasks. Blocks belong to the node, and stay.
 */
public final class Executor extends AbstractBehavior<Executor.Command> {
  public sealed interface Command extends Message {}

  /** Asks for a {@link Status}, and shows that the driver lives. */
  public record Poll(Driver driver, long number) implements Command {}

  /** Takes one slot, in which the tasks run one after another. */
  public record Launch(Driver driver, int incarnation, Stage stage, List<Assignment> tasks)
      implements Command {}

  public record Kill(DriverId driver, List<AttemptId> attempts) implements Command {}

  /** Gives back up to that many of a driver's launches that still wait for a slot. */
  public record Recall(DriverId driver, int launches) implements Command {}

  public record DropBroadcast(DriverId driver, long id, @Nullable ActorRef<Done> replyTo)
      implements Command {}

  /** The driver has closed: its tasks and blocks can go. */
  public record Detach(DriverId driver) implements Command {}

  /** Takes no more tasks, and replies when the last has ended. */
  public record Drain(ActorRef<Done> replyTo) implements Command {}

  /** Makes the actor fail, as a fault in it would. */
  public record Fail(String reason) implements Command {}

  record BatchEnded(int incarnation, long batch, DriverId driver) implements Command {}

  record DriverDied(DriverId driver) implements Command {}

  enum Timer implements Command {
    OVERDUE,
    SWEEP
  }

  public sealed interface Event extends Message {}

  /**
   * Lists the driver's attempts that have not been reported. Its number is -1 if it was not asked
   * for or is cut short, and then it proves no attempt lost.
   *
   * @param others how many launches of other drivers are running or waiting
   * @param queued how many of this driver's wait for a slot
   */
  public record Status(Identity executor, long poll, List<AttemptId> held, int others, int queued)
      implements Event {
    public Status(Identity executor, long poll, List<AttemptId> held) {
      this(executor, poll, held, 0, 0);
    }
  }

  public record Ended(Identity executor, List<Report> reports) implements Event {}

  public record Done(String executor) implements Message {}

  public record Driver(DriverId id, Endpoint endpoint, ActorRef<Event> replyTo) {}

  /**
   * An executor as it is now. One that is draining has no slots.
   *
   * @param rack empty if it is not known
   * @param expiries how often it has freed this driver's blocks, having taken it for dead
   */
  public record Identity(
      String name, int incarnation, int slots, StoreAddress store, String rack, int expiries) {
    public Identity(String name, int incarnation, int slots, StoreAddress store) {
      this(name, incarnation, slots, store, "", 0);
    }
  }

  /** The round grows each time the stage is submitted again after a loss. */
  public record Stage(StageId id, int round, Scope scope, Map<String, String> properties) {}

  public record Assignment(AttemptId attempt, int task, int attemptNumber) {}

  public record Report(AttemptId attempt, Outcome outcome, long nanos, Traffic traffic) {}

  private static final Duration SWEEP_EVERY = Duration.ofSeconds(1);

  /** How long a cancelled task may keep its slot. */
  private static final int SWEEPS_TO_STOP = 3;

  /** How long the tasks of a silent driver may keep others waiting. Its blocks stay far longer. */
  private static final int SWEEPS_TO_YIELD = 10;

  private static final Logger LOG = LoggerFactory.getLogger(Executor.class);

  private final Node node;
  private final ActorRef<BlockManager.Command> blockManager;
  private final TimerScheduler<Command> timers;
  private final int incarnation;

  /** Tasks are batched on the guess that they are short. After this long the guess was wrong. */
  private final Duration overdueAfter;

  private final Map<Long, TaskBatch> batches = new LinkedHashMap<>();

  /** Counted in sweeps rather than time, so that a pause of this process condemns nobody. */
  private final Map<DriverId, Integer> silences;

  private final List<ActorRef<Done>> awaitingDrain = new ArrayList<>();
  private long batchesMade;

  /**
   * Returns how long a batch of short tasks is meant to take: enough to hide the messages that
   * start and end it, which cost more between processes, and too little to be unfair.
   */
  public static Duration batchTime(boolean embedded) {
    return Duration.ofMillis(embedded ? 2 : 30);
  }

  public static Behavior<Command> create(Node node, ActorRef<BlockManager.Command> blockManager) {
    Behavior<Command> behavior =
        Behaviors.setup(
            context ->
                Behaviors.withTimers(timers -> new Executor(context, timers, node, blockManager)));
    return Behaviors.supervise(behavior).onFailure(SupervisorStrategy.restart());
  }

  private Executor(
      ActorContext<Command> context,
      TimerScheduler<Command> timers,
      Node node,
      ActorRef<BlockManager.Command> blockManager) {
    super(context);
    this.node = node;
    this.blockManager = blockManager;
    this.timers = timers;
    this.silences = node.silences;
    this.incarnation = node.nextIncarnation();
    this.overdueAfter = batchTime(node.network().endpoint().equals(Endpoint.NONE)).multipliedBy(10);
    timers.startTimerWithFixedDelay(Timer.SWEEP, SWEEP_EVERY);
  }

  @Override
  public Receive<Command> createReceive() {
    return newReceiveBuilder()
        .onMessage(Launch.class, this::onLaunch)
        .onMessage(BatchEnded.class, this::onBatchEnded)
        .onMessage(Poll.class, poll -> status(poll.driver(), poll.number()))
        .onMessage(Kill.class, this::onKill)
        .onMessage(Recall.class, this::onRecall)
        .onMessage(DriverDied.class, this::onDriverDied)
        .onMessage(DropBroadcast.class, this::onDropBroadcast)
        .onMessage(Detach.class, detach -> detach(detach.driver()))
        .onMessage(Drain.class, this::onDrain)
        .onMessage(
            Fail.class,
            fail -> {
              throw new IllegalStateException(fail.reason());
            })
        .onMessageEquals(Timer.OVERDUE, this::onOverdue)
        .onMessageEquals(Timer.SWEEP, this::onSweep)
        .onSignal(PreRestart.class, signal -> cancelAll())
        .onSignal(PostStop.class, signal -> cancelAll())
        .build();
  }

  private Behavior<Command> onLaunch(Launch launch) {
    if (launch.incarnation() != incarnation) {
      return status(launch.driver(), -1);
    }
    silences.put(launch.driver().id(), 0);
    AttemptId first = launch.tasks().get(0).attempt();
    for (TaskBatch held : batches.values()) {
      if (held.beginsWith(first) && held.driver().id().equals(launch.driver().id())) {
        return this;
      }
    }
    long id = ++batchesMade;
    TaskBatch batch = new TaskBatch(node, launch);
    if (node.draining) {
      batch.giveBack();
      report(batch);
      return this;
    }
    batches.put(id, batch);
    ActorRef<Command> self = getContext().getSelf();
    node.execute(
        () -> {
          try {
            try {
              batch.run();
            } finally {
              self.tell(new BatchEnded(incarnation, id, launch.driver().id()));
            }
          } catch (OutOfMemoryError e) {
            node.noteLostReport();
          }
        });
    if (batch.hasSeveral() && !timers.isTimerActive(Timer.OVERDUE)) {
      timers.startSingleTimer(Timer.OVERDUE, overdueAfter);
    }
    return this;
  }

  private Behavior<Command> onBatchEnded(BatchEnded ended) {
    TaskBatch batch = ended.incarnation() == incarnation ? batches.remove(ended.batch()) : null;
    if (batch != null) {
      report(batch);
    }
    if (!silences.containsKey(ended.driver())) {
      // The task may have stored more since its driver's blocks were freed.
      free(ended.driver());
    }
    return answerDrain();
  }

  private Behavior<Command> onOverdue() {
    for (TaskBatch batch : batches.values()) {
      if (!batch.hasSeveral()) {
        continue;
      }
      if (batch.isOlderThan(overdueAfter)) {
        batch.giveBack();
        report(batch);
      } else {
        timers.startSingleTimer(Timer.OVERDUE, overdueAfter);
      }
    }
    return this;
  }

  private void report(TaskBatch batch) {
    for (List<Report> reports : MessageSizes.ofReports(batch.takeReports())) {
      batch.driver().replyTo().tell(new Ended(identity(batch.driver().id()), reports));
    }
  }

  private Behavior<Command> status(Driver driver, long poll) {
    silences.put(driver.id(), 0);
    List<AttemptId> held =
        batchesOf(driver.id())
            .flatMap(batch -> batch.unreported().stream())
            .limit(2L * MessageSizes.MOST_ATTEMPTS)
            .toList();
    boolean whole = held.size() < 2 * MessageSizes.MOST_ATTEMPTS;
    int others = batches.size() - (int) batchesOf(driver.id()).count();
    int waiting = (int) batchesOf(driver.id()).filter(TaskBatch::isQueued).count();
    int queued = Math.min(waiting, Math.max(0, batches.size() - node.slots()));
    driver
        .replyTo()
        .tell(new Status(identity(driver.id()), whole ? poll : -1, held, others, queued));
    return this;
  }

  private Behavior<Command> onKill(Kill kill) {
    Set<AttemptId> unwanted = new HashSet<>(kill.attempts());
    batchesOf(kill.driver()).forEach(batch -> batch.cancel(unwanted));
    return release(
        batchesOf(kill.driver()).filter(batch -> batch.isCancelled() && batch.withdraw()).toList());
  }

  private Behavior<Command> onRecall(Recall recall) {
    List<TaskBatch> own = batchesOf(recall.driver()).toList();
    List<TaskBatch> withdrawn = new ArrayList<>();
    // From the back, since the first in line will start soonest.
    for (int i = own.size() - 1; i >= 0 && withdrawn.size() < recall.launches(); i--) {
      if (own.get(i).withdraw()) {
        withdrawn.add(own.get(i));
      }
    }
    return release(withdrawn);
  }

  /** Reports batches that no longer hold or want a slot. */
  private Behavior<Command> release(List<TaskBatch> released) {
    batches.values().removeAll(released);
    released.forEach(this::report);
    return answerDrain();
  }

  private Behavior<Command> onDropBroadcast(DropBroadcast drop) {
    DriverSession session = node.network().openSession(drop.driver());
    if (session != null) {
      session.dropBroadcast(drop.id());
    }
    if (drop.replyTo() != null) {
      drop.replyTo().tell(new Done(node.name()));
    }
    return this;
  }

  private Behavior<Command> onDrain(Drain drain) {
    node.draining = true;
    awaitingDrain.add(drain.replyTo());
    return answerDrain();
  }

  private Behavior<Command> answerDrain() {
    if (batches.isEmpty()) {
      awaitingDrain.forEach(waiter -> waiter.tell(new Done(node.name())));
      awaitingDrain.clear();
    }
    return this;
  }

  private Behavior<Command> onSweep() {
    Duration timeout = node.network().driverTimeout();
    if (timeout != null) {
      for (DriverId driver : List.copyOf(silences.keySet())) {
        sweep(driver, timeout);
      }
    }
    List<TaskBatch> runaways = new ArrayList<>(0);
    for (TaskBatch batch : batches.values()) {
      if (batch.sweep() > SWEEPS_TO_STOP && batch.writeOff()) {
        LOG.warn(
            "A task ignores its cancellation, and its slot goes to a new thread. Long loops should"
                + " ask TaskContext.isInterrupted. It is {}",
            batch);
        runaways.add(batch);
      }
    }
    return release(runaways);
  }

  private void sweep(DriverId driver, Duration timeout) {
    int silence = silences.merge(driver, 1, Integer::sum);
    if (silence > timeout.dividedBy(SWEEP_EVERY)) {
      expire(
          driver,
          "has been silent for " + timeout.toSeconds() + " s (" + Setting.DRIVER_TIMEOUT + ")");
      return;
    }
    // Seldom after the first, since a frozen process lets connections pile up.
    if (silence > 1 && (silence <= 5 || silence % 5 == 0)) {
      ActorRef<Command> self = getContext().getSelf();
      node.network().probe(driver, () -> self.tell(new DriverDied(driver)));
    }
    if (silence > SWEEPS_TO_YIELD && batches.size() > node.slots()) {
      batchesOf(driver).forEach(TaskBatch::cancelAll);
    }
    DriverSession session = node.network().openSession(driver);
    if (session != null && batchesOf(driver).findAny().isEmpty()) {
      session.idle();
    }
  }

  private Behavior<Command> onDriverDied(DriverDied died) {
    if (silences.getOrDefault(died.driver(), 0) > 1) {
      expire(died.driver(), "has died");
    }
    return this;
  }

  private void expire(DriverId driver, String reason) {
    if (node.network().openSession(driver) != null) {
      LOG.warn("The driver {} {}. Its tasks and blocks are freed.", driver, reason);
      node.noteExpiry(driver);
    }
    detach(driver);
  }

  private Behavior<Command> detach(DriverId driver) {
    batchesOf(driver).forEach(TaskBatch::cancelAll);
    silences.remove(driver);
    free(driver);
    return this;
  }

  private void free(DriverId driver) {
    blockManager.tell(new BlockManager.FreeDriver(driver));
    node.janitor().execute(() -> node.network().forget(driver));
  }

  /** No later incarnation would notice a task that does not stop, so none keeps its slot. */
  private Behavior<Command> cancelAll() {
    for (TaskBatch batch : batches.values()) {
      batch.cancelAll();
      batch.withdraw();
    }
    batches.values().forEach(TaskBatch::writeOff);
    return this;
  }

  private Stream<TaskBatch> batchesOf(DriverId driver) {
    return batches.values().stream().filter(batch -> batch.driver().id().equals(driver));
  }

  private Identity identity(DriverId driver) {
    return new Identity(
        node.name(),
        incarnation,
        node.draining ? 0 : node.slots(),
        node.address(),
        node.network().rack(),
        node.expiries(driver));
  }
}
