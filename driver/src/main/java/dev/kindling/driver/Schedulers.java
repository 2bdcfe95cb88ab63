package dev.kindling.driver;

import static java.util.Objects.requireNonNull;

import akka.actor.typed.ActorRef;
import dev.kindling.protocol.DriverId;
import dev.kindling.protocol.JobId;
import dev.kindling.scheduler.DAGScheduler;
import dev.kindling.scheduler.Job;
import dev.kindling.scheduler.JobEvent;
import dev.kindling.scheduler.LocationRegistry;
import dev.kindling.scheduler.SchedulerSettings;
import dev.kindling.scheduler.TaskScheduler;
import dev.kindling.shuffle.MapOutputTracker;
import dev.kindling.util.Threads;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A driver's actors. In an embedded engine with an actor system of its own, they are replaced when
 * a task that filled the heap has harmed them. The jobs that were running then fail, caches stay,
 * and lineage rebuilds shuffle output.
 */
final class Schedulers {
  private static final Logger LOG = LoggerFactory.getLogger(Schedulers.class);

  /** The actors that work together. */
  record Wiring(
      Actors actors,
      ActorRef<MapOutputTracker.Command> tracker,
      ActorRef<TaskScheduler.Command> tasks,
      ActorRef<DAGScheduler.Command> stages,
      ActorRef<JobEvent> router,
      @Nullable ActorWatchdog watchdog) {}

  private final DriverId driver;
  private final SchedulerSettings policy;
  private final TaskRequestHandler requests;
  private final Backend backend;
  private final @Nullable EmbeddedBackend replaceable;
  private final Threads threads;
  private final Set<RunningJob> jobs = new HashSet<>();
  private volatile Wiring wiring;
  private volatile @Nullable Thread watcher;
  private volatile boolean closed;

  Schedulers(
      DriverId driver,
      SchedulerSettings policy,
      TaskRequestHandler requests,
      Backend backend,
      Threads threads) {
    this.driver = driver;
    this.policy = policy;
    this.requests = requests;
    this.backend = backend;
    this.threads = threads;
    this.replaceable = backend instanceof EmbeddedBackend own && !own.isGuest() ? own : null;
    this.wiring = spawn();
  }

  private Wiring spawn() {
    Actors actors = backend.actors();
    LocationRegistry registry = requests.registry;
    ActorRef<MapOutputTracker.Command> tracker =
        actors.spawn(MapOutputTracker.create(registry.locations()), "map-output-tracker");
    ActorRef<TaskScheduler.Command> tasks =
        actors.spawn(
            TaskScheduler.create(driver, backend.endpoint(), policy, registry, backend),
            "task-scheduler");
    ActorRef<DAGScheduler.Command> stages =
        actors.spawn(DAGScheduler.create(policy, registry, tasks, tracker), "dag-scheduler");
    Runnable onStop = replaceable == null ? this::shut : actors::markBroken;
    ActorRef<JobEvent> router =
        actors
            .spawn(
                JobEventRouter.create(requests, List.of(tracker, tasks, stages), onStop),
                "job-events")
            .narrow();
    tasks.tell(new TaskScheduler.Connect(stages));
    ActorWatchdog watchdog =
        replaceable == null ? null : new ActorWatchdog(actors, replaceable.node());
    return new Wiring(actors, tracker, tasks, stages, router, watchdog);
  }

  private void shut() {
    requests.shut("The context cannot run jobs any more, because its actors have stopped.");
  }

  /** Starts the backend. */
  void start() {
    backend.start(wiring.tasks());
    if (replaceable != null) {
      watcher = threads.start(this::watch);
    }
  }

  Wiring current() {
    return wiring;
  }

  /** Submits a job. Its caller must call {@link #ended}. */
  void submit(RunningJob running, Job job) {
    requests.registry.learnRacks(job, backend::rackOf);
    synchronized (this) {
      mend();
      jobs.add(running);
      wiring.stages().tell(new DAGScheduler.Submit(job, wiring.router()));
    }
  }

  void cancel(JobId job, String reason) {
    wiring.stages().tell(new DAGScheduler.Cancel(job, reason));
  }

  synchronized void ended(RunningJob running) {
    jobs.remove(running);
  }

  private void watch() {
    while (!closed) {
      LockSupport.parkNanos(ActorWatchdog.STEP.toNanos());
      try {
        ActorWatchdog watchdog = requireNonNull(wiring.watchdog());
        watchdog.step();
        if (watchdog.isBroken()) {
          mend();
        }
      } catch (OutOfMemoryError stillFull) {
        // The next step tries again.
      } catch (RuntimeException e) {
        LOG.warn("The context's actors cannot be replaced", e);
        shut();
        return;
      }
    }
  }

  /** Actors that are merely suspect are replaced only when no job would suffer by it. */
  private synchronized void mend() {
    ActorWatchdog watchdog = wiring.watchdog();
    if (closed || replaceable == null || watchdog == null) {
      return;
    }
    if (!watchdog.isBroken() && !(watchdog.isSuspect() && jobs.isEmpty())) {
      return;
    }
    for (RunningJob job : jobs) {
      job.failed(
          "The engine's threads have failed, as they do when a task fills the heap"
              + " (java.lang.OutOfMemoryError). Use more partitions, hold less in a task, or give"
              + " the JVM a larger heap. The context can run further jobs.",
          null);
    }
    jobs.clear();
    Actors old = replaceable.replaceActors();
    threads.start(old::close);
    requests.registry.forgetStages();
    wiring = spawn();
    backend.start(wiring.tasks());
  }

  /** Ends the watching. The backend stops the actors. */
  synchronized void close() {
    closed = true;
    LockSupport.unpark(watcher);
  }
}
