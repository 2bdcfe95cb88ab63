package dev.kindling.driver;

import akka.actor.typed.ActorRef;
import dev.kindling.executor.DriverSession;
import dev.kindling.protocol.DriverId;
import dev.kindling.protocol.Endpoint;
import dev.kindling.scheduler.TaskScheduler;
import dev.kindling.settings.Settings;
import java.nio.file.Path;
import java.util.List;

/** Where a driver's executors come from: its own process, or a cluster. */
public interface Backend extends AutoCloseable {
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

  /** Stops the executors that it started, and the actors. */
  @Override
  void close();
}
