package dev.kindling.storage;

import static java.util.Objects.requireNonNull;

import dev.kindling.lineage.Spool;
import dev.kindling.protocol.DriverId;
import dev.kindling.protocol.Message;
import dev.kindling.protocol.ShuffleId;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import java.io.Serializable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A node's blocks, within its memory budget and its disk. Task threads use it directly; the {@link
 * BlockManager} actor owns its life and frees what drivers give up.
 *
 * <p>When memory is short, shuffle output moves to disk first, and then cached blocks leave, least
 * recently used first. The lock guards only the maps: eviction runs outside it, on the thread that
 * wants the room.
 */
public final class BlockStore implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(BlockStore.class);
  private static final long OLD = Duration.ofMinutes(10).toNanos();

  /** What a store holds. Memory and disk include what running tasks hold. */
  public record Usage(
      long budget,
      long memory,
      long disk,
      int shuffleBlocks,
      int cachedBlocks,
      long blockMemory,
      long blockDisk)
      implements Message, Serializable {}

  private static final class Entry {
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

  private final MemoryBudget budget;
  private final ScratchFolder folder;
  private final ScratchDisk disk;
  private final long oldShuffles;
  private final Map<BlockGroup, Map<Integer, Entry>> groups = new HashMap<>();
  private final Set<Entry> shufflesInMemory = new LinkedHashSet<>();
  private final Set<Entry> shufflesOnDisk = new LinkedHashSet<>();
  private final Set<Entry> cachedInMemory = new LinkedHashSet<>();
  private final Set<BlockId> beingComputed = new HashSet<>();
  private final AtomicLong spills = new AtomicLong();
  private volatile StoreId id;

  public BlockStore(String node, Settings settings) {
    id = new StoreId(node, 0);
    budget = new MemoryBudget(settings.memoryBudget(), this::evictOne);
    folder = new ScratchFolder(settings);
    disk = new ScratchDisk(folder, settings, this::reclaimDisk);
    oldShuffles = settings.get(Setting.SCRATCH_OLD_SHUFFLES);
  }

  public StoreId id() {
    return id;
  }

  public ScratchFolder folder() {
    return folder;
  }

  /** Returns how many files operators have begun for data that did not fit in memory. */
  public long spills() {
    return spills.get();
  }

  void countSpill() {
    spills.incrementAndGet();
  }

  MemoryBudget budget() {
    return budget;
  }

  ScratchDisk disk() {
    return disk;
  }

  /** Returns scratch space for one of {@code slots} tasks that may run at once. */
  public TaskScratch newScratch(int slots) {
    return new TaskScratch(this, budget.total() / slots);
  }

  /**
   * Stores a map task's output, unless an earlier attempt's is still here. Returns this store's id.
   */
  public StoreId putShuffle(BlockId block, Spool output, BlockOwner owner) {
    PageBlock pages = (PageBlock) output;
    pages.seal();
    synchronized (this) {
      put(block, pages, owner, true).release();
      return id;
    }
  }

  /**
   * Stores a block unless one has the id already. Returns the stored one, with a hold for the
   * caller.
   */
  public synchronized Block put(
      BlockId blockId, Block block, BlockOwner owner, boolean mayUseDisk) {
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
        && objects.attachedBytes() > budget.total()) {
      // It stays: writing it out would bring a group larger than memory into one page.
      return;
    }
    if (entry.block.memoryBytes() > 0) {
      (entry.isShuffle() ? shufflesInMemory : cachedInMemory).add(entry);
    } else if (entry.isShuffle() && entry.block.diskBytes() > 0) {
      shufflesOnDisk.add(entry);
    }
  }

  /** Returns a block with a hold for the caller, or null if it is not here. */
  public @Nullable Block hold(BlockId block) {
    return hold(block.group(), new int[] {block.partition()})[0];
  }

  /** As {@link #hold(BlockId)}, for many blocks of a group. */
  public synchronized @Nullable Block[] hold(BlockGroup group, int[] partitions) {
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

  /** Waits until no other task on this node is computing the block, and then becomes that task. */
  public void beginComputing(BlockId block) throws InterruptedException {
    synchronized (beingComputed) {
      while (!beingComputed.add(block)) {
        beingComputed.wait();
      }
    }
  }

  public void endComputing(BlockId block) {
    synchronized (beingComputed) {
      beingComputed.remove(block);
      beingComputed.notifyAll();
    }
  }

  /** Removes one block, such as one found damaged, and returns whether it was here. */
  public boolean remove(BlockId block) {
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

  /** Removes a group at once. The result frees its blocks, which may touch the disk. */
  synchronized Runnable remove(BlockGroup group) {
    return detachAll(List.of(group));
  }

  /** As {@link #remove(BlockGroup)}, for everything a driver stored. */
  synchronized Runnable remove(DriverId driver) {
    return detachAll(
        groups.keySet().stream().filter(group -> group.driver().equals(driver)).toList());
  }

  /** As {@link #remove(BlockGroup)}, for everything, and begins a new incarnation. */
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

  private boolean evictOne(@Nullable BlockGroup spared) {
    Entry victim;
    Block block;
    synchronized (this) {
      victim =
          shufflesInMemory.isEmpty() ? firstEvictable(spared) : shufflesInMemory.iterator().next();
      if (victim == null) {
        return false;
      }
      (victim.isShuffle() ? shufflesInMemory : cachedInMemory).remove(victim);
      block = victim.block;
      block.retain();
    }
    try {
      if (!victim.mayUseDisk) {
        drop(victim);
      } else if (!moveToDisk(victim, block)) {
        return false;
      }
      return true;
    } finally {
      block.release();
    }
  }

  private @Nullable Entry firstEvictable(@Nullable BlockGroup spared) {
    for (Entry entry : cachedInMemory) {
      if (!entry.id.group().equals(spared) && !entry.block.isInUse()) {
        return entry;
      }
    }
    return null;
  }

  /**
   * Returns false if the block has to stay in memory, because the disk is full and a job needs it.
   */
  private boolean moveToDisk(Entry entry, Block block) {
    PageBlock pages =
        block instanceof PageBlock already
            ? already
            : new PageBlock(new Lease(budget, null, null), disk, 0, true, false);
    try {
      if (pages != block) {
        block.pages(0).forEachRemaining(page -> pages.append(0, page));
      }
      pages.spill();
    } catch (RuntimeException e) {
      if (pages != block) {
        pages.release();
      }
      LOG.debug("Cannot move {} to disk", entry.id, e);
      if (!entry.isShuffle() || !entry.owner.needs(new ShuffleId(entry.id.group().id()))) {
        drop(entry);
        return true;
      }
      replace(entry, block);
      return false;
    }
    long bytes = pages.diskBytes();
    if (replace(entry, pages) && !entry.isShuffle()) {
      entry.owner.evicted(entry.id, bytes, true);
    }
    return true;
  }

  /** Puts an entry back in line with this content, and returns whether it is still stored. */
  private boolean replace(Entry entry, Block content) {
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

  private void drop(Entry entry) {
    Block block;
    synchronized (this) {
      block = isStored(entry) ? detach(entry) : null;
    }
    if (block != null) {
      block.release();
      if (!entry.isShuffle()) {
        entry.owner.evicted(entry.id, 0, false);
      }
    }
  }

  private void reclaimDisk(long bytes) {
    List<Entry> oldestFirst;
    long oldBefore = System.nanoTime() - OLD;
    synchronized (this) {
      oldestFirst =
          shufflesOnDisk.stream()
              .takeWhile(entry -> bytes > 0 || entry.lastUse - oldBefore < 0)
              .toList();
    }
    long old =
        oldestFirst.stream()
            .filter(entry -> entry.lastUse - oldBefore < 0)
            .mapToLong(entry -> entry.block.diskBytes())
            .sum();
    long wanted = Math.max(bytes, old - oldShuffles);
    Map<BlockGroup, Boolean> needed = new HashMap<>();
    for (Iterator<Entry> entries = oldestFirst.iterator(); wanted > 0 && entries.hasNext(); ) {
      Entry entry = entries.next();
      if (!needed.computeIfAbsent(
          entry.id.group(), group -> entry.owner.needs(new ShuffleId(group.id())))) {
        wanted -= entry.block.diskBytes();
        drop(entry);
      }
    }
  }

  /** Lists the blocks that are here. */
  public synchronized List<BlockId> blocks() {
    return entries().stream().map(entry -> entry.id).toList();
  }

  private synchronized List<Entry> entries() {
    return groups.values().stream().flatMap(entries -> entries.values().stream()).toList();
  }

  public Usage usage() {
    List<Entry> all = entries();
    int shuffles = (int) all.stream().filter(Entry::isShuffle).count();
    return new Usage(
        budget.total(),
        budget.used(),
        disk.used(),
        shuffles,
        all.size() - shuffles,
        all.stream().mapToLong(entry -> entry.block.memoryBytes()).sum(),
        all.stream().mapToLong(entry -> entry.block.diskBytes()).sum());
  }

  @Override
  public void close() {
    reset().run();
    folder.close();
  }
}
