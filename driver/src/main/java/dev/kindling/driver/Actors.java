package dev.kindling.driver;

import akka.actor.BootstrapSetup;
import akka.actor.PoisonPill;
import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.Behavior;
import akka.actor.typed.BehaviorInterceptor;
import akka.actor.typed.DispatcherSelector;
import akka.actor.typed.Props;
import akka.actor.typed.TypedActorContext;
import akka.actor.typed.javadsl.Adapter;
import akka.actor.typed.javadsl.Behaviors;
import akka.pattern.Patterns;
import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.impl.ConfigImpl;
import dev.kindling.util.Casts;
import dev.kindling.util.Threads;
import java.time.Duration;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The actors of one context or node, in an actor system of its own or in a host's. */
public final class Actors implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Actors.class);
  private static final Duration PATIENCE = Duration.ofSeconds(20);
  private static final int MOST_TRIES = 10;

  private final ActorSystem<?> system;
  private final @Nullable String guestName;
  private final Deque<ActorRef<?>> spawned = new ConcurrentLinkedDeque<>();

  private volatile boolean broken;

  private Actors(ActorSystem<?> system, @Nullable String guestName) {
    this.system = system;
    this.guestName = guestName;
  }

  /** Starts a system. Closing waits for its threads if no other system in this JVM has the name. */
  public static Actors own(String name, Config config) {
    ClassLoader loader = Actors.class.getClassLoader();
    if (!ConfigFactory.systemProperties().hasPath("akka")) {
      return start(name, config, loader);
    }
    // Akka checks a configuration against its class loader's defaults, and those include the system
    // properties: a host's -Dakka.extensions.0 fails every configuration that leaves it out. So a
    // loader is made whose cached defaults are this configuration. Another thread may evict them.
    for (int tries = 1; ; tries++) {
      ClassLoader apart = new ClassLoader(loader) {};
      ConfigImpl.computeCachedConfig(apart, "defaultReference", () -> config);
      try {
        return start(name, config, apart);
      } catch (ConfigException.ValidationFailed evicted) {
        if (tries == MOST_TRIES) {
          throw evicted;
        }
      }
    }
  }

  private static Actors start(String name, Config config, ClassLoader loader) {
    return new Actors(
        ActorSystem.create(
            Behaviors.empty(),
            name,
            BootstrapSetup.create(Optional.of(loader), Optional.of(config), Optional.empty())),
        null);
  }

  /** Uses a host's system and its default dispatcher, under names that no other guest has. */
  public static Actors inside(ActorSystem<?> host, String name) {
    return new Actors(host, name);
  }

  public ActorSystem<?> system() {
    return system;
  }

  public <T> ActorRef<T> spawn(Behavior<T> behavior, String name) {
    ActorRef<T> actor =
        guestName == null
            ? system.systemActorOf(
                guarded(behavior),
                name,
                DispatcherSelector.fromConfig("akka.actor.kindling-dispatcher"))
            : system.systemActorOf(behavior, guestName + "-" + name, Props.empty());
    spawned.push(actor);
    return actor;
  }

  /** Returns whether an actor's state can no longer be trusted. */
  boolean isBroken() {
    return broken;
  }

  /** From now on, the actors of a system of its own take no messages. */
  void markBroken() {
    broken = true;
  }

  /** Akka's own answer to a fatal error needs memory, and so may itself fail unseen. */
  private <T> Behavior<T> guarded(Behavior<T> behavior) {
    return Behaviors.<T, T>intercept(
        () ->
            new BehaviorInterceptor<T, T>(Casts.<Class<T>>to(Object.class)) {
              @Override
              public Behavior<T> aroundReceive(
                  TypedActorContext<T> context, T message, ReceiveTarget<T> target) {
                try {
                  return broken ? Behaviors.same() : target.apply(context, message);
                } catch (VirtualMachineError e) {
                  broken = true;
                  return Behaviors.same();
                }
              }
            },
        behavior);
  }

  /** Stops the actors, and the system if it is not a host's. */
  @Override
  public void close() {
    if (guestName != null) {
      if (!system.getWhenTerminated().toCompletableFuture().isDone()) {
        spawned.forEach(
            actor ->
                waitFor(
                    Patterns.gracefulStop(
                        Adapter.toClassic(actor), PATIENCE, PoisonPill.getInstance())));
      }
      return;
    }
    try {
      system.terminate();
    } catch (IllegalStateException e) {
      LOG.debug("The actor system's timers have stopped already", e);
    }
    // Not getWhenTerminated, whose callback would need a thread that outlives the system.
    try {
      boolean interrupted = Thread.interrupted();
      scala.concurrent.Await.ready(
          system.whenTerminated(),
          scala.concurrent.duration.Duration.fromNanos(PATIENCE.toNanos()));
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (TimeoutException e) {
      LOG.warn("The actor system {} did not stop in time", system.name());
      // Its orderly shutdown waits for timers and answers that a fatal error may have ended.
      ((akka.actor.ActorSystemImpl) Adapter.toClassic(system)).finalTerminate();
    }
    Threads.join(
        Thread.getAllStackTraces().keySet().stream()
            .filter(thread -> thread.getName().startsWith(system.name() + "-"))
            .toList(),
        Duration.ofSeconds(3));
  }

  /** Waits for an answer that only tidiness depends on. An interrupt is kept for later. */
  static void waitFor(CompletionStage<?> answer) {
    try {
      answer.toCompletableFuture().join();
    } catch (CompletionException e) {
      LOG.debug("An actor did not answer", e);
    }
  }
}
