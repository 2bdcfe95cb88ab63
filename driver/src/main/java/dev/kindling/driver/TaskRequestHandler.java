package dev.kindling.driver;

import dev.kindling.core.Broadcast;
import dev.kindling.executor.DriverLink;
import dev.kindling.executor.Scope;
import dev.kindling.lineage.Splits;
import dev.kindling.objects.codec.Codecs;
import dev.kindling.protocol.JobId;
import dev.kindling.scheduler.LocationRegistry;
import dev.kindling.storage.StoreAddress;
import dev.kindling.util.Casts;
import dev.kindling.util.Refusal;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Answers the requests of a driver's tasks, from its running jobs. Any thread may use it. */
final class TaskRequestHandler implements DriverLink {
  final LocationRegistry registry = new LocationRegistry();
  final AccumulatorUpdates accumulatorUpdates = new AccumulatorUpdates();
  final PendingResults pendingResults = new PendingResults();
  final Map<Long, WeakReference<Broadcast<?>>> broadcasts = new ConcurrentHashMap<>();

  private final Supplier<Codecs> codecs;
  private final Map<JobId, RunningJob> jobs = new ConcurrentHashMap<>();

  /**
   * A stage once for each running job that includes it. They differ if its lineage changed between.
   */
  private final Map<Scope, List<PlannedStage>> stages = new ConcurrentHashMap<>();

  private volatile @Nullable Consumer<RunningJob> ending;

  TaskRequestHandler(Supplier<Codecs> codecs) {
    this.codecs = codecs;
  }

  @Nullable RunningJob job(JobId id) {
    return jobs.get(id);
  }

  int jobCount() {
    return jobs.size();
  }

  void begin(RunningJob job) {
    for (PlannedStage stage : job.planned.stages()) {
      accumulatorUpdates.open(stage.plan().scope());
      stages.merge(
          stage.plan().scope(),
          List.of(stage),
          (before, added) -> Stream.concat(before.stream(), added.stream()).toList());
    }
    jobs.put(job.planned.id(), job);
    Consumer<RunningJob> end = ending;
    if (end != null) {
      end.accept(job);
    }
  }

  @SuppressWarnings(
      "ReferenceEquality") // Comparing stages by value would walk their whole lineage.
  void end(RunningJob job) {
    jobs.remove(job.planned.id());
    accumulatorUpdates.close(Scope.of(job.planned.id()));
    for (PlannedStage stage : job.planned.stages()) {
      stages.computeIfPresent(
          stage.plan().scope(),
          (scope, before) -> {
            List<PlannedStage> rest = new ArrayList<>(before);
            int own = 0;
            while (rest.get(own).code() != stage.code()) {
              own++;
            }
            rest.remove(own);
            return rest.isEmpty() ? null : rest;
          });
    }
  }

  /** Cancels every job, now and from now on. */
  void shut(String reason) {
    shut(job -> job.cancel(reason));
  }

  /** Ends every job, now and from now on. The first way of ending them stands. */
  synchronized void shut(Consumer<RunningJob> end) {
    if (ending == null) {
      ending = end;
      jobs.values().forEach(end);
    }
  }

  boolean isShut() {
    return ending != null;
  }

  @Override
  public <R> R ask(Request<R> request) {
    return Casts.to(answer(request));
  }

  private @Nullable Object answer(Request<?> request) {
    if (request instanceof Code code) {
      return versions(code.stage()).get(0).code();
    }
    if (request instanceof Split split) {
      return split(split);
    }
    if (request instanceof Deliver deliver) {
      return pendingResults.put(deliver.value());
    }
    if (request instanceof WhereIsShuffle where) {
      return registry.locations().get(where.shuffle());
    }
    if (request instanceof Count count) {
      return accumulatorUpdates.offer(count);
    }
    if (request instanceof WhereIsCached where) {
      return registry.holders(where.rdd(), where.partition());
    }
    if (request instanceof Cached cached) {
      return registry.add(
          cached.rdd(),
          cached.partition(),
          new LocationRegistry.Copy(cached.store(), cached.memoryBytes(), cached.diskBytes()));
    }
    if (request instanceof Evicted evicted) {
      return registry.remove(evicted.rdd(), evicted.partition(), evicted.store());
    }
    if (request instanceof NeedsShuffle needs) {
      return registry.needs(needs.shuffle());
    }
    if (request instanceof OtherStores others) {
      return otherStores(others);
    }
    if (request instanceof BroadcastValue value) {
      return broadcast(value);
    }
    ResultSize size = (ResultSize) request;
    RunningJob job = jobs.get(size.job());
    return job == null ? size.bytes() : job.resultSize(size.task(), size.bytes());
  }

  private List<PlannedStage> versions(Scope stage) {
    List<PlannedStage> versions = stages.get(stage);
    if (versions == null) {
      throw new CancellationException("The task's job has ended");
    }
    return versions;
  }

  private Object split(Split split) {
    for (PlannedStage version : versions(split.stage())) {
      Splits splits = version.splits().get(split.rdd());
      if (splits != null) {
        return splits.each().get(split.partition());
      }
    }
    throw new CancellationException("The task's job has ended");
  }

  private List<StoreAddress> otherStores(OtherStores request) {
    List<StoreAddress> others = new ArrayList<>(registry.stores());
    others.removeIf(store -> store.id().node().equals(request.asker().node()));
    Collections.rotate(others, request.partition());
    return others;
  }

  private Object broadcast(BroadcastValue request) {
    WeakReference<Broadcast<?>> known = broadcasts.get(request.id());
    Broadcast<?> broadcast = known == null ? null : known.get();
    if (broadcast == null) {
      throw new Refusal(
          "The broadcast "
              + request.id()
              + " belongs to another context, or the driver no longer refers to it.");
    }
    return request.encoded() ? codecs.get().encodeWhole(broadcast.value()) : broadcast;
  }
}
