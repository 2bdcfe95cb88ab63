package dev.kindling.driver;

import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorSystem;
import dev.kindling.executor.DriverSession;
import dev.kindling.executor.Executor;
import dev.kindling.executor.Node;
import dev.kindling.protocol.DriverId;
import dev.kindling.protocol.Endpoint;
import dev.kindling.scheduler.TaskScheduler;
import dev.kindling.storage.BlockManager;
import dev.kindling.storage.BlockStore;
import dev.kindling.storage.Peers;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** One node in the driver's own process. It opens no port. */
public final class EmbeddedBackend implements Backend, Node.Network {
  private final DriverSession session;
  private final Node node;
  private final Host driver;
  private final boolean guest;
  private volatile Actors actors;
  private int replacements;

  /** Runs in the host's actor system, or in one of its own if that is null. */
  public EmbeddedBackend(Backend.Host driver, int slots, @Nullable ActorSystem<?> host) {
    session = driver.session();
    this.driver = driver;
    guest = host != null;
    node = new Node(new BlockStore("local-" + driver.id(), driver.settings()), slots, this);
    String name = "kindling-" + driver.id();
    actors =
        host == null
            ? Actors.own(name, driver.settings().forOwnActorSystem())
            : Actors.inside(host, name);
  }

  /** Returns whether the actors live in a host's system, whose fate is the host's affair. */
  boolean isGuest() {
    return guest;
  }

  /** Starts a new actor system, and returns the old one for the caller to close. Blocks stay. */
  Actors replaceActors() {
    Actors old = actors;
    old.markBroken();
    node.cancelTasks();
    actors =
        Actors.own(
            "kindling-" + driver.id() + "_" + ++replacements,
            driver.settings().forOwnActorSystem());
    return old;
  }

  public Node node() {
    return node;
  }

  @Override
  public Actors actors() {
    return actors;
  }

  @Override
  public Endpoint endpoint() {
    return Endpoint.NONE;
  }

  @Override
  public void start(ActorRef<TaskScheduler.Command> scheduler) {
    ActorRef<BlockManager.Command> blockManager =
        actors.spawn(BlockManager.create(node.store(), node.janitor()), "block-manager");
    scheduler.tell(
        new TaskScheduler.Found(
            node.name(),
            actors.spawn(Executor.create(node, blockManager), "executor"),
            blockManager));
  }

  @Override
  public int expectedSlots() {
    return node.slots();
  }

  @Override
  public Peers peers() {
    return Peers.NONE;
  }

  @Override
  public DriverSession session(Executor.Driver driver) {
    return session;
  }

  @Override
  public DriverSession openSession(DriverId driver) {
    return session;
  }

  @Override
  public void forget(DriverId driver) {
    // The session is the driver's own, and ends with it.
  }

  @Override
  public @Nullable Duration driverTimeout() {
    return null;
  }

  @Override
  public void close() {
    try (node) {
      actors.close();
    }
  }
}
