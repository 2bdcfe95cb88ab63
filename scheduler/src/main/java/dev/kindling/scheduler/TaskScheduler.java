package dev.kindling.scheduler;

import static java.util.Objects.requireNonNull;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.AbstractBehavior;
import akka.actor.typed.javadsl.ActorContext;
import akka.actor.typed.javadsl.Behaviors;
import akka.actor.typed.javadsl.Receive;
import dev.kindling.executor.Executor;
import dev.kindling.protocol.DriverId;
import dev.kindling.protocol.Endpoint;
import dev.kindling.protocol.JobId;
import dev.kindling.protocol.Message;
import dev.kindling.protocol.Payload;
import dev.kindling.protocol.StageId;
import dev.kindling.settings.Setting;
import dev.kindling.storage.BlockManager;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gives tasks to executors, and watches over both. {@link Dispatcher} decides. */
public final class TaskScheduler extends AbstractBehavior<TaskScheduler.Command> {
  public sealed interface Command extends Message {}

  /** Names the actor to report to. It is the first message. */
  public record Connect(ActorRef<DAGScheduler.Command> stages) implements Command {}

  /** There is an executor, or it has moved. It gets work once it answers a poll. */
  public record Found(
      String name, ActorRef<Executor.Command> executor, ActorRef<BlockManager.Command> blockManager)
      implements Command {}

  /** An executor will not come back. */
  public record Gone(String name) implements Command {}

  /** What the {@link DAGScheduler} asks for. */
  public sealed interface Order extends Command {}

  /** Runs some of a stage's {@code size} tasks, beside any of its others that are running. */
  public record Run(
      JobId job, Executor.Stage stage, int size, int[] tasks, List<Preference> preferences)
      implements Order {}

  /** Forgets a stage, and kills its tasks. */
  public record Close(StageId stage) implements Order {}

  /** Frees slots that were kept for the stages after those that ended. */
  public record Resume(int slots) implements Order {}

  /** Fails a stage. A task asks for it, not the {@link DAGScheduler}. */
  public record Abort(StageId stage, String reason, Payload cause) implements Order {}

  public record Preference(int task, List<String> executors, List<String> hosts) {}

  record Died(String executor) implements Command {}

  record Heard(Executor.Event event) implements Command {}

  enum Tick implements Command {
    INSTANCE
  }

  private static final Logger LOG = LoggerFactory.getLogger(TaskScheduler.class);

  private final Dispatcher dispatcher;
  private final Site site;
  private final LocationRegistry registry;
  private final Executor.Driver driver;
  private final ActorRef<DAGScheduler.Command> stages;
  private final Map<String, Found> executors = new HashMap<>();

  /** The endpoint is where tasks in other processes reach this driver. */
  public static Behavior<Command> create(
      DriverId driver,
      Endpoint endpoint,
      SchedulerSettings policy,
      LocationRegistry registry,
      Site site) {
    return Behaviors.setup(
        context ->
            Behaviors.withTimers(
                timers ->
                    Behaviors.receive(Command.class)
                        .onMessage(
                            Connect.class,
                            connect -> {
                              timers.startTimerWithFixedDelay(
                                  Tick.INSTANCE, SchedulerSettings.POLL_EVERY);
                              Executor.Driver self =
                                  new Executor.Driver(
                                      driver,
                                      endpoint,
                                      context.messageAdapter(Executor.Event.class, Heard::new));
                              return new TaskScheduler(
                                  context,
                                  new Dispatcher(policy, registry, site),
                                  site,
                                  registry,
                                  self,
                                  connect.stages());
                            })
                        .build()));
  }

  private TaskScheduler(
      ActorContext<Command> context,
      Dispatcher dispatcher,
      Site site,
      LocationRegistry registry,
      Executor.Driver driver,
      ActorRef<DAGScheduler.Command> stages) {
    super(context);
    this.dispatcher = dispatcher;
    this.site = site;
    this.registry = registry;
    this.driver = driver;
    this.stages = stages;
  }

  @Override
  public Receive<Command> createReceive() {
    return newReceiveBuilder()
        .onMessage(
            Heard.class, heard -> perform(dispatcher.heard(heard.event(), System.nanoTime())))
        .onMessage(Order.class, order -> perform(dispatcher.ordered(order, System.nanoTime())))
        .onMessage(Tick.class, tick -> onTick())
        .onMessage(Died.class, died -> perform(dispatcher.died(died.executor(), System.nanoTime())))
        .onMessage(Found.class, this::onFound)
        .onMessage(Gone.class, this::onGone)
        .build();
  }

  private Behavior<Command> onTick() {
    perform(dispatcher.tick(System.nanoTime()));
    site.observe(dispatcher.demand());
    return this;
  }

  private Behavior<Command> onFound(Found found) {
    return found.equals(executors.put(found.name(), found))
        ? this
        : perform(dispatcher.found(found.name(), System.nanoTime()));
  }

  private Behavior<Command> onGone(Gone gone) {
    perform(dispatcher.gone(gone.name(), System.nanoTime()));
    executors.remove(gone.name());
    return this;
  }

  private Behavior<Command> perform(List<Dispatcher.Effect> effects) {
    for (Dispatcher.Effect effect : effects) {
      if (effect instanceof Dispatcher.Launch launch) {
        executor(launch.executor())
            .executor()
            .tell(
                new Executor.Launch(driver, launch.incarnation(), launch.stage(), launch.tasks()));
      } else if (effect instanceof Dispatcher.Tell tell) {
        stages.tell(tell.report());
      } else if (effect instanceof Dispatcher.Poll poll) {
        executor(poll.executor()).executor().tell(new Executor.Poll(driver, poll.number()));
      } else if (effect instanceof Dispatcher.Kill kill) {
        executor(kill.executor()).executor().tell(new Executor.Kill(driver.id(), kill.attempts()));
      } else if (effect instanceof Dispatcher.Recall recall) {
        executor(recall.executor())
            .executor()
            .tell(new Executor.Recall(driver.id(), recall.launches()));
      } else if (effect instanceof Dispatcher.Probe probe) {
        ActorRef<Command> self = getContext().getSelf();
        site.probe(probe.endpoint(), () -> self.tell(new Died(probe.executor())));
      } else if (effect instanceof Dispatcher.Expired expired) {
        LOG.warn(
            "The executor {} took this driver for dead ({}), and freed its blocks. Lineage rebuilds"
                + " all but local checkpoints.",
            expired.executor(),
            Setting.DRIVER_TIMEOUT);
      } else if (effect instanceof Dispatcher.Joined joined) {
        Found found = executor(joined.executor().name());
        registry.join(
            new LocationRegistry.Member(joined.executor(), found.executor(), found.blockManager()));
      } else if (effect instanceof Dispatcher.Left left) {
        registry.leave(left.executor(), left.reason());
        if (left.cleanly()) {
          LOG.info("The executor {} has left.", left.executor());
        } else {
          LOG.warn("The executor {} {}. Its work runs elsewhere.", left.executor(), left.reason());
        }
      }
    }
    return this;
  }

  private Found executor(String name) {
    return requireNonNull(executors.get(name));
  }
}
