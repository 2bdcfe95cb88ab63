package dev.kindling.driver;

import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.javadsl.AskPattern;
import dev.kindling.core.AccumulatorV2;
import dev.kindling.core.Broadcast;
import dev.kindling.core.StorageLevel;
import dev.kindling.core.StorageLevels;
import dev.kindling.executor.Executor;
import dev.kindling.executor.Scope;
import dev.kindling.lineage.CallSite;
import dev.kindling.lineage.Dataset;
import dev.kindling.lineage.Dependency;
import dev.kindling.lineage.MapWriter;
import dev.kindling.protocol.DatasetId;
import dev.kindling.protocol.DriverId;
import dev.kindling.protocol.ShuffleId;
import dev.kindling.scheduler.Catalog;
import dev.kindling.serial.Accumulators;
import dev.kindling.serial.SharedValue;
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
public final class Resources {
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  /** A persisted data set's share of the cache. */
  public record CacheUse(int partitions, long memoryBytes, long diskBytes) {}

  private final DriverId driver;
  private final Desk desk;
  private final Cleaner cleaner;
  private final ActorSystem<?> system;
  private final ActorRef<MapOutputTracker.Command> tracker;
  private final AtomicLong shuffles = new AtomicLong();
  private final AtomicLong broadcasts = new AtomicLong();
  private final Map<DatasetId, WeakReference<Dataset<?>>> kept = new ConcurrentHashMap<>();

  Resources(
      DriverId driver,
      Desk desk,
      Cleaner cleaner,
      ActorSystem<?> system,
      ActorRef<MapOutputTracker.Command> tracker) {
    this.driver = driver;
    this.desk = desk;
    this.cleaner = cleaner;
    this.system = system;
    this.tracker = tracker;
  }

  public Dependency.Shuffle shuffle(Dataset<?> parent, MapWriter writer, CallSite site) {
    ShuffleId id = new ShuffleId(shuffles.getAndIncrement());
    Dependency.Shuffle shuffle = new Dependency.Shuffle(id, parent, writer, site);
    cleaner.whenUnreachable(shuffle, () -> free(id));
    return shuffle;
  }

  /** Frees the output of a shuffle that no job will read again. */
  public void free(ShuffleId shuffle) {
    tracker.tell(new MapOutputTracker.Remove(shuffle));
    desk.ledger.close(Scope.of(shuffle));
    free(BlockGroup.of(driver, shuffle), false);
  }

  public <T> Broadcast<T> broadcast(T value, CallSite site) {
    long id = broadcasts.getAndIncrement();
    Broadcast<T> broadcast = new SharedValue<>(id, site, value, this::dropCopies);
    desk.broadcasts.put(id, new WeakReference<>(broadcast));
    cleaner.whenUnreachable(
        broadcast,
        () -> {
          desk.broadcasts.remove(id);
          dropCopies(id, false);
        });
    return broadcast;
  }

  private void dropCopies(long id, boolean blocking) {
    this.<Executor.Command, Executor.Done>tellAll(
        Catalog.Member::executor,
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
    desk.ledger.register(accumulator);
    cleaner.whenUnreachable(accumulator, () -> desk.ledger.unregister(id));
  }

  public void persist(Dataset<?> dataset, StorageLevel level) {
    keep(dataset);
    desk.catalog.persist(dataset.id());
    dataset.setLevel(level);
  }

  /** Notes that a data set is persisted or checkpointed, so that accumulators count it once. */
  public void keep(Dataset<?> dataset) {
    DatasetId id = dataset.id();
    desk.ledger.open(Scope.of(id));
    if (kept.putIfAbsent(id, new WeakReference<>(dataset)) == null) {
      cleaner.whenUnreachable(
          dataset,
          () -> {
            kept.remove(id);
            forget(id, false);
          });
    }
  }

  public void unpersist(Dataset<?> dataset, boolean blocking) {
    if (dataset.recipe().level().isValid()) {
      dataset.setLevel(StorageLevels.NONE);
      forget(dataset.id(), blocking);
      desk.ledger.open(Scope.of(dataset.id()));
    }
  }

  private void forget(DatasetId dataset, boolean blocking) {
    desk.catalog.unpersist(dataset);
    desk.ledger.close(Scope.of(dataset));
    free(BlockGroup.of(driver, dataset), blocking);
  }

  private void free(BlockGroup group, boolean blocking) {
    this.<BlockManager.Command, BlockManager.Freed>tellAll(
        Catalog.Member::blockManager, replyTo -> new BlockManager.Free(group, replyTo), blocking);
  }

  private interface Request<C, R> {
    C withReplyTo(@Nullable ActorRef<R> replyTo);
  }

  private <C, R> void tellAll(
      java.util.function.Function<Catalog.Member, ActorRef<C>> actor,
      Request<C, R> request,
      boolean blocking) {
    List<CompletionStage<R>> answers = new ArrayList<>();
    for (Catalog.Member member : desk.catalog.members()) {
      if (blocking && !desk.isShut()) {
        answers.add(
            AskPattern.ask(
                actor.apply(member), request::withReplyTo, PATIENCE, system.scheduler()));
      } else {
        actor.apply(member).tell(request.withReplyTo(null));
      }
    }
    answers.forEach(Actors::waitFor);
  }

  /** Returns the data sets that are persisted and that the program still refers to. */
  public List<Dataset<?>> persisted() {
    return kept.values().stream()
        .<Dataset<?>>map(WeakReference::get)
        .filter(dataset -> dataset != null && dataset.recipe().level().isValid())
        .toList();
  }

  public CacheUse cacheUse(Dataset<?> dataset) {
    List<List<Catalog.Copy>> cached =
        IntStream.range(0, dataset.partitionCount())
            .mapToObj(partition -> desk.catalog.copies(dataset.id(), partition))
            .filter(copies -> !copies.isEmpty())
            .toList();
    return new CacheUse(
        cached.size(),
        cached.stream().flatMap(List::stream).mapToLong(Catalog.Copy::memoryBytes).sum(),
        cached.stream().flatMap(List::stream).mapToLong(Catalog.Copy::diskBytes).sum());
  }

  public int[] uncached(Dataset<?> dataset) {
    return desk.catalog.uncached(dataset.id(), dataset.partitionCount()).toArray();
  }
}
