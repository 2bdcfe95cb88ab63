package dev.kindling.micrometer;

import static java.util.Objects.requireNonNull;

import dev.kindling.core.KindlingEvent;
import dev.kindling.core.KindlingListener;
import dev.kindling.core.TaskMetrics;
import dev.kindling.driver.Driver;
import dev.kindling.scheduler.LocationRegistry;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.BaseUnits;
import java.time.Duration;
import java.time.Instant;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * One context's meters in one registry. Counters and timers follow events. Gauges ask the driver,
 * so that a missed event cannot leave them wrong for good.
 */
final class Meters implements KindlingListener {
  private static final int MOST_RUNNING = 100_000;

  private final MeterRegistry registry;
  private final Tags tags;
  private final Queue<Gauge> gauges = new ConcurrentLinkedQueue<>();
  private final Map<Long, Instant> jobStarts = new LinkedHashMap<>();
  private final Map<KindlingEvent.Status, Timer> jobs = new EnumMap<>(KindlingEvent.Status.class);
  private final Map<KindlingEvent.Status, Counter> stages =
      new EnumMap<>(KindlingEvent.Status.class);
  private final Map<KindlingEvent.Status, Timer> tasks = new EnumMap<>(KindlingEvent.Status.class);
  private final Counter records;
  private final Counter read;
  private final Counter written;
  private final Counter spilled;
  private final Counter results;
  private final Counter departures;
  private final Counter dropped;

  Meters(Driver driver, MeterRegistry registry, Tags tags) {
    this.registry = registry;
    this.tags = tags;
    for (KindlingEvent.Status status : KindlingEvent.Status.values()) {
      Tags tagged = tags.and("status", status.name().toLowerCase(Locale.ROOT));
      tasks.put(
          status,
          Timer.builder("kindling.tasks")
              .description("Attempts at tasks that have ended")
              .tags(tagged)
              .register(registry));
      if (status != KindlingEvent.Status.LOST) {
        jobs.put(
            status,
            Timer.builder("kindling.jobs")
                .description("Jobs that have ended")
                .tags(tagged)
                .register(registry));
        stages.put(
            status,
            Counter.builder("kindling.stages")
                .description("Stages that have ended")
                .tags(tagged)
                .register(registry));
      }
    }
    records = counter("records", null, "Records that tasks gave to shuffles or to the driver");
    read = counter("shuffle.read", BaseUnits.BYTES, "Shuffle output that tasks read");
    written = counter("shuffle.written", BaseUnits.BYTES, "Shuffle output that tasks wrote");
    spilled = counter("spilled", BaseUnits.BYTES, "What tasks moved to disk for want of memory");
    results = counter("results", BaseUnits.BYTES, "What tasks sent to the driver");
    departures = counter("executors.removed", null, "Executors that left or stopped answering");
    dropped = counter("events.dropped", null, "Events that these meters missed");
    gauge("jobs.active", null, "Jobs that are running", driver::runningJobs);
    gauge("executors", null, "Executors that answer", () -> driver.registry().members().size());
    gauge(
        "slots",
        null,
        "How many tasks can run at once",
        () ->
            driver.registry().members().stream()
                .mapToInt(member -> member.identity().slots())
                .sum());
    gauge(
        "cache.memory",
        BaseUnits.BYTES,
        "Persisted partitions in memory",
        () -> cached(driver, LocationRegistry.Copy::memoryBytes));
    gauge(
        "cache.disk",
        BaseUnits.BYTES,
        "Persisted partitions on disk",
        () -> cached(driver, LocationRegistry.Copy::diskBytes));
  }

  private static long cached(Driver driver, ToLongFunction<LocationRegistry.Copy> size) {
    return driver.registry().copies().mapToLong(size).sum();
  }

  private Counter counter(String name, @Nullable String unit, String description) {
    return Counter.builder("kindling." + name)
        .baseUnit(unit)
        .description(description)
        .tags(tags)
        .register(registry);
  }

  private void gauge(
      String name, @Nullable String unit, String description, Supplier<Number> value) {
    gauges.add(
        Gauge.builder("kindling." + name, value)
            .baseUnit(unit)
            .description(description)
            .tags(tags)
            .register(registry));
  }

  void removeGauges() {
    for (Gauge gauge = gauges.poll(); gauge != null; gauge = gauges.poll()) {
      registry.remove(gauge);
    }
  }

  @Override
  public void onEvent(KindlingEvent event) {
    if (event instanceof KindlingEvent.TaskEnded ended) {
      TaskMetrics metrics = ended.metrics();
      requireNonNull(tasks.get(ended.status())).record(metrics.runTime());
      records.increment((double) metrics.records());
      read.increment((double) metrics.shuffleBytesRead());
      written.increment((double) metrics.shuffleBytesWritten());
      spilled.increment((double) metrics.spilledBytes());
      results.increment((double) metrics.resultBytes());
    } else if (event instanceof KindlingEvent.StageEnded ended) {
      requireNonNull(stages.get(ended.status())).increment();
    } else if (event instanceof KindlingEvent.JobStarted started) {
      jobStarts.put(started.jobId(), started.time());
      if (jobStarts.size() > MOST_RUNNING) {
        jobStarts.remove(jobStarts.keySet().iterator().next());
      }
    } else if (event instanceof KindlingEvent.JobEnded ended) {
      Instant start = jobStarts.remove(ended.jobId());
      if (start != null) {
        requireNonNull(jobs.get(ended.status())).record(Duration.between(start, ended.time()));
      }
    } else if (event instanceof KindlingEvent.ExecutorRemoved) {
      departures.increment();
    } else if (event instanceof KindlingEvent.EventsDropped missed) {
      dropped.increment((double) missed.count());
    } else if (event instanceof KindlingEvent.ContextClosed) {
      removeGauges();
    }
  }
}
