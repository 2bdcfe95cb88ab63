package dev.kindling.driver;

import akka.actor.typed.ActorRef;
import akka.actor.typed.javadsl.AskPattern;
import dev.kindling.core.AccumulatorV2;
import dev.kindling.core.Broadcast;
import dev.kindling.core.StorageLevel;
import dev.kindling.core.StorageLevels;
import dev.kindling.executor.Executor;
import dev.kindling.executor.Scope;
import dev.kindling.lineage.CallSite;
import dev.kindling.lineage.Dependency;
import dev.kindling.lineage.MapWriter;
import dev.kindling.lineage.RddVertex;
import dev.kindling.objects.serial.Accumulators;
import dev.kindling.objects.serial.SharedValue;
import dev.kindling.protocol.DriverId;
import dev.kindling.protocol.RddId;
import dev.kindling.protocol.ShuffleId;
import dev.kindling.scheduler.LocationRegistry;
import dev.kindling.shuffle.MapOutputTracker;
import dev.kindling.storage.BlockGroup;
import dev.kindling.storage.BlockManager;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What outlives a job: shuffle output, caches, broadcasts and accumulators, and the freeing of
 * each.
 */
public final class DriverResources {
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  /** A persisted data set's share of the cache. */
  public record CacheUse(int partitions, long memoryBytes, long diskBytes) {}

  private final DriverId driver;
  private final TaskRequestHandler requests;
  private final Cleaner cleaner;
  private final NodeRequests nodeRequests;
  private final Schedulers schedulers;
  private final AtomicLong shuffles = new AtomicLong();
  private final AtomicLong broadcasts = new AtomicLong();
  private final Map<RddId, WeakReference<RddVertex<?>>> kept = new ConcurrentHashMap<>();

  DriverResources(
      DriverId driver,
      TaskRequestHandler requests,
      NodeRequests nodeRequests,
      Cleaner cleaner,
      Schedulers schedulers) {
    this.driver = driver;
    this.requests = requests;
    this.cleaner = cleaner;
    this.nodeRequests = nodeRequests;
    this.schedulers = schedulers;
  }

  public Dependency.Shuffle shuffle(RddVertex<?> parent, MapWriter writer, CallSite site) {
    ShuffleId id = new ShuffleId(shuffles.getAndIncrement());
    Dependency.Shuffle shuffle = new Dependency.Shuffle(id, parent, writer, site);
    cleaner.whenUnreachable(shuffle, () -> free(id));
    return shuffle;
  }

  /** Frees the output of a shuffle that no job will read again. */
  public void free(ShuffleId shuffle) {
    schedulers.current().tracker().tell(new MapOutputTracker.Remove(shuffle));
    requests.accumulatorUpdates.close(Scope.of(shuffle));
    free(BlockGroup.of(driver, shuffle), false);
  }

  public <T> Broadcast<T> broadcast(T value, CallSite site) {
    long id = broadcasts.getAndIncrement();
    Broadcast<T> broadcast = new SharedValue<>(id, site, value, this::dropCopies);
    requests.broadcasts.put(id, new WeakReference<>(broadcast));
    cleaner.whenUnreachable(
        broadcast,
        () -> {
          requests.broadcasts.remove(id);
          dropCopies(id, false);
        });
    return broadcast;
  }

  private void dropCopies(long id, boolean blocking) {
    nodeRequests.dropBroadcast(id);
    this.<Executor.Command, Executor.Done>tellAll(
        LocationRegistry.Member::executor,
        replyTo -> new Executor.DropBroadcast(driver, id, replyTo),
        blocking);
  }

  public void register(AccumulatorV2<?, ?> accumulator, @Nullable String name) {
    if (accumulator.isRegistered()) {
      throw new IllegalStateException(
          "This accumulator is registered already. Each is registered once, with one context.");
    }
    // Random, so that one of another context is never taken for one of this.
    long id = ThreadLocalRandom.current().nextLong(1, Long.MAX_VALUE);
    Accumulators.identify(accumulator, id, name);
    requests.accumulatorUpdates.register(accumulator);
    cleaner.whenUnreachable(accumulator, () -> requests.accumulatorUpdates.unregister(id));
  }

  public void persist(RddVertex<?> vertex, StorageLevel level) {
    keep(vertex);
    requests.registry.persist(vertex.id());
    vertex.setLevel(level);
  }

  /** Notes that a data set is persisted or checkpointed, so that accumulators count it once. */
  public void keep(RddVertex<?> vertex) {
    RddId id = vertex.id();
    requests.accumulatorUpdates.open(Scope.of(id));
    if (kept.putIfAbsent(id, new WeakReference<>(vertex)) == null) {
      cleaner.whenUnreachable(
          vertex,
          () -> {
            kept.remove(id);
            forget(id, false);
          });
    }
  }

  public void unpersist(RddVertex<?> vertex, boolean blocking) {
    if (vertex.recipe().level().isValid()) {
      vertex.setLevel(StorageLevels.NONE);
      forget(vertex.id(), blocking);
      requests.accumulatorUpdates.open(Scope.of(vertex.id()));
    }
  }

  private void forget(RddId vertex, boolean blocking) {
    requests.registry.unpersist(vertex);
    requests.accumulatorUpdates.close(Scope.of(vertex));
    free(BlockGroup.of(driver, vertex), blocking);
  }

  private void free(BlockGroup group, boolean blocking) {
    this.<BlockManager.Command, BlockManager.Freed>tellAll(
        LocationRegistry.Member::blockManager,
        replyTo -> new BlockManager.Free(group, replyTo),
        blocking);
  }

  private interface Request<C, R> {
    C withReplyTo(@Nullable ActorRef<R> replyTo);
  }

  private <C, R> void tellAll(
      java.util.function.Function<LocationRegistry.Member, ActorRef<C>> actor,
      Request<C, R> request,
      boolean blocking) {
    List<CompletionStage<R>> answers = new ArrayList<>();
    for (LocationRegistry.Member member : requests.registry.members()) {
      if (blocking && !requests.isShut()) {
        answers.add(
            AskPattern.ask(
                actor.apply(member),
                request::withReplyTo,
                PATIENCE,
                schedulers.current().actors().system().scheduler()));
      } else {
        actor.apply(member).tell(request.withReplyTo(null));
      }
    }
    answers.forEach(Actors::waitFor);
  }

  /** Returns the data sets that are persisted and that the program still refers to. */
  public List<RddVertex<?>> persisted() {
    return kept.values().stream()
        .<RddVertex<?>>map(WeakReference::get)
        .filter(vertex -> vertex != null && vertex.recipe().level().isValid())
        .toList();
  }

  public CacheUse cacheUse(RddVertex<?> vertex) {
    List<List<LocationRegistry.Copy>> cached =
        IntStream.range(0, vertex.partitionCount())
            .mapToObj(partition -> requests.registry.copies(vertex.id(), partition))
            .filter(copies -> !copies.isEmpty())
            .toList();
    return new CacheUse(
        cached.size(),
        cached.stream().flatMap(List::stream).mapToLong(LocationRegistry.Copy::memoryBytes).sum(),
        cached.stream().flatMap(List::stream).mapToLong(LocationRegistry.Copy::diskBytes).sum());
  }

  public int[] uncached(RddVertex<?> vertex) {
    return requests.registry.uncached(vertex.id(), vertex.partitionCount()).toArray();
  }
}
