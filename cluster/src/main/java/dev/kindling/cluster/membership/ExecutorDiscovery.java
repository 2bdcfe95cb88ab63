package dev.kindling.cluster.membership;

import static java.util.Objects.requireNonNull;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.AbstractBehavior;
import akka.actor.typed.javadsl.ActorContext;
import akka.actor.typed.javadsl.Behaviors;
import akka.actor.typed.javadsl.Receive;
import dev.kindling.protocol.Endpoint;
import dev.kindling.protocol.Message;
import dev.kindling.scheduler.TaskScheduler;
import dev.kindling.util.Version;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds a driver's executors. It asks the seeds which nodes there are, and each node where its
 * executor is, for as long as the driver lives. Every node it has heard of serves as a seed, so any
 * may die.
 */
public final class ExecutorDiscovery extends AbstractBehavior<ExecutorDiscovery.Command> {
  public sealed interface Command extends Message {}

  /** A node is starting at this address. */
  public record Expect(Endpoint node) implements Command {}

  /** The process at this address has ended. */
  public record Died(Endpoint node) implements Command {}

  record Answered(NodeAgent.Description description) implements Command {}

  enum Tick implements Command {
    INSTANCE
  }

  /** How many nodes are known of, how many of those have an executor, and their cores. */
  public record Census(int known, int ready, int cores) {}

  private static final Logger LOG = LoggerFactory.getLogger(ExecutorDiscovery.class);
  private static final Duration TICK = Duration.ofMillis(200);

  /**
   * A node whose executor is known is asked only this often, to learn whether it has started again.
   */
  private static final int TICKS_BETWEEN_CHECKS = 5;

  private static final long TICKS_TO_FORGET = Duration.ofMinutes(10).dividedBy(TICK);

  private static final class Contact {
    NodeAgent.@Nullable Description latest;
    long lastNews;
  }

  private final Supplier<List<Endpoint>> currentSeeds;
  private final ActorRef<TaskScheduler.Command> scheduler;
  private final Consumer<Census> onChange;
  private final ActorRef<NodeAgent.Description> answers;
  private final String version = Version.current();
  private final Map<Endpoint, Contact> contacts = new LinkedHashMap<>();
  private final Set<Endpoint> dead = new HashSet<>();
  private long ticks;

  public static Behavior<Command> create(
      Supplier<List<Endpoint>> seeds,
      ActorRef<TaskScheduler.Command> scheduler,
      Consumer<Census> onChange) {
    return Behaviors.setup(
        context ->
            Behaviors.withTimers(
                timers -> {
                  timers.startTimerWithFixedDelay(
                      Tick.INSTANCE, Tick.INSTANCE, Duration.ZERO, TICK);
                  return new ExecutorDiscovery(context, seeds, scheduler, onChange);
                }));
  }

  private ExecutorDiscovery(
      ActorContext<Command> context,
      Supplier<List<Endpoint>> seeds,
      ActorRef<TaskScheduler.Command> scheduler,
      Consumer<Census> onChange) {
    super(context);
    this.currentSeeds = seeds;
    this.scheduler = scheduler;
    this.onChange = onChange;
    this.answers = context.messageAdapter(NodeAgent.Description.class, Answered::new);
  }

  @Override
  public Receive<Command> createReceive() {
    return newReceiveBuilder()
        .onMessage(Answered.class, answer -> onAnswer(answer.description()))
        .onMessage(Tick.class, tick -> onTick())
        .onMessage(
            Expect.class,
            expect -> {
              dead.remove(expect.node());
              hearOf(expect.node());
              return this;
            })
        .onMessage(
            Died.class,
            died -> {
              dead.add(died.node());
              forget(died.node());
              return this;
            })
        .build();
  }

  private Contact hearOf(Endpoint node) {
    Contact contact = contacts.computeIfAbsent(node, absent -> new Contact());
    contact.lastNews = ticks;
    return contact;
  }

  private Behavior<Command> onTick() {
    ticks++;
    List<Endpoint> seeds = currentSeeds.get();
    seeds.forEach(this::hearOf);
    List<Endpoint> nodes = List.copyOf(contacts.keySet());
    boolean check = ticks % TICKS_BETWEEN_CHECKS == 0;
    for (int i = 0; i < nodes.size(); i++) {
      Endpoint node = nodes.get(i);
      Contact contact = requireNonNull(contacts.get(node));
      // The nodes take turns to list the members, so that the traffic grows only with their number.
      boolean listMembers =
          ticks % nodes.size() == i || (contact.latest == null && seeds.contains(node));
      if (ticks - contact.lastNews > TICKS_TO_FORGET && !seeds.contains(node)) {
        forget(node);
      } else if (listMembers || check || !isReady(contact)) {
        Remoting.tell(getContext().getSystem(), node, new NodeAgent.Describe(listMembers, answers));
      }
    }
    return this;
  }

  private Behavior<Command> onAnswer(NodeAgent.Description node) {
    if (dead.contains(node.address())) {
      return this;
    }
    node.members().stream().filter(member -> !dead.contains(member)).forEach(this::hearOf);
    Contact contact = hearOf(node.address());
    NodeAgent.Description before = contact.latest;
    contact.latest = node;
    boolean isNew = before == null || !before.name().equals(node.name());
    if (before != null && isNew) {
      scheduler.tell(new TaskScheduler.Gone(before.name()));
    }
    if (!node.version().equals(version)) {
      if (isNew) {
        LOG.warn(
            "The node {} runs Kindling {}, and is not used by this driver, which runs {}.",
            node.address(),
            node.version(),
            version);
      }
    } else if (node.executor() != null
        && (before == null || !node.executor().equals(before.executor()))) {
      scheduler.tell(new TaskScheduler.Found(node.name(), node.executor(), node.blockManager()));
      count();
    }
    return this;
  }

  private void forget(Endpoint node) {
    Contact contact = contacts.remove(node);
    if (contact != null && contact.latest != null) {
      scheduler.tell(new TaskScheduler.Gone(contact.latest.name()));
    }
    count();
  }

  private static boolean isReady(Contact contact) {
    return contact.latest != null && contact.latest.executor() != null;
  }

  private void count() {
    List<Contact> ready = contacts.values().stream().filter(ExecutorDiscovery::isReady).toList();
    onChange.accept(
        new Census(
            contacts.size(),
            ready.size(),
            ready.stream().mapToInt(contact -> requireNonNull(contact.latest).cores()).sum()));
  }
}
