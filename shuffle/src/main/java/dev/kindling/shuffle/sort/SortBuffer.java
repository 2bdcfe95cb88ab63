package dev.kindling.shuffle.sort;

import dev.kindling.lineage.Cancellation;
import dev.kindling.lineage.Task;
import dev.kindling.objects.codec.Codec;
import dev.kindling.objects.codec.Input;
import dev.kindling.objects.codec.PageCursor;
import dev.kindling.objects.graph.SharedTable;
import dev.kindling.objects.keys.NaturalOrder;
import dev.kindling.objects.size.SizeSampler;
import dev.kindling.shuffle.table.EntryIterator;
import dev.kindling.util.Casts;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Sorts the pairs in some pages without moving them: it orders their addresses, and decodes each
 * pair when its turn comes. Keys that have a {@link SortKey} are sorted by radix, eight bytes at a
 * time; any others are decoded once and given to the comparator.
 */
final class SortBuffer {
  private static final int BYTES_PER_RECORD = 48;
  private static final int PREFETCH = 32;

  private record Keyed(@Nullable Object key, long address) {}

  /** Records whose keys are the same up to a byte. */
  private record Tie(int from, int to, int depth) {}

  private final Comparator<@Nullable Object> order;
  private final Task task;
  private final PageCursor cursor;
  private final Input input = new Input(new byte[0]);
  private final SortKey sortKey = new SortKey();
  private final SizeSampler keySizes = new SizeSampler();
  private final long flip;
  private final List<byte[]> pages = new ArrayList<>();
  private final List<Codec> codecs = new ArrayList<>();
  private final List<SharedTable> shared = new ArrayList<>();
  private long[] words = new long[64];
  private long[] addresses = new long[64];
  private @Nullable List<Keyed> decoded;
  private int count;
  private int longestKey;
  private long pageBytes;

  /** Gives the reads that warm the cache an effect, so that the JIT keeps them. */
  @SuppressWarnings("unused")
  private int touched;

  /** The cursor goes on from an earlier buffer, whose pages may have held shared objects. */
  SortBuffer(Comparator<@Nullable Object> order, PageCursor cursor, Task task) {
    this.order = order;
    this.task = task;
    this.cursor = cursor;
    this.flip = order == NaturalOrder.DESCENDING ? -1 : 0;
    this.decoded = order instanceof NaturalOrder ? null : new ArrayList<>();
  }

  long weight() {
    return pageBytes + (long) count * BYTES_PER_RECORD + keySizes.total();
  }

  boolean isFull() {
    return count > 1 << 29;
  }

  void add(byte[] page) {
    cursor.open(page);
    Codec codec = cursor.codec();
    Input in = cursor.input();
    long base = (long) pages.size() << 32;
    pages.add(page);
    codecs.add(codec);
    shared.add(in.shared());
    pageBytes += page.length;
    while (cursor.hasNext()) {
      int start = in.position();
      Object key = cursor.passed(start, codec.readKey(in));
      if (count == addresses.length) {
        addresses = Arrays.copyOf(addresses, 2 * count);
        words = Arrays.copyOf(words, 2 * count);
      }
      addresses[count] = base | start;
      if (decoded == null && sortKey.set(key)) {
        words[count] = sortKey.word(0) ^ flip;
        longestKey = Math.max(longestKey, sortKey.length());
      } else {
        keep(key);
      }
      count++;
    }
  }

  private void keep(@Nullable Object key) {
    if (decoded == null) {
      decoded = new ArrayList<>();
    }
    while (decoded.size() <= count) {
      Object next = decoded.size() == count ? key : keyAt(decoded.size());
      keySizes.add(next);
      decoded.add(new Keyed(next, addresses[decoded.size()]));
    }
  }

  private Codec seek(int record) {
    int page = (int) (addresses[record] >>> 32);
    input.moveTo(pages.get(page), (int) addresses[record]);
    input.share(shared.get(page));
    return codecs.get(page);
  }

  private @Nullable Object keyAt(int record) {
    return seek(record).readKey(input);
  }

  /** Sorts, and returns the pairs in order. */
  <T> Iterator<T> sorted(Runnable atEnd) {
    if (decoded == null) {
      sortByBytes();
    } else {
      Cancellation cancellation = task.cancellation();
      decoded.sort(
          (left, right) -> {
            cancellation.check();
            return order.compare(left.key(), right.key());
          });
      for (int i = 0; i < count; i++) {
        addresses[i] = decoded.get(i).address();
      }
      decoded = null;
    }
    words = new long[0];
    return new EntryIterator<>(count, record -> Casts.<T>to(read(record)), atEnd);
  }

  private @Nullable Object read(int record) {
    if (record % PREFETCH == 0) {
      // The records lie all over memory. Touching the next few lets their cache misses overlap.
      int sum = 0;
      for (int i = record; i < Math.min(count, record + PREFETCH); i++) {
        byte[] page = pages.get((int) (addresses[i] >>> 32));
        sum += page[(int) addresses[i]] + page[Math.min(page.length - 1, (int) addresses[i] + 64)];
      }
      touched = sum;
    }
    return seek(record).read(input);
  }

  private void sortByBytes() {
    RadixSort radix = new RadixSort(words, addresses, count);
    Deque<Tie> ties = new ArrayDeque<>();
    radix.sort(0, count);
    findTies(0, count, Long.BYTES, ties);
    while (!ties.isEmpty()) {
      task.cancellation().check();
      Tie tie = ties.pop();
      int depth = firstDifference(tie);
      if (depth >= 0) {
        for (int i = tie.from(); i < tie.to(); i++) {
          sortKey.set(keyAt(i));
          words[i] = sortKey.word(depth) ^ flip;
        }
        radix.sort(tie.from(), tie.to());
        findTies(tie.from(), tie.to(), depth + Long.BYTES, ties);
      }
    }
  }

  private void findTies(int from, int to, int depth, Deque<Tie> ties) {
    for (int start = from, end; depth < longestKey && start < to; start = end) {
      for (end = start + 1; end < to && words[end] == words[start]; ) {
        end++;
      }
      if (end - start > 1) {
        ties.push(new Tie(start, end, depth));
      }
    }
  }

  /**
   * Returns where the keys first differ, which skips a long common prefix, or -1 if they are equal.
   */
  private int firstDifference(Tie tie) {
    sortKey.set(keyAt(tie.from()));
    if (sortKey.length() <= tie.depth()) {
      return -1;
    }
    byte[] first = sortKey.toArray();
    int least = Integer.MAX_VALUE;
    // A difference in the next few bytes is as good as one in the very next.
    for (int i = tie.from() + 1; i < tie.to() && least >= tie.depth() + 4; i++) {
      sortKey.set(keyAt(i));
      int mismatch = sortKey.mismatch(first);
      if (mismatch >= 0) {
        least = Math.min(least, mismatch);
      }
    }
    return least == Integer.MAX_VALUE ? -1 : least < tie.depth() + 4 ? tie.depth() : least;
  }
}
