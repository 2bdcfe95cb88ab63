package dev.kindling.storage;

import static java.util.Objects.requireNonNull;

import dev.kindling.core.StorageLevel;
import dev.kindling.protocol.DriverId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The blocks of a {@link BlockStore}, by name and in the order of their last use. Its lock guards
 * only these maps: no block is freed or moved under it.
 */
final class BlockIndex {
  static final class Entry {
    final BlockId id;
    final BlockOwner owner;
    final boolean mayUseDisk;
    Block block;
    long lastUse = System.nanoTime();

    Entry(BlockId id, Block block, BlockOwner owner, boolean mayUseDisk) {
      this.id = id;
      this.block = block;
      this.owner = owner;
      this.mayUseDisk = mayUseDisk;
    }

    boolean isShuffle() {
      return id.group().kind() == BlockGroup.Kind.SHUFFLE;
    }
  }

  /** An entry that is to leave memory, with a hold on its content. */
  record Victim(Entry entry, Block block) {}

  private final Map<BlockGroup, Map<Integer, Entry>> groups = new HashMap<>();
  private final Set<Entry> shufflesInMemory = new LinkedHashSet<>();
  private final Set<Entry> shufflesOnDisk = new LinkedHashSet<>();
  private final Set<Entry> cachedInMemory = new LinkedHashSet<>();
  private final long budget;
  private volatile StoreId id;

  BlockIndex(String node, long budget) {
    this.id = new StoreId(node, 0);
    this.budget = budget;
  }

  StoreId id() {
    return id;
  }

  /** Returns the incarnation that the output went into. */
  synchronized StoreId putShuffle(BlockId block, PageBlock pages, BlockOwner owner) {
    put(block, pages, owner, true).release();
    return id;
  }

  synchronized Block put(BlockId blockId, Block block, BlockOwner owner, boolean mayUseDisk) {
    Entry entry = new Entry(blockId, block, owner, mayUseDisk);
    Entry earlier =
        groups
            .computeIfAbsent(blockId.group(), group -> new HashMap<>())
            .putIfAbsent(blockId.partition(), entry);
    if (earlier == null) {
      block.retain();
      enqueue(entry);
    }
    return use(earlier == null ? entry : earlier);
  }

  private void enqueue(Entry entry) {
    if (entry.mayUseDisk
        && entry.block instanceof ObjectBlock objects
        && objects.attachedBytes() > budget) {
      // It stays: writing it out would bring a group larger than memory into one page.
      return;
    }
    if (entry.block.memoryBytes() > 0) {
      (entry.isShuffle() ? shufflesInMemory : cachedInMemory).add(entry);
    } else if (entry.isShuffle() && entry.block.diskBytes() > 0) {
      shufflesOnDisk.add(entry);
    }
  }

  synchronized @Nullable Block[] hold(BlockGroup group, int[] partitions) {
    Map<Integer, Entry> entries = groups.getOrDefault(group, Map.of());
    @Nullable Block[] blocks = new Block[partitions.length];
    for (int i = 0; i < blocks.length; i++) {
      Entry entry = entries.get(partitions[i]);
      blocks[i] = entry == null ? null : use(entry);
    }
    return blocks;
  }

  private Block use(Entry entry) {
    Set<Entry> queue = entry.isShuffle() ? shufflesOnDisk : cachedInMemory;
    if (!queue.isEmpty() && queue.remove(entry)) {
      queue.add(entry);
      entry.lastUse = System.nanoTime();
    }
    entry.block.retain();
    return entry.block;
  }

  boolean remove(BlockId block) {
    Block removed;
    synchronized (this) {
      Entry entry = groups.getOrDefault(block.group(), Map.of()).get(block.partition());
      removed = entry == null ? null : detach(entry);
    }
    if (removed != null) {
      removed.release();
    }
    return removed != null;
  }

  synchronized Runnable remove(BlockGroup group) {
    return detachAll(List.of(group));
  }

  synchronized Runnable remove(DriverId driver) {
    return detachAll(
        groups.keySet().stream().filter(group -> group.driver().equals(driver)).toList());
  }

  synchronized Runnable reset() {
    id = new StoreId(id.node(), id.incarnation() + 1);
    return detachAll(List.copyOf(groups.keySet()));
  }

  private Runnable detachAll(List<BlockGroup> removed) {
    List<Block> blocks = new ArrayList<>();
    for (BlockGroup group : removed) {
      List.copyOf(groups.getOrDefault(group, Map.of()).values())
          .forEach(entry -> blocks.add(detach(entry)));
    }
    return () -> blocks.forEach(Block::release);
  }

  private boolean isStored(Entry entry) {
    return groups.getOrDefault(entry.id.group(), Map.of()).get(entry.id.partition()) == entry;
  }

  private Block detach(Entry entry) {
    Map<Integer, Entry> entries = requireNonNull(groups.get(entry.id.group()));
    entries.remove(entry.id.partition());
    if (entries.isEmpty()) {
      groups.remove(entry.id.group());
    }
    shufflesInMemory.remove(entry);
    shufflesOnDisk.remove(entry);
    cachedInMemory.remove(entry);
    return entry.block;
  }

  /**
   * Takes shuffle output out of line first, and then the cached block that was used longest ago.
   */
  synchronized @Nullable Victim takeVictim(@Nullable BlockGroup spared) {
    Entry victim =
        shufflesInMemory.isEmpty() ? firstEvictable(spared) : shufflesInMemory.iterator().next();
    if (victim == null) {
      return null;
    }
    (victim.isShuffle() ? shufflesInMemory : cachedInMemory).remove(victim);
    victim.block.retain();
    return new Victim(victim, victim.block);
  }

  private @Nullable Entry firstEvictable(@Nullable BlockGroup spared) {
    for (Entry entry : cachedInMemory) {
      if (!entry.id.group().equals(spared) && !entry.block.isInUse()) {
        return entry;
      }
    }
    return null;
  }

  /** Puts an entry back in line with this content, and returns whether it is still stored. */
  boolean replace(Entry entry, Block content) {
    Block before;
    boolean stored;
    synchronized (this) {
      before = entry.block;
      stored = isStored(entry);
      if (stored) {
        entry.block = content;
        enqueue(entry);
      }
    }
    if (before != content) {
      (stored ? before : content).release();
    }
    return stored;
  }

  /** Removes an entry and returns its block, or null if it has gone already. */
  synchronized @Nullable Block detachIfStored(Entry entry) {
    return isStored(entry) ? detach(entry) : null;
  }

  /** Lists shuffle output on disk, oldest first, for as long as it passes the test. */
  synchronized List<Entry> shufflesOnDisk(Predicate<Entry> test) {
    return shufflesOnDisk.stream().takeWhile(test).toList();
  }

  synchronized StorageLevel levelOf(BlockId block) {
    Entry entry = groups.getOrDefault(block.group(), Map.of()).get(block.partition());
    boolean disk = entry != null && entry.mayUseDisk;
    boolean memory = entry == null || !disk || entry.block.memoryBytes() > 0;
    return StorageLevel.apply(disk, memory, false, false, 1);
  }

  synchronized List<Entry> entries() {
    return groups.values().stream().flatMap(entries -> entries.values().stream()).toList();
  }
}
