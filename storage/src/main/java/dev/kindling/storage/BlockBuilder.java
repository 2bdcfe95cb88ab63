package dev.kindling.storage;

import dev.kindling.core.StorageLevel;
import dev.kindling.lineage.Cancellation;
import dev.kindling.objects.codec.Codecs;
import dev.kindling.objects.codec.RecordReader;
import dev.kindling.objects.codec.RecordWriter;
import dev.kindling.objects.size.SizeSampler;
import dev.kindling.util.ComputingIterator;
import dev.kindling.util.Iterators;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Turns a partition's records into a block at a storage level, in as much memory as there is. */
public final class BlockBuilder {
  private static final int CHUNK = 1024;
  private static final int RESERVE_EVERY = 1 << 16;

  /** Either a block, which the caller holds, or all the records, because they do not fit. */
  public record Outcome<T>(@Nullable Block block, Iterator<T> overflow) {
    static <T> Outcome<T> of(Block block) {
      return new Outcome<>(block, Collections.emptyIterator());
    }
  }

  private final BlockGroup group;
  private final StorageLevel level;
  private final TaskScratch scratch;
  private final Codecs codecs;
  private final Cancellation cancellation;

  public BlockBuilder(
      BlockGroup group,
      StorageLevel level,
      TaskScratch scratch,
      Codecs codecs,
      Cancellation cancellation) {
    this.group = group;
    this.level = level;
    this.scratch = scratch;
    this.codecs = codecs;
    this.cancellation = cancellation;
  }

  public <T> Outcome<T> build(Iterator<T> records) {
    return level.useMemory() && level.deserialized() && !level.useOffHeap()
        ? asObjects(records)
        : asPages(records, !level.useMemory());
  }

  /** Builds a block from pages that another node sent, or returns null if they do not fit. */
  public @Nullable Block copy(Iterator<byte[]> pages) {
    PageBlock block =
        scratch.spool(scratch.leaseForCache(group), !level.useMemory(), level.useOffHeap());
    while (pages.hasNext()) {
      if (!add(block, pages.next())) {
        return null;
      }
    }
    return seal(block);
  }

  private <T> Outcome<T> asObjects(Iterator<T> records) {
    Lease memory = scratch.leaseForCache(group);
    scratch.track(memory);
    Deque<Object[]> chunks = new ArrayDeque<>();
    SizeSampler size = new SizeSampler();
    boolean fits = true;
    while (fits && records.hasNext()) {
      cancellation.check();
      @Nullable Object[] chunk = new Object[CHUNK];
      int count = 0;
      for (long until = size.total() + RESERVE_EVERY;
          count < CHUNK && size.total() < until && records.hasNext();
          count++) {
        chunk[count] = records.next();
        size.add(chunk[count]);
      }
      chunks.add(count == CHUNK ? chunk : Arrays.copyOf(chunk, count));
      fits = memory.resize(size.total());
    }
    if (fits) {
      scratch.untrack(memory);
      return Outcome.of(new ObjectBlock(List.copyOf(chunks), memory, codecs, scratch.lent()));
    }
    Iterator<Object[]> consumed =
        new ComputingIterator<>() {
          @Override
          protected boolean advance() {
            memory.insist(chunks.isEmpty() ? 0 : memory.held() - memory.held() / chunks.size());
            return !chunks.isEmpty() && emit(chunks.remove());
          }
        };
    Iterator<T> all = Iterators.concat(new ChunkIterator<>(consumed), records);
    return level.useDisk() ? asPages(all, true) : new Outcome<>(null, all);
  }

  private <T> Outcome<T> asPages(Iterator<T> records, boolean diskBound) {
    PageBlock block = scratch.spool(scratch.leaseForCache(group), diskBound, level.useOffHeap());
    AtomicBoolean fits = new AtomicBoolean(true);
    RecordWriter writer =
        new RecordWriter(
            codecs,
            (section, page) -> fits.set(add(block, page) && fits.get()),
            1,
            scratch.pageSize(1));
    while (fits.get() && records.hasNext()) {
      cancellation.check();
      writer.write(0, records.next());
    }
    writer.flush();
    return fits.get()
        ? Outcome.of(seal(block))
        : new Outcome<>(
            null,
            Iterators.concat(
                Iterators.atEnd(new RecordReader<T>(block.pages(0), codecs), block::close),
                records));
  }

  private boolean add(PageBlock block, byte[] page) {
    if (block.offer(0, page)) {
      return true;
    }
    if (level.useDisk()) {
      block.spill();
    }
    return level.useDisk();
  }

  private static Block seal(PageBlock block) {
    block.seal();
    block.retain();
    block.close();
    return block;
  }
}
