package dev.kindling.storage;

import dev.kindling.lineage.Reservation;
import dev.kindling.lineage.Scratch;
import dev.kindling.lineage.Spool;
import dev.kindling.objects.codec.Codecs;
import dev.kindling.objects.codec.RecordReader;
import dev.kindling.objects.codec.RecordWriter;
import dev.kindling.util.Iterators;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/** One task's memory and spools, and the blocks it holds. Closing it frees them all. */
public final class TaskScratch implements Scratch, AutoCloseable {
  private final BlockStore store;
  private final Lease.Share share;
  private final List<Lease> leases = new ArrayList<>(0);
  private final List<PageBlock> spools = new ArrayList<>(0);
  private final List<Block> held = new ArrayList<>(0);
  private final List<PageBlock> lent = new ArrayList<>(0);
  private final List<PageBlock> forCache = new ArrayList<>(0);
  private long spilledByClosed;

  TaskScratch(BlockStore store, long share) {
    this.store = store;
    this.share = new Lease.Share(share);
  }

  @Override
  public long share() {
    return share.limit;
  }

  @Override
  public Reservation reserve() {
    return track(new Lease(store.budget(), share, null));
  }

  Lease leaseForCache(BlockGroup group) {
    return new Lease(store.budget(), null, group);
  }

  Lease track(Lease lease) {
    leases.add(lease);
    return lease;
  }

  /** Leaves a lease to the block that now owns it. */
  void untrack(Lease lease) {
    leases.remove(lease);
  }

  @Override
  public PageBlock spool() {
    return open(false);
  }

  @Override
  public PageBlock spill() {
    store.countSpill();
    return open(true);
  }

  private PageBlock open(boolean diskBound) {
    if (spools.size() % 64 == 63) {
      spilledByClosed +=
          spools.stream().filter(PageBlock::isClosed).mapToLong(PageBlock::spilledBytes).sum();
      spools.removeIf(PageBlock::isClosed);
    }
    PageBlock spool =
        new PageBlock(
            new Lease(store.budget(), share, null), store.disk(), share.floor, diskBound, false);
    spools.add(spool);
    return spool;
  }

  /** Returns pages for a cached partition, whose lease is outside the task's share. */
  PageBlock spool(Lease lease, boolean diskBound, boolean offHeap) {
    forCache.removeIf(PageBlock::isClosed);
    PageBlock spool = new PageBlock(lease, store.disk(), share.floor, diskBound, offHeap);
    forCache.add(spool);
    return spool;
  }

  /** Returns how many bytes of the task's spools have gone to disk, before compression. */
  public long spilledBytes() {
    long bytes = spilledByClosed;
    for (PageBlock spool : spools) {
      bytes += spool.spilledBytes();
    }
    return bytes;
  }

  @Override
  public int pageSize(int sections) {
    return (int)
        Math.max(256, Math.min(RecordWriter.PAGE_SIZE, share.limit / 8 / Math.max(1, sections)));
  }

  @Override
  public void lend(Spool spool) {
    PageBlock block = (PageBlock) spool;
    block.spill();
    lent.add(block);
  }

  List<PageBlock> lent() {
    return List.copyOf(lent);
  }

  /**
   * Takes over a hold on a cached block and returns its records. The hold ends with them, so that a
   * task which reads many blocks does not keep them all from eviction.
   */
  public <T> Iterator<T> read(Block block, Codecs codecs) {
    held.add(block);
    Runnable letGo =
        () -> {
          if (held.remove(block)) {
            block.release();
          }
        };
    if (!(block instanceof ObjectBlock objects)) {
      return new RecordReader<>(Iterators.atEnd(block.pages(0), letGo), codecs);
    }
    for (PageBlock attachment : objects.attachments()) {
      attachment.retain();
      held.add(attachment);
      lent.add(attachment);
    }
    return new ChunkIterator<>(Iterators.atEnd(objects.chunks(), letGo));
  }

  @Override
  public void close() {
    leases.forEach(Lease::close);
    spools.forEach(PageBlock::close);
    forCache.forEach(PageBlock::close);
    held.forEach(Block::release);
  }
}
