package dev.kindling.shuffle.table;

import dev.kindling.objects.codec.Codec;
import dev.kindling.objects.codec.Input;
import dev.kindling.objects.codec.PageCursor;
import dev.kindling.objects.graph.SharedTable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Pairs that stay encoded in their pages, and are decoded by address in any order. The collector
 * sees a few arrays in place of their objects. An address is a page's number above an offset in it,
 * so addresses rise in the order of arrival.
 */
public final class PagedRecords {
  private static final int PREFETCH = 32;
  private static final int BYTES_PER_PAGE = 48;

  private final PageCursor cursor;
  private final Input input = new Input(new byte[0]);
  private byte[][] pages = new byte[16][];
  private Codec[] codecs = new Codec[16];
  private SharedTable[] shared = new SharedTable[16];
  private int count;
  private long bytes;

  /** Gives the reads that warm the cache an effect, so that the JIT keeps them. */
  @SuppressWarnings("unused")
  private int touched;

  /** The cursor may go on from earlier pages, which may have held shared objects. */
  public PagedRecords(PageCursor cursor) {
    this.cursor = cursor;
  }

  /** Keeps a page, moves the cursor to its first pair, and returns the address of its offset 0. */
  public long add(byte[] page) {
    cursor.open(page);
    if (count == pages.length) {
      pages = Arrays.copyOf(pages, 2 * count);
      codecs = Arrays.copyOf(codecs, 2 * count);
      shared = Arrays.copyOf(shared, 2 * count);
    }
    pages[count] = page;
    codecs[count] = cursor.codec();
    shared[count] = cursor.input().shared();
    bytes += page.length + BYTES_PER_PAGE;
    return (long) count++ << 32;
  }

  public long bytes() {
    return bytes;
  }

  public static int pageOf(long address) {
    return (int) (address >>> 32);
  }

  /** Returns a page, and lets go of it. */
  public byte[] take(int number) {
    byte[] page = pages[number];
    pages[number] = new byte[0];
    return page;
  }

  private Codec seek(long address) {
    int page = pageOf(address);
    input.moveTo(pages[page], (int) address);
    input.share(shared[page]);
    return codecs[page];
  }

  public @Nullable Object pair(long address) {
    return seek(address).read(input);
  }

  public @Nullable Object key(long address) {
    return seek(address).readKey(input);
  }

  public @Nullable Object value(long address) {
    return seek(address).readValue(input);
  }

  /**
   * Returns one of {@code count} addresses that are read in turn. Their pairs lie all over memory,
   * so now and then it touches the next few, which lets their cache misses overlap.
   */
  public long visit(long[] addresses, int at, int count) {
    if (at % PREFETCH == 0) {
      touch(addresses, at, Math.min(count, at + PREFETCH));
    }
    return addresses[at];
  }

  private void touch(long[] addresses, int from, int to) {
    int sum = 0;
    for (int i = from; i < to; i++) {
      byte[] page = pages[pageOf(addresses[i])];
      sum += page[(int) addresses[i]] + page[Math.min(page.length - 1, (int) addresses[i] + 64)];
    }
    touched = sum;
  }
}
