package dev.kindling.driver;

import dev.kindling.core.KindlingListener;
import dev.kindling.core.Partitioner;
import dev.kindling.executor.DriverSession;
import dev.kindling.executor.Executor;
import dev.kindling.lineage.Action;
import dev.kindling.lineage.CallSite;
import dev.kindling.lineage.RddVertex;
import dev.kindling.objects.codec.Codecs;
import dev.kindling.objects.serial.Classes;
import dev.kindling.objects.serial.JarLoader;
import dev.kindling.protocol.DriverId;
import dev.kindling.protocol.RddId;
import dev.kindling.scheduler.LocationRegistry;
import dev.kindling.scheduler.SchedulerSettings;
import dev.kindling.settings.Master;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import dev.kindling.storage.StoreId;
import dev.kindling.util.Threads;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** The engine behind one context. Any number of threads may run jobs on it at once. */
public final class Driver implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(10);
  private static final String CLOSED =
      "The context is closed. Make a new KindlingContext to run more jobs.";

  /** Takes one task's results, on the thread that called the action. */
  public interface Handler<R extends @Nullable Object> {
    void accept(int task, Iterator<R> results) throws Exception;

    /** Returns whether it takes results in the order of the tasks, and not as they arrive. */
    default boolean needsOrder() {
      return true;
    }
  }

  private final DriverId id = DriverId.fresh();
  private final Settings settings;
  private final Master master;
  private final CopyOnWriteArrayList<Path> jars = new CopyOnWriteArrayList<>();
  private final TaskRequestHandler requests = new TaskRequestHandler(this::codecs);
  private final AddedFiles files;
  private final NodeRequests nodeRequests;
  private final JobGroups jobGroups = new JobGroups();
  private final AtomicInteger vertices = new AtomicInteger();
  private final AtomicBoolean closed = new AtomicBoolean();
  private final Threads threads = new Threads("kindling-driver-" + id);
  private final BackgroundThreads background = new BackgroundThreads(threads, jobGroups);
  private final JarLoader loader;
  private final DriverSession session;
  private final Backend backend;
  private final Schedulers schedulers;
  private final Cleaner cleaner;
  private final DriverResources resources;
  private final JobSubmitter submitter;
  private final List<Runnable> lastSteps = new CopyOnWriteArrayList<>();
  private final List<KindlingListener> configured = new CopyOnWriteArrayList<>();

  public Driver(
      Settings settings,
      Master master,
      List<Path> initialJars,
      java.util.function.Function<Backend.Host, Backend> backends) {
    this.settings = settings;
    this.master = master;
    files = new AddedFiles(settings);
    nodeRequests = new NodeRequests(requests, files, this::wiring);
    loader =
        new JarLoader(
            Objects.requireNonNullElse(
                Thread.currentThread().getContextClassLoader(), Driver.class.getClassLoader()));
    initialJars.forEach(this::addJar);
    session =
        new DriverSession(id, settings, new Classes(loader), nodeRequests, this::localStore, false);
    try {
      backend = backends.apply(new Backend.Host(id, settings, session, jars()));
    } catch (RuntimeException e) {
      loader.release();
      throw e;
    }
    schedulers =
        new Schedulers(id, SchedulerSettings.of(settings, master), requests, backend, threads);
    submitter =
        new JobSubmitter(
            settings, codecs(), isLocal(), requests, jobGroups, background, schedulers);
    cleaner = new Cleaner(threads);
    resources = new DriverResources(id, requests, nodeRequests, cleaner, schedulers);
    try {
      configured.addAll(Listeners.named(settings, loader));
      configured.forEach(this::addListener);
      schedulers.start();
    } catch (RuntimeException | Error e) {
      close();
      throw e;
    }
  }

  private Schedulers.Wiring wiring() {
    return schedulers.current();
  }

  private StoreId localStore() {
    return ((EmbeddedBackend) backend).node().store().id();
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

  public DriverResources resources() {
    return resources;
  }

  public AddedFiles files() {
    return files;
  }

  public JobGroups jobGroups() {
    return jobGroups;
  }

  public Backend backend() {
    return backend;
  }

  public LocationRegistry registry() {
    return requests.registry;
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
    requests.registry.subscribe(listener, settings.get(Setting.LISTENER_QUEUE));
  }

  public void removeListener(KindlingListener listener) {
    requests.registry.events().remove(listener);
  }

  /** Returns the address of the web page, if the settings ask for one. */
  public Optional<URI> pageAddress() {
    return configured(Monitors.Page.class).map(Monitors.Page::address);
  }

  private <T> Optional<T> configured(Class<T> type) {
    return configured.stream().filter(type::isInstance).map(type::cast).findFirst();
  }

  /** Fails every job, now and from now on, because there will be no nodes to run them. */
  public void abort(String reason) {
    requests.shut(job -> job.failed(reason, null));
  }

  /** Adds a step to {@link #close}, after listeners have heard the last event. */
  public void onClosed(Runnable step) {
    lastSteps.add(step);
  }

  public int runningJobs() {
    return requests.jobCount();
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
                requests.registry.members().stream()
                    .mapToInt(member -> member.identity().slots())
                    .sum()));
  }

  public <T> RddVertex<T> vertex(
      CallSite site, RddVertex.Recipe<T> recipe, @Nullable Partitioner partitioner) {
    requireOpen();
    return new RddVertex<>(
        new RddId(vertices.getAndIncrement()), site, recipe, partitioner, settings);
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
      RddVertex<?> vertex,
      int @Nullable [] partitions,
      Action<R> action,
      CallSite site,
      Handler<R> handler) {
    requireOpen();
    submitter.run(vertex, partitions, action, site, handler, true);
  }

  /**
   * As {@link #run}, for a pass that the engine needs and the user did not ask for: it adds to no
   * accumulator.
   */
  public <R> void probe(RddVertex<?> vertex, Action<R> action, CallSite site, Handler<R> handler) {
    requireOpen();
    submitter.run(vertex, null, action, site, handler, false);
  }

  /** Runs an action on another thread, with this thread's local properties. */
  public <T> void inBackground(BackgroundAction<T> handle, Callable<T> action) {
    requireOpen();
    try {
      background.start(handle, action);
    } catch (RejectedExecutionException e) {
      throw new IllegalStateException(CLOSED, e);
    }
  }

  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      String reason = "The job was cancelled, because its context was closed.";
      requests.shut(reason);
      jobGroups.cancelAll(reason);
      background.shutdown();
      cleaner.close();
      schedulers.close();
      requests
          .registry
          .members()
          .forEach(member -> member.executor().tell(new Executor.Detach(id)));
      try {
        backend.close();
      } finally {
        threads.join(PATIENCE);
        requests.registry.events().close();
        configured(Monitors.Report.class).ifPresent(Monitors.Report::write);
        files.close();
        lastSteps.forEach(Runnable::run);
        loader.release();
      }
    }
  }
}
