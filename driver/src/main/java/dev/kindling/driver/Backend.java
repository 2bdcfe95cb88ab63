package dev.kindling.driver;

import akka.actor.typed.ActorRef;
import dev.kindling.executor.DriverSession;
import dev.kindling.protocol.DriverId;
import dev.kindling.protocol.Endpoint;
import dev.kindling.scheduler.Site;
import dev.kindling.scheduler.TaskScheduler;
import dev.kindling.settings.Settings;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Where a driver's executors come from: its own process, or a cluster. */
public interface Backend extends Site, AutoCloseable {
  /** What a backend is given by its driver. */
  record Host(DriverId id, Settings settings, DriverSession session, List<Path> jars) {}

  /** Returns the actor system for the driver's actors. */
  Actors actors();

  /** Returns where tasks in other processes reach the driver. */
  Endpoint endpoint();

  /** Begins to tell the scheduler of executors. */
  void start(ActorRef<TaskScheduler.Command> scheduler);

  /** Returns how many slots there are meant to be, or 0 if only the executors can say. */
  int expectedSlots();

  /**
   * Returns the rack of a host that holds data, or null if it is not known. A node on that host
   * overrules it. It is called once for each host, on an action's thread, and may block.
   */
  default @Nullable String rackOf(String host) {
    return null;
  }

  /** Stops the executors that it started, and the actors. */
  @Override
  void close();
}
