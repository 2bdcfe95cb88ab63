package dev.kindling.cluster.membership;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.PostStop;
import akka.actor.typed.eventstream.EventStream;
import akka.actor.typed.javadsl.AbstractBehavior;
import akka.actor.typed.javadsl.ActorContext;
import akka.actor.typed.javadsl.Behaviors;
import akka.actor.typed.javadsl.Receive;
import akka.cluster.Member;
import akka.cluster.MemberStatus;
import akka.cluster.typed.Cluster;
import akka.cluster.typed.Down;
import akka.cluster.typed.Join;
import akka.remote.artery.ThisActorSystemQuarantinedEvent;
import dev.kindling.cluster.blocks.NodeNetwork;
import dev.kindling.executor.Executor;
import dev.kindling.executor.Node;
import dev.kindling.protocol.Endpoint;
import dev.kindling.protocol.Message;
import dev.kindling.storage.BlockManager;
import dev.kindling.util.Version;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The actor that speaks for a node, at an address that follows from its port. It tells drivers
 * where its executor is and which other nodes there are, and it keeps the node in the cluster, as
 * {@link JoinPolicy} decides.
 */
public final class NodeAgent extends AbstractBehavior<NodeAgent.Command> {
  sealed interface Command extends Message {}

  /** From a driver. With {@code listMembers}, the answer names every node. */
  public record Describe(boolean listMembers, ActorRef<Description> replyTo) implements Command {}

  /** From a node that is not in this one's cluster, as far as it knows. */
  record Greet(Endpoint from, long uid, ActorRef<Command> replyTo) implements Command {}

  record Greeted(Endpoint from, JoinPolicy.@Nullable Standing standing, boolean knowsYou)
      implements Command {}

  record Placed(ActorRef<Executor.Command> executor) implements Command {}

  /** Nothing listens at a member's port, so it is dead and not merely slow. */
  record Refused(Endpoint member) implements Command {}

  enum Signal implements Command {
    TICK,
    QUARANTINED
  }

  /** The executor is null until the node has joined and sharding has placed it. */
  public record Description(
      String name,
      Endpoint address,
      String version,
      Health health,
      int cores,
      int runningTasks,
      int drivers,
      boolean coordinator,
      List<Endpoint> members,
      @Nullable ActorRef<Executor.Command> executor,
      ActorRef<BlockManager.Command> blockManager)
      implements Message {}

  /** What an agent is given by its node, all of which outlasts the actor system. */
  public record Parts(
      Node node,
      NodeNetwork network,
      JoinPolicy joining,
      Duration downAfter,
      Supplier<Health> health,
      Consumer<ActorRef<Executor.Command>> onPlaced,
      Runnable startAgain) {}

  private static final Logger LOG = LoggerFactory.getLogger(NodeAgent.class);
  private static final Duration TICK = Duration.ofMillis(250);

  private final Parts parts;
  private final Cluster cluster;
  private final Endpoint self;
  private final String version = Version.current();
  private final ActorRef<BlockManager.Command> blockManager;
  private final ExecutorSharding sharding;
  private final Map<akka.cluster.UniqueAddress, Integer> unreachableFor = new HashMap<>();
  private @Nullable ActorRef<Executor.Command> executor;
  private boolean founding;
  private Set<Endpoint> known = Set.of();

  public static long ticks(Duration time) {
    return time.dividedBy(TICK);
  }

  public static Behavior<Command> create(Parts parts, ActorRef<BlockManager.Command> blockManager) {
    return Behaviors.setup(
        context ->
            Behaviors.withTimers(
                timers -> {
                  timers.startTimerWithFixedDelay(Signal.TICK, Signal.TICK, Duration.ZERO, TICK);
                  context
                      .getSystem()
                      .eventStream()
                      .tell(
                          new EventStream.Subscribe<>(
                              ThisActorSystemQuarantinedEvent.class,
                              context.messageAdapter(
                                  ThisActorSystemQuarantinedEvent.class,
                                  event -> Signal.QUARANTINED)));
                  return new NodeAgent(context, parts, blockManager);
                }));
  }

  private NodeAgent(
      ActorContext<Command> context, Parts parts, ActorRef<BlockManager.Command> blockManager) {
    super(context);
    ActorRef<Command> agent = context.getSelf();
    this.parts = parts;
    this.blockManager = blockManager;
    this.cluster = Cluster.get(context.getSystem());
    this.self = Remoting.endpoint(cluster.selfMember().address());
    this.sharding =
        new ExecutorSharding(
            context.getSystem(),
            parts.node(),
            blockManager,
            placed -> agent.tell(new Placed(placed)));
  }

  @Override
  public Receive<Command> createReceive() {
    return newReceiveBuilder()
        .onMessage(Describe.class, this::onDescribe)
        .onMessageEquals(Signal.TICK, this::onTick)
        .onMessage(Greet.class, this::onGreet)
        .onMessage(Greeted.class, this::onGreeted)
        .onMessage(Placed.class, this::onPlaced)
        .onMessage(Refused.class, this::onRefused)
        .onMessageEquals(Signal.QUARANTINED, () -> startAgain("was removed from the cluster"))
        .onSignal(
            PostStop.class,
            signal -> {
              parts.startAgain().run();
              return this;
            })
        .build();
  }

  private List<Member> members() {
    return StreamSupport.stream(cluster.state().getMembers().spliterator(), false)
        .filter(member -> !member.status().equals(MemberStatus.down()))
        .toList();
  }

  private List<Member> reachable() {
    Set<Member> unreachable = cluster.state().getUnreachable();
    return members().stream().filter(member -> !unreachable.contains(member)).toList();
  }

  private JoinPolicy.@Nullable Standing standing() {
    List<Member> members = reachable();
    return members.stream()
        .map(member -> member.address().toString())
        .min(Comparator.naturalOrder())
        .map(least -> new JoinPolicy.Standing(members.size(), least, parts.joining().founded()))
        .orElse(null);
  }

  private Behavior<Command> onDescribe(Describe describe) {
    List<Member> members = describe.listMembers() ? members() : List.of();
    boolean oldest =
        members.stream()
            .filter(member -> member.status().equals(MemberStatus.up()))
            .min(Member.ageOrdering())
            .filter(cluster.selfMember()::equals)
            .isPresent();
    Node node = parts.node();
    describe
        .replyTo()
        .tell(
            new Description(
                node.name(),
                self,
                version,
                parts.health().get(),
                node.slots(),
                node.runningTasks(),
                parts.network().drivers().size(),
                oldest,
                members.stream().map(member -> Remoting.endpoint(member.address())).toList(),
                executor,
                blockManager));
    return this;
  }

  private Behavior<Command> onTick() {
    if (cluster.selfMember().status().equals(MemberStatus.down())) {
      return startAgain("was downed");
    }
    Set<Endpoint> members =
        reachable().stream()
            .map(member -> Remoting.endpoint(member.address()))
            .collect(Collectors.toSet());
    logChanges(members);
    for (Endpoint stranger : parts.joining().tick(members)) {
      Remoting.tell(
          getContext().getSystem(),
          stranger,
          new Greet(self, cluster.selfMember().uniqueAddress().longUid(), getContext().getSelf()));
    }
    if (members.isEmpty() && !founding && parts.joining().shouldFound()) {
      founding = true;
      parts.joining().found(System.currentTimeMillis());
      cluster.manager().tell(Join.create(Remoting.address(self)));
    }
    if (executor == null && !members.isEmpty()) {
      sharding.request();
    }
    watchUnreachable();
    return this;
  }

  private void logChanges(Set<Endpoint> members) {
    members.stream()
        .filter(member -> !known.contains(member))
        .forEach(member -> LOG.info("The node {} is in the cluster.", member));
    known.stream()
        .filter(member -> !members.contains(member))
        .forEach(member -> LOG.info("The node {} has left, or does not answer.", member));
    known = members;
  }

  private void watchUnreachable() {
    Set<akka.cluster.UniqueAddress> unreachable =
        cluster.state().getUnreachable().stream()
            .map(Member::uniqueAddress)
            .collect(Collectors.toSet());
    unreachableFor.keySet().retainAll(unreachable);
    for (akka.cluster.UniqueAddress member : unreachable) {
      int ticks = unreachableFor.merge(member, 1, Integer::sum);
      if (ticks > ticks(parts.downAfter())) {
        cluster.manager().tell(new Down(member.address()));
      } else if (ticks % 8 == 1) {
        knock(Remoting.endpoint(member.address()));
      }
    }
  }

  private void knock(Endpoint member) {
    ActorRef<Command> agent = getContext().getSelf();
    parts.network().probes().ifDead(member, () -> agent.tell(new Refused(member)));
  }

  private Behavior<Command> onRefused(Refused refused) {
    akka.actor.Address address = Remoting.address(refused.member());
    if (unreachableFor.keySet().stream().anyMatch(member -> member.address().equals(address))) {
      cluster.manager().tell(new Down(address));
    }
    return this;
  }

  private Behavior<Command> onGreet(Greet greet) {
    parts.joining().met(greet.from());
    greet
        .replyTo()
        .tell(
            new Greeted(
                self,
                standing(),
                members().stream()
                    .anyMatch(member -> member.uniqueAddress().longUid() == greet.uid())));
    return this;
  }

  private Behavior<Command> onGreeted(Greeted greeted) {
    JoinPolicy.Step step =
        parts
            .joining()
            .greeted(
                greeted.from(),
                greeted.standing(),
                greeted.knowsYou(),
                standing(),
                parts.node().runningTasks() > 0);
    if (step == JoinPolicy.Step.JOIN && !founding) {
      cluster.manager().tell(Join.create(Remoting.address(greeted.from())));
    }
    return step == JoinPolicy.Step.START_AGAIN
        ? startAgain("has found an older or larger cluster at " + greeted.from())
        : this;
  }

  private Behavior<Command> onPlaced(Placed placed) {
    executor = placed.executor();
    parts.onPlaced().accept(placed.executor());
    return this;
  }

  private Behavior<Command> startAgain(String reason) {
    LOG.warn("The node {} {}, and joins again. It keeps its blocks.", self, reason);
    return Behaviors.stopped();
  }
}
