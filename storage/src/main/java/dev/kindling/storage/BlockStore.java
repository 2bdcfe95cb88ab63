package dev.kindling.storage;

import dev.kindling.core.StorageLevel;
import dev.kindling.lineage.Spool;
import dev.kindling.protocol.DriverId;
import dev.kindling.protocol.Message;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import java.io.Serializable;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * A node's blocks, within its memory budget and its disk. Task threads use it directly; the {@link
 * BlockManager} actor owns its life and frees what drivers give up.
 */
public final class BlockStore implements AutoCloseable {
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

  private final MemoryBudget budget;
  private final ScratchFolder folder;
  private final ScratchDisk disk;
  private final BlockIndex index;
  private final BlockEviction eviction;
  private final Set<BlockId> beingComputed = new HashSet<>();
  private final AtomicLong spills = new AtomicLong();

  public BlockStore(String node, Settings settings) {
    index = new BlockIndex(node, settings.memoryBudget());
    eviction = new BlockEviction(index, settings.get(Setting.SCRATCH_OLD_SHUFFLES));
    budget = new MemoryBudget(settings.memoryBudget(), this::evictOne);
    folder = new ScratchFolder(settings);
    disk = new ScratchDisk(folder, settings, eviction::reclaimDisk);
  }

  public StoreId id() {
    return index.id();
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
    return index.putShuffle(block, pages, owner);
  }

  /**
   * Stores a block unless one has the id already. Returns the stored one, with a hold for the
   * caller.
   */
  public Block put(BlockId id, Block block, BlockOwner owner, boolean mayUseDisk) {
    return index.put(id, block, owner, mayUseDisk);
  }

  /** Returns a block with a hold for the caller, or null if it is not here. */
  public @Nullable Block hold(BlockId block) {
    return hold(block.group(), new int[] {block.partition()})[0];
  }

  /** As {@link #hold(BlockId)}, for many blocks of a group. */
  public @Nullable Block[] hold(BlockGroup group, int[] partitions) {
    return index.hold(group, partitions);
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
    return index.remove(block);
  }

  /** Removes a group at once. The result frees its blocks, which may touch the disk. */
  Runnable remove(BlockGroup group) {
    return index.remove(group);
  }

  /** As {@link #remove(BlockGroup)}, for everything a driver stored. */
  Runnable remove(DriverId driver) {
    return index.remove(driver);
  }

  /** As {@link #remove(BlockGroup)}, for everything, and begins a new incarnation. */
  Runnable reset() {
    return index.reset();
  }

  private boolean evictOne(@Nullable BlockGroup spared) {
    return eviction.evictOne(
        spared, () -> new PageBlock(new Lease(budget, null, null), disk, 0, true, false));
  }

  /** Returns a level at which another store would keep a cached block as this one does. */
  public StorageLevel levelOf(BlockId block) {
    return index.levelOf(block);
  }

  /** Lists the blocks that are here. */
  public List<BlockId> blocks() {
    return index.entries().stream().map(entry -> entry.id).toList();
  }

  public Usage usage() {
    List<BlockIndex.Entry> all = index.entries();
    int shuffles = (int) all.stream().filter(BlockIndex.Entry::isShuffle).count();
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
