package dev.kindling.driver;

import akka.actor.typed.ActorRef;
import dev.kindling.codec.Codecs;
import dev.kindling.core.KindlingException;
import dev.kindling.core.KindlingListener;
import dev.kindling.core.Partitioner;
import dev.kindling.core.TaskContext;
import dev.kindling.executor.Executor;
import dev.kindling.executor.Scope;
import dev.kindling.executor.Session;
import dev.kindling.lineage.Action;
import dev.kindling.lineage.CallSite;
import dev.kindling.lineage.Checkpoint;
import dev.kindling.lineage.Dataset;
import dev.kindling.lineage.Lineage;
import dev.kindling.protocol.DatasetId;
import dev.kindling.protocol.DriverId;
import dev.kindling.protocol.JobId;
import dev.kindling.scheduler.Catalog;
import dev.kindling.scheduler.DAGScheduler;
import dev.kindling.scheduler.JobEvent;
import dev.kindling.scheduler.Policy;
import dev.kindling.scheduler.TaskScheduler;
import dev.kindling.serial.Classes;
import dev.kindling.serial.Closures;
import dev.kindling.serial.JarLoader;
import dev.kindling.serial.Serialization;
import dev.kindling.settings.Master;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import dev.kindling.shuffle.MapOutputTracker;
import dev.kindling.storage.StoreId;
import dev.kindling.util.Failures;
import dev.kindling.util.Refusal;
import dev.kindling.util.Threads;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The engine behind one context. Any number of threads may run jobs on it at once. */
public final class Driver implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(10);
  private static final String CLOSED =
      "The context is closed. Make a new KindlingContext to run more jobs.";

  /** Takes one task's results, on the thread that called the action. */
  public interface Handler<R extends @Nullable Object> {
    void accept(int task, Iterator<R> results) throws Exception;
  }

  private final DriverId id = DriverId.fresh();
  private final Settings settings;
  private final Master master;
  private final CopyOnWriteArrayList<Path> jars = new CopyOnWriteArrayList<>();
  private final Desk desk = new Desk(this::codecs);
  private final Activities activities = new Activities();
  private final AtomicLong jobs = new AtomicLong();
  private final AtomicInteger datasets = new AtomicInteger();
  private final AtomicBoolean closed = new AtomicBoolean();
  private final Threads threads = new Threads("kindling-driver-" + id);
  private final ExecutorService background = Executors.newCachedThreadPool(threads);

  @SuppressWarnings("ThreadLocalUsage") // Each context has background threads of its own.
  private final ThreadLocal<Background<?>> currentBackground = new ThreadLocal<>();

  private final JarLoader loader;
  private final Session session;
  private final Backend backend;
  private final Cleaner cleaner;
  private final Resources resources;
  private final ActorRef<DAGScheduler.Command> scheduler;
  private final ActorRef<JobEvent> inbox;

  public Driver(
      Settings settings,
      Master master,
      List<Path> initialJars,
      java.util.function.Function<Backend.Host, Backend> backends) {
    this.settings = settings;
    this.master = master;
    loader =
        new JarLoader(
            Objects.requireNonNullElse(
                Thread.currentThread().getContextClassLoader(), Driver.class.getClassLoader()));
    initialJars.forEach(this::addJar);
    session = new Session(id, settings, new Classes(loader), desk, this::localStore, false);
    try {
      backend = backends.apply(new Backend.Host(id, settings, session, jars()));
    } catch (RuntimeException e) {
      loader.release();
      throw e;
    }
    Actors actors = backend.actors();
    Policy policy = Policy.of(settings, master);
    ActorRef<MapOutputTracker.Command> tracker =
        actors.spawn(MapOutputTracker.create(desk.catalog.locations()), "map-output-tracker");
    ActorRef<TaskScheduler.Command> tasks =
        actors.spawn(
            TaskScheduler.create(id, backend.endpoint(), policy, desk.catalog), "task-scheduler");
    scheduler =
        actors.spawn(DAGScheduler.create(policy, desk.catalog, tasks, tracker), "dag-scheduler");
    inbox = actors.spawn(Inbox.create(desk, List.of(tracker, tasks, scheduler)), "inbox").narrow();
    tasks.tell(new TaskScheduler.Connect(scheduler));
    cleaner = new Cleaner(threads);
    resources = new Resources(id, desk, cleaner, actors.system(), tracker);
    try {
      Listeners.named(settings, loader).forEach(this::addListener);
      backend.start(tasks);
    } catch (RuntimeException | Error e) {
      close();
      throw e;
    }
  }

  private StoreId localStore() {
    return ((Embedded) backend).node().store().id();
  }

  public DriverId id() {
    return id;
  }

  public Settings settings() {
    return settings;
  }

  public boolean isLocal() {
    return master instanceof Master.Local;
  }

  public Codecs codecs() {
    return session.codecs();
  }

  public Resources resources() {
    return resources;
  }

  public Activities activities() {
    return activities;
  }

  public Backend backend() {
    return backend;
  }

  public Catalog catalog() {
    return desk.catalog;
  }

  /** Returns the jars that tasks load classes from. The list follows later additions. */
  public List<Path> jars() {
    return Collections.unmodifiableList(jars);
  }

  public void addJar(Path jar) {
    if (jars.addIfAbsent(jar)) {
      loader.add(jar);
    }
  }

  public void addListener(KindlingListener listener) {
    requireOpen();
    desk.catalog.subscribe(listener, settings.get(Setting.LISTENER_QUEUE));
  }

  public void removeListener(KindlingListener listener) {
    desk.catalog.events().remove(listener);
  }

  public int runningJobs() {
    return desk.jobCount();
  }

  /** Returns the number of partitions for data that has no natural one. */
  public int defaultParallelism() {
    int set = settings.get(Setting.PARALLELISM);
    if (set > 0) {
      return set;
    }
    return isLocal()
        ? backend.expectedSlots()
        : Math.max(
            2,
            Math.max(
                backend.expectedSlots(),
                desk.catalog.members().stream()
                    .mapToInt(member -> member.identity().slots())
                    .sum()));
  }

  public <T> Dataset<T> dataset(
      CallSite site, Dataset.Recipe<T> recipe, @Nullable Partitioner partitioner) {
    requireOpen();
    return new Dataset<>(
        new DatasetId(datasets.getAndIncrement()), site, recipe, partitioner, settings);
  }

  public void requireOpen() {
    if (closed.get()) {
      throw new IllegalStateException(CLOSED);
    }
  }

  /**
   * Runs an action on some partitions, or on all if they are null, and then completes any
   * checkpoint in the lineage. The handler gets the results in the order of the partitions as
   * given.
   */
  public <R> void run(
      Dataset<?> dataset,
      int @Nullable [] partitions,
      Action<R> action,
      CallSite site,
      Handler<R> handler) {
    run(dataset, partitions, action, site, handler, true);
  }

  /**
   * As {@link #run}, for a pass that the engine needs and the user did not ask for: it adds to no
   * accumulator.
   */
  public <R> void probe(Dataset<?> dataset, Action<R> action, CallSite site, Handler<R> handler) {
    run(dataset, null, action, site, handler, false);
  }

  private <R> void run(
      Dataset<?> dataset,
      int @Nullable [] partitions,
      Action<R> action,
      CallSite site,
      Handler<R> handler,
      boolean counts) {
    requireOpen();
    if (TaskContext.get() != null) {
      throw new Refusal(
          "The action "
              + site
              + " was called inside a task. Only the driver can run jobs: join the RDDs, or"
              + " broadcast one.");
    }
    List<Dataset<?>> lineage = Lineage.parentsFirst(dataset, any -> true);
    for (Dataset<?> each : lineage) {
      // Parents first, so that a job which one of these runs finds its own lineage ready.
      each.partitionCount();
      each.splits();
      Runnable preparation = each.recipe().preparation();
      if (preparation != null) {
        preparation.run();
      }
    }
    submit(dataset, partitions, action, site, handler, counts);
    for (Dataset<?> each : lineage) {
      if (each.recipe().checkpoint() != null) {
        completeCheckpoint(each, site);
      }
    }
  }

  private <R> void submit(
      Dataset<?> dataset,
      int @Nullable [] partitions,
      Action<R> action,
      CallSite site,
      Handler<R> handler,
      boolean counts) {
    JobId job = new JobId(jobs.getAndIncrement());
    long limit =
        settings.get(Setting.RESULT_SIZE) > 0
            ? settings.get(Setting.RESULT_SIZE)
            : Runtime.getRuntime().maxMemory() / 3;
    Serialization serialization = codecs().serialization();
    PlannedStage last =
        new StageCutter(dataset, serialization, !isLocal())
            .cut(Scope.of(job), new Closures.Given(action, site), partitions, limit, null);
    RunningJob running = new RunningJob(PlannedJob.behind(job, last, serialization, !isLocal()));
    Background<?> enclosing = currentBackground.get();
    if (enclosing != null) {
      enclosing.started(job);
    }
    Throwable failure = null;
    JobNews.started(desk.catalog.events(), running.planned, activities.properties());
    desk.begin(running);
    if (!counts) {
      desk.ledger.close(Scope.of(job));
    }
    try {
      follow(running, site, handler);
    } catch (RuntimeException | Error e) {
      failure = e;
      scheduler.tell(new DAGScheduler.Cancel(job, "Its caller has stopped waiting."));
      throw e;
    } finally {
      desk.end(running);
      JobNews.ended(desk.catalog.events(), running, failure);
      desk.ledger.merge();
    }
  }

  private <R> void follow(RunningJob running, CallSite site, Handler<R> handler) {
    Activities.Activity activity = activities.begin(running::cancel);
    try (activity) {
      scheduler.tell(
          new DAGScheduler.Submit(running.planned.toMessage(activities.properties()), inbox));
      running.deliverTo(handler, codecs());
      running.planned.succeeded();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      String reason = "The job of " + site + " was cancelled, because its thread was interrupted.";
      running.cancel(reason);
      throw new KindlingException(reason, e);
    } catch (RuntimeException e) {
      throw e;
    } catch (Exception e) {
      throw new KindlingException(
          "The results of " + site + " cannot be merged: " + Failures.describe(e), e);
    }
  }

  /** Computes the partitions that the job did not need, and then cuts the lineage. */
  private <T> void completeCheckpoint(Dataset<T> dataset, CallSite site) {
    Checkpoint<T> checkpoint = dataset.recipe().checkpoint();
    try {
      int[] unsaved = checkpoint == null ? new int[0] : checkpoint.unsaved();
      if (unsaved.length > 0) {
        submit(
            dataset,
            unsaved,
            (Action<Object>) (in, results) -> in.push(0, record -> {}),
            site,
            (task, results) -> {},
            false);
      }
      synchronized (dataset) {
        if (checkpoint != null && dataset.recipe().checkpoint() == checkpoint) {
          dataset.cut(checkpoint.commit(), checkpoint.location());
        }
      }
    } catch (IOException e) {
      throw new KindlingException(
          "The checkpoint of " + dataset.site() + " cannot be completed: " + e, e);
    }
  }

  /** Runs an action on another thread, with this thread's local properties. */
  public <T> void inBackground(Background<T> handle, Callable<T> action) {
    requireOpen();
    Map<String, String> properties = activities.properties();
    Activities.Activity activity = activities.begin(handle::cancel);
    try {
      background.execute(
          () -> {
            activities.setProperties(properties);
            currentBackground.set(handle);
            handle.run(
                action,
                () -> {
                  activity.close();
                  currentBackground.remove();
                });
          });
    } catch (RejectedExecutionException e) {
      activity.close();
      throw new IllegalStateException(CLOSED, e);
    }
  }

  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      String reason = "The job was cancelled, because its context was closed.";
      desk.shut(reason);
      activities.cancelAll(reason);
      background.shutdown();
      cleaner.close();
      desk.catalog.members().forEach(member -> member.executor().tell(new Executor.Detach(id)));
      try {
        backend.close();
      } finally {
        threads.join(PATIENCE);
        desk.catalog.events().close();
        loader.release();
      }
    }
  }
}
