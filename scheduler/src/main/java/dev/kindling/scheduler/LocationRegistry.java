package dev.kindling.scheduler;

import akka.actor.typed.ActorRef;
import dev.kindling.core.KindlingEvent;
import dev.kindling.core.KindlingListener;
import dev.kindling.events.Events;
import dev.kindling.executor.Executor;
import dev.kindling.protocol.RddId;
import dev.kindling.protocol.ShuffleId;
import dev.kindling.shuffle.MapLocations;
import dev.kindling.storage.BlockManager;
import dev.kindling.storage.StoreAddress;
import dev.kindling.storage.StoreId;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Where a driver's executors, map outputs and cached partitions are. The schedulers and tasks fill
 * it. Any thread may use it, and no call waits for another thread's work, except briefly while a
 * listener is being added.
 */
public final class LocationRegistry {
  /** A cached partition in one store. */
  public record Copy(StoreId store, long memoryBytes, long diskBytes) {}

  /** An executor that answers, with the actors of its node. */
  public record Member(
      Executor.Identity identity,
      ActorRef<Executor.Command> executor,
      ActorRef<BlockManager.Command> blockManager) {}

  private record Block(RddId rdd, int partition, Copy copy) {
    KindlingEvent stored() {
      return new KindlingEvent.BlockStored(
          Instant.now(),
          rdd.value(),
          partition,
          copy.store().node(),
          copy.memoryBytes(),
          copy.diskBytes());
    }

    KindlingEvent removed() {
      return new KindlingEvent.BlockRemoved(
          Instant.now(), rdd.value(), partition, copy.store().node());
    }
  }

  private final Map<ShuffleId, MapLocations> locations = new ConcurrentHashMap<>();
  private final Map<ShuffleId, Integer> needed = new ConcurrentHashMap<>();
  private final Map<StoreId, StoreAddress> stores = new ConcurrentHashMap<>();
  private final Map<String, Member> members = new ConcurrentHashMap<>();
  private final Map<RddId, Map<Integer, List<Copy>>> cached = new ConcurrentHashMap<>();

  private final Map<String, String> racks = new ConcurrentHashMap<>();
  private final Events events = new Events();

  /** Kept here so that schedulers which replace others give no id twice. */
  final AtomicLong attemptsMade = new AtomicLong();

  final AtomicInteger stagesMade = new AtomicInteger();

  public Events events() {
    return events;
  }

  /** Adds a listener, which first hears of the executors and blocks that there are now. */
  public synchronized void subscribe(KindlingListener listener, int capacity) {
    events.add(
        listener,
        capacity,
        Stream.concat(
            members.values().stream().map(LocationRegistry::added),
            blocks(cached.keySet()).filter(this::isReachable).map(Block::stored)));
  }

  private static KindlingEvent added(Member member) {
    Executor.Identity identity = member.identity();
    return new KindlingEvent.ExecutorAdded(
        Instant.now(), identity.name(), identity.store().endpoint().host(), identity.slots());
  }

  private Stream<Block> blocks(Set<RddId> rdds) {
    return rdds.stream()
        .flatMap(
            rdd ->
                cached.getOrDefault(rdd, Map.of()).entrySet().stream()
                    .flatMap(
                        part ->
                            part.getValue().stream()
                                .map(copy -> new Block(rdd, part.getKey(), copy))));
  }

  private boolean isReachable(Block block) {
    return stores.containsKey(block.copy().store());
  }

  private void tellBlocksOf(StoreId store, boolean up) {
    if (events.isHeard()) {
      blocks(cached.keySet())
          .filter(block -> block.copy().store().equals(store))
          .forEach(block -> events.post(up ? block.stored() : block.removed()));
    }
  }

  /** Looks up the racks of those hosts in a job's hints that are new. The lookup may block. */
  public void learnRacks(Job job, java.util.function.Function<String, @Nullable String> lookUp) {
    List<StagePlan> plans = new ArrayList<>(job.shuffles());
    plans.add(job.last());
    for (StagePlan plan : plans) {
      for (StagePlan.Hint hint : plan.hints()) {
        for (String host : hint.hosts()) {
          if (!racks.containsKey(host)) {
            racks.put(host, Objects.requireNonNullElse(lookUp.apply(host), ""));
          }
        }
      }
    }
  }

  /** Returns the rack that was looked up for a host, or the empty string. */
  String rackOf(String host) {
    return racks.getOrDefault(host, "");
  }

  /** Returns the map that the tracker fills. */
  public Map<ShuffleId, MapLocations> locations() {
    return locations;
  }

  /** Returns whether a running stage reads or writes the shuffle. */
  public boolean needs(ShuffleId shuffle) {
    return needed.containsKey(shuffle);
  }

  void need(ShuffleId shuffle, int change) {
    needed.merge(shuffle, change, (before, more) -> before + more == 0 ? null : before + more);
  }

  synchronized void storeUp(StoreAddress store) {
    stores.put(store.id(), store);
    tellBlocksOf(store.id(), true);
  }

  synchronized void storeDown(StoreId store) {
    stores.remove(store);
    tellBlocksOf(store, false);
  }

  void storeEmptied(StoreId store) {
    for (Block block : blocks(cached.keySet()).toList()) {
      if (block.copy().store().equals(store)) {
        remove(block.rdd(), block.partition(), store);
      }
    }
  }

  /** Forgets what schedulers that have been replaced knew. Cached partitions stay. */
  public void forgetStages() {
    needed.clear();
    events.progress().abandonStages();
    locations.clear();
  }

  public List<StoreAddress> stores() {
    return stores.values().stream()
        .sorted(Comparator.comparing(store -> store.id().node()))
        .toList();
  }

  synchronized void join(Member member) {
    if (members.put(member.identity().name(), member) == null) {
      events.post(added(member));
    }
  }

  synchronized void leave(String executor, String reason) {
    members.remove(executor);
    events.post(new KindlingEvent.ExecutorRemoved(Instant.now(), executor, reason));
  }

  public List<Member> members() {
    return List.copyOf(members.values());
  }

  /** Begins to keep track of a data set's partitions. */
  public void persist(RddId rdd) {
    cached.putIfAbsent(rdd, new ConcurrentHashMap<>());
  }

  public void unpersist(RddId rdd) {
    List<Block> removed =
        events.isHeard() ? blocks(Set.of(rdd)).filter(this::isReachable).toList() : List.of();
    cached.remove(rdd);
    removed.forEach(block -> events.post(block.removed()));
  }

  /** Notes a copy, or returns false if the data set is not persisted. */
  public boolean add(RddId rdd, int partition, Copy copy) {
    boolean persisted = change(rdd, partition, copy.store(), Stream.of(copy));
    if (persisted && events.isHeard() && stores.containsKey(copy.store())) {
      events.post(new Block(rdd, partition, copy).stored());
    }
    return persisted;
  }

  public boolean remove(RddId rdd, int partition, StoreId store) {
    boolean persisted = change(rdd, partition, store, Stream.of());
    if (persisted && events.isHeard()) {
      events.post(new Block(rdd, partition, new Copy(store, 0, 0)).removed());
    }
    return persisted;
  }

  private boolean change(RddId rdd, int partition, StoreId store, Stream<Copy> replacement) {
    Map<Integer, List<Copy>> partitions = cached.get(rdd);
    if (partitions != null) {
      partitions.compute(
          partition,
          (key, before) ->
              Stream.concat(
                      before == null
                          ? Stream.of()
                          : before.stream()
                              .filter(copy -> !copy.store().node().equals(store.node())),
                      replacement)
                  .toList());
    }
    return partitions != null;
  }

  /** Returns all copies in stores that answer. */
  public Stream<Copy> copies() {
    return blocks(cached.keySet()).filter(this::isReachable).map(Block::copy);
  }

  /** Returns the partition's copies in stores that answer. */
  public List<Copy> copies(RddId rdd, int partition) {
    List<Copy> copies = cached.getOrDefault(rdd, Map.of()).getOrDefault(partition, List.of());
    return copies.isEmpty()
        ? copies
        : copies.stream().filter(copy -> stores.containsKey(copy.store())).toList();
  }

  public List<StoreAddress> holders(RddId rdd, int partition) {
    return copies(rdd, partition).stream()
        .map(copy -> stores.get(copy.store()))
        .filter(Objects::nonNull)
        .toList();
  }

  /** Returns the partitions of which there is no copy. */
  public IntStream uncached(RddId rdd, int partitions) {
    return IntStream.range(0, partitions).filter(partition -> copies(rdd, partition).isEmpty());
  }

  /** Returns whether no stage is running. */
  public boolean isIdle() {
    return needed.isEmpty();
  }
}
