package dev.kindling.storage;

import static java.util.Objects.requireNonNull;

import dev.kindling.lineage.Spool;
import dev.kindling.util.ComputingIterator;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Pages in sections: shuffle output, a serialized cache, or what a task has spilled. They stay in
 * memory until the lease is refused or the store wants the room, and then move to one file.
 *
 * <p>The index has an entry per page, not per section, so empty sections cost nothing. One thread
 * writes; any may read, and a reader does not notice the move.
 */
public final class PageBlock extends Block implements Spool {
  private static final int PAGE_OVERHEAD = 48;

  private final Lease memory;
  private final ScratchDisk disk;
  private final long bufferBytes;
  private final boolean offHeap;
  private final AtomicBoolean closed = new AtomicBoolean();

  /** For each page its section, above its position in the two arrays below. Sorted for reading. */
  private long[] index = new long[4];

  private @Nullable Object[] resident = new Object[4];
  private long[] offsets = new long[4];
  private int count;
  private int onDisk;
  private boolean sorted = true;
  private long residentBytes;
  private long pageBytes;
  private long spilledBytes;
  private boolean diskBound;
  private @Nullable PageFile file;

  /** Stands for all the pages, from when they are sealed until they are spilled. */
  private volatile byte @Nullable [] packed;

  /**
   * Once it is bound for disk, it holds back only {@code bufferBytes}, to write in large pieces.
   */
  PageBlock(Lease memory, ScratchDisk disk, long bufferBytes, boolean diskBound, boolean offHeap) {
    this.memory = memory;
    this.disk = disk;
    this.bufferBytes = bufferBytes;
    this.diskBound = diskBound;
    this.offHeap = offHeap;
  }

  @Override
  public void append(int section, byte[] page) {
    if (!offer(section, page)) {
      spill();
    }
  }

  /** Appends a page, and returns whether there is room for it in memory. */
  boolean offer(int section, byte[] page) {
    long bytes = add(section, page);
    // Outside the lock: making room may spill other blocks.
    return (!diskBound || bytes <= bufferBytes) && memory.resize(bytes);
  }

  private synchronized long add(int section, byte[] page) {
    if (count == index.length) {
      index = Arrays.copyOf(index, 2 * count);
      resident = Arrays.copyOf(resident, 2 * count);
      offsets = Arrays.copyOf(offsets, 2 * count);
    }
    index[count] = (long) section << 32 | count;
    resident[count++] = offHeap && !diskBound ? OffHeap.copyOf(page) : page;
    sorted = false;
    pageBytes += page.length;
    residentBytes += page.length + PAGE_OVERHEAD;
    return residentBytes;
  }

  /** Moves the pages that are in memory to disk. If that fails, nothing is lost. */
  public void spill() {
    // Outside the lock, since making room on disk may delete other blocks.
    disk.withRoomFor(memoryHeld(), this::writeResident);
  }

  private synchronized void writeResident() {
    diskBound = true;
    unpack();
    if (onDisk < count) {
      if (file == null) {
        file = new PageFile(disk);
      }
      int first = onDisk;
      long[] written = file.append(count - first, i -> residentPage(first + i));
      System.arraycopy(written, 0, offsets, first, written.length);
      spilledBytes = pageBytes;
      dropResident();
    }
    memory.close();
  }

  private synchronized long memoryHeld() {
    return residentBytes;
  }

  private void dropResident() {
    for (; onDisk < count; onDisk++) {
      if (resident[onDisk] instanceof ByteBuffer direct) {
        OffHeap.free(direct);
      }
      resident[onDisk] = null;
    }
    residentBytes = 0;
  }

  /** Ends the writing. A block that has begun to spill holds no memory afterwards. */
  void seal() {
    if (diskBound) {
      spill();
    } else if (!offHeap && pack()) {
      memory.insist(memoryHeld());
    }
    memory.leaveTask();
  }

  private synchronized boolean pack() {
    sort();
    if (count == 0 || !PackedPages.suits(count, sectionAt(count - 1) + 1, pageBytes)) {
      return false;
    }
    byte[] all =
        PackedPages.pack(
            count, (int) pageBytes, this::sectionAt, i -> residentPage((int) index[i]));
    index = new long[4];
    resident = new Object[4];
    offsets = new long[4];
    count = 0;
    residentBytes = (long) all.length + PAGE_OVERHEAD;
    packed = all;
    return true;
  }

  private void unpack() {
    byte[] all = packed;
    if (all != null) {
      pageBytes = 0;
      residentBytes = 0;
      for (int section : PackedPages.sections(all)) {
        PackedPages.pages(all, section).forEachRemaining(page -> add(section, page));
      }
      packed = null;
    }
  }

  private int sectionAt(int entry) {
    return (int) (index[entry] >>> 32);
  }

  private void sort() {
    if (!sorted) {
      Arrays.sort(index, 0, count);
      sorted = true;
    }
  }

  @Override
  public Iterator<byte[]> read(int section) {
    return pages(section);
  }

  @Override
  public Iterator<byte[]> pages(int section) {
    byte[] all = packed;
    return all != null ? PackedPages.pages(all, section) : separatePages(section);
  }

  /**
   * Reads what {@link #pages} will read of a range of blocks, in loops whose loads do not wait for
   * each other. The result means nothing, but the JIT drops the reads unless it is kept.
   */
  public static int prefetch(@Nullable Block[] blocks, int from, int to, int section) {
    byte[][] all = new byte[to - from][];
    int count = 0;
    for (int i = from; i < to; i++) {
      byte[] bytes = blocks[i] instanceof PageBlock block ? block.packed : null;
      if (bytes != null) {
        all[count++] = bytes;
      }
    }
    return PackedPages.prefetch(all, count, section);
  }

  private synchronized Iterator<byte[]> separatePages(int section) {
    sort();
    int from = firstOf(section);
    int to = firstOf(section + 1);
    return from == to
        ? Collections.emptyIterator()
        : new ComputingIterator<>() {
          private int next = from;

          @Override
          protected boolean advance() {
            return next < to && emit(page(next++));
          }
        };
  }

  /** Returns the sections that have pages, in order. */
  public synchronized int[] sections() {
    byte[] all = packed;
    return all != null
        ? PackedPages.sections(all)
        : IntStream.range(0, count).map(this::sectionAt).distinct().sorted().toArray();
  }

  private int firstOf(int section) {
    int found = Arrays.binarySearch(index, 0, count, (long) section << 32);
    return found >= 0 ? found : -found - 1;
  }

  private byte[] page(int entry) {
    PageFile source;
    long offset;
    synchronized (this) {
      int position = (int) index[entry];
      if (resident[position] != null) {
        return residentPage(position);
      }
      if (file == null) {
        throw new IllegalStateException("These pages were freed when their task ended");
      }
      source = file;
      offset = offsets[position];
    }
    return source.read(offset);
  }

  private byte[] residentPage(int position) {
    return resident[position] instanceof ByteBuffer direct
        ? OffHeap.read(direct)
        : (byte[]) requireNonNull(resident[position]);
  }

  @Override
  public long memoryBytes() {
    return memory.held();
  }

  @Override
  public synchronized long diskBytes() {
    return file == null ? 0 : file.length();
  }

  /** Returns the length of all the pages that were appended. */
  public synchronized long pageBytes() {
    return pageBytes;
  }

  /** Returns the length, before compression, of the pages that were moved to disk. */
  synchronized long spilledBytes() {
    return spilledBytes;
  }

  /** Gives up the writer's hold. */
  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      release();
    }
  }

  boolean isClosed() {
    return closed.get();
  }

  @Override
  synchronized void free() {
    packed = null;
    dropResident();
    memory.close();
    if (file != null) {
      file.delete();
      file = null;
    }
  }
}
