package dev.kindling.scheduler;

import akka.actor.typed.ActorRef;
import dev.kindling.executor.Executor;
import dev.kindling.protocol.DatasetId;
import dev.kindling.protocol.ShuffleId;
import dev.kindling.shuffle.MapLocations;
import dev.kindling.storage.BlockManager;
import dev.kindling.storage.StoreAddress;
import dev.kindling.storage.StoreId;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What the schedulers publish for threads to read, and what tasks tell of the cache. Any thread may
 * use it, and no call blocks.
 */
public final class Catalog {
  /** A cached partition in one store. */
  public record Copy(StoreId store, long memoryBytes, long diskBytes) {}

  /** An executor that answers, with the actors of its node. */
  public record Member(
      Executor.Identity identity,
      ActorRef<Executor.Command> executor,
      ActorRef<BlockManager.Command> blockManager) {}

  private final Map<ShuffleId, MapLocations> locations = new ConcurrentHashMap<>();
  private final Map<ShuffleId, Integer> needed = new ConcurrentHashMap<>();
  private final Map<StoreId, StoreAddress> stores = new ConcurrentHashMap<>();
  private final Map<String, Member> members = new ConcurrentHashMap<>();
  private final Map<DatasetId, Map<Integer, List<Copy>>> cached = new ConcurrentHashMap<>();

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

  void storeUp(StoreAddress store) {
    stores.put(store.id(), store);
  }

  void storeDown(StoreId store) {
    stores.remove(store);
  }

  public List<StoreAddress> stores() {
    return stores.values().stream()
        .sorted(Comparator.comparing(store -> store.id().node()))
        .toList();
  }

  void join(Member member) {
    members.put(member.identity().name(), member);
  }

  void leave(String executor) {
    members.remove(executor);
  }

  public List<Member> members() {
    return List.copyOf(members.values());
  }

  /** Begins to keep track of a data set's partitions. */
  public void persist(DatasetId dataset) {
    cached.putIfAbsent(dataset, new ConcurrentHashMap<>());
  }

  public void unpersist(DatasetId dataset) {
    cached.remove(dataset);
  }

  /** Notes a copy, or returns false if the data set is not persisted. */
  public boolean add(DatasetId dataset, int partition, Copy copy) {
    return change(dataset, partition, copy.store(), Stream.of(copy));
  }

  public boolean remove(DatasetId dataset, int partition, StoreId store) {
    return change(dataset, partition, store, Stream.of());
  }

  private boolean change(
      DatasetId dataset, int partition, StoreId store, Stream<Copy> replacement) {
    Map<Integer, List<Copy>> partitions = cached.get(dataset);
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

  /** Returns the partition's copies in stores that answer. */
  public List<Copy> copies(DatasetId dataset, int partition) {
    List<Copy> copies = cached.getOrDefault(dataset, Map.of()).getOrDefault(partition, List.of());
    return copies.isEmpty()
        ? copies
        : copies.stream().filter(copy -> stores.containsKey(copy.store())).toList();
  }

  public List<StoreAddress> holders(DatasetId dataset, int partition) {
    return copies(dataset, partition).stream()
        .map(copy -> stores.get(copy.store()))
        .filter(Objects::nonNull)
        .toList();
  }

  /** Returns the partitions of which there is no copy. */
  public IntStream uncached(DatasetId dataset, int partitions) {
    return IntStream.range(0, partitions).filter(partition -> copies(dataset, partition).isEmpty());
  }

  /** Returns whether no stage is running. */
  public boolean isIdle() {
    return needed.isEmpty();
  }
}
