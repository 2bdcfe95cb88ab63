package dev.kindling.storage;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.PreRestart;
import akka.actor.typed.SupervisorStrategy;
import akka.actor.typed.javadsl.AbstractBehavior;
import akka.actor.typed.javadsl.ActorContext;
import akka.actor.typed.javadsl.Behaviors;
import akka.actor.typed.javadsl.Receive;
import dev.kindling.protocol.DriverId;
import dev.kindling.protocol.Message;
import org.jspecify.annotations.Nullable;

/**
 * Owns a node's {@link BlockStore}. Tasks move bytes through the store on their own threads; this
 * actor frees what drivers give up, and answers for the store's state. If it fails, supervision
 * restarts it with an empty store under a new id, which tells every driver what was lost.
 */
public final class BlockManager extends AbstractBehavior<BlockManager.Command> {
  public sealed interface Command extends Message {}

  /** Frees a shuffle or a cached data set, and then replies if asked to. */
  public record Free(BlockGroup group, @Nullable ActorRef<Freed> replyTo) implements Command {}

  /** Frees everything that a driver stored. */
  public record FreeDriver(DriverId driver) implements Command {}

  public record Describe(ActorRef<BlockStore.Usage> replyTo) implements Command {}

  /** Makes the actor fail, as a fault in it would. */
  public record Fail(String reason) implements Command {}

  public record Freed(BlockGroup group) implements Message {}

  private final BlockStore store;
  private final java.util.concurrent.Executor janitor;

  /** The janitor runs, in order, what may wait for the disk. */
  public static Behavior<Command> create(BlockStore store, java.util.concurrent.Executor janitor) {
    return Behaviors.supervise(
            Behaviors.<Command>setup(context -> new BlockManager(context, store, janitor)))
        .onFailure(SupervisorStrategy.restart());
  }

  private BlockManager(
      ActorContext<Command> context, BlockStore store, java.util.concurrent.Executor janitor) {
    super(context);
    this.store = store;
    this.janitor = janitor;
  }

  @Override
  public Receive<Command> createReceive() {
    return newReceiveBuilder()
        .onMessage(Free.class, this::onFree)
        .onMessage(FreeDriver.class, message -> later(store.remove(message.driver())))
        .onMessage(Describe.class, message -> later(() -> message.replyTo().tell(store.usage())))
        .onMessage(
            Fail.class,
            message -> {
              throw new IllegalStateException(message.reason());
            })
        .onSignal(PreRestart.class, signal -> later(store.reset()))
        .build();
  }

  private Behavior<Command> onFree(Free message) {
    Runnable release = store.remove(message.group());
    return later(
        () -> {
          release.run();
          if (message.replyTo() != null) {
            message.replyTo().tell(new Freed(message.group()));
          }
        });
  }

  private Behavior<Command> later(Runnable work) {
    janitor.execute(work);
    return this;
  }
}
