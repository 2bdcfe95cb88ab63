package dev.kindling.storage;

import dev.kindling.protocol.ShuffleId;
import dev.kindling.storage.BlockIndex.Entry;
import java.time.Duration;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Makes room in a {@link BlockStore}'s memory and on its disk, on the thread that wants the room.
 * Shuffle output moves to disk first, and then cached blocks leave, least recently used first.
 */
final class BlockEviction {
  private static final Logger LOG = LoggerFactory.getLogger(BlockEviction.class);
  private static final long OLD = Duration.ofMinutes(10).toNanos();

  private final BlockIndex index;
  private final long oldShuffles;

  BlockEviction(BlockIndex index, long oldShuffles) {
    this.index = index;
    this.oldShuffles = oldShuffles;
  }

  /** Returns false if nothing can leave memory. Objects are written to one of the new blocks. */
  boolean evictOne(@Nullable BlockGroup spared, Supplier<PageBlock> newBlock) {
    BlockIndex.Victim next = index.takeVictim(spared);
    if (next == null) {
      return false;
    }
    Entry victim = next.entry();
    Block block = next.block();
    try {
      if (!victim.mayUseDisk) {
        drop(victim);
      } else if (!moveToDisk(victim, block, newBlock)) {
        return false;
      }
      return true;
    } finally {
      block.release();
    }
  }

  /**
   * Returns false if the block has to stay in memory, because the disk is full and a job needs it.
   */
  private boolean moveToDisk(Entry entry, Block block, Supplier<PageBlock> newBlock) {
    PageBlock pages = block instanceof PageBlock already ? already : newBlock.get();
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
      index.replace(entry, block);
      return false;
    }
    long bytes = pages.diskBytes();
    if (index.replace(entry, pages) && !entry.isShuffle()) {
      entry.owner.evicted(entry.id, bytes, true);
    }
    return true;
  }

  private void drop(Entry entry) {
    Block block = index.detachIfStored(entry);
    if (block != null) {
      block.release();
      if (!entry.isShuffle()) {
        entry.owner.evicted(entry.id, 0, false);
      }
    }
  }

  void reclaimDisk(long bytes) {
    long oldBefore = System.nanoTime() - OLD;
    List<Entry> oldestFirst =
        index.shufflesOnDisk(entry -> bytes > 0 || entry.lastUse - oldBefore < 0);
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
}
