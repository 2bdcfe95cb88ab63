package dev.kindling.shuffle.sort;

import dev.kindling.lineage.Task;
import dev.kindling.objects.codec.Codec;
import dev.kindling.objects.codec.Input;
import dev.kindling.objects.codec.PageCursor;
import dev.kindling.objects.keys.NaturalOrder;
import dev.kindling.objects.size.SizeSampler;
import dev.kindling.shuffle.table.EntryIterator;
import dev.kindling.shuffle.table.PagedRecords;
import dev.kindling.util.Casts;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/**
 * Sorts the pairs in some pages without moving them: it orders their addresses, and decodes each
 * pair when its turn comes. Keys that have a {@link SortKey} in natural order go to a {@link
 * ByteSort}, and any others to a {@link ComparatorSort}.
 */
final class SortBuffer {
  private static final int BYTES_PER_RECORD = 56;

  private final Comparator<@Nullable Object> order;
  private final Task task;
  private final PageCursor cursor;
  private final PagedRecords records;
  private final SortKey sortKey = new SortKey();

  /** A comparator may need all the keys decoded at once. */
  private final SizeSampler keySizes = new SizeSampler();

  private long[] addresses = new long[64];
  private @Nullable ByteSort bytes;
  private int count;

  /** The cursor goes on from an earlier buffer, whose pages may have held shared objects. */
  SortBuffer(Comparator<@Nullable Object> order, PageCursor cursor, Task task) {
    this.order = order;
    this.task = task;
    this.cursor = cursor;
    this.records = new PagedRecords(cursor);
    this.bytes = order instanceof NaturalOrder ? new ByteSort(addresses.length) : null;
  }

  long weight() {
    return records.bytes()
        + (long) count * BYTES_PER_RECORD
        + (bytes == null ? keySizes.total() : bytes.tailBytes());
  }

  boolean isFull() {
    return count > 1 << 29 || (bytes != null && bytes.isFull());
  }

  void add(byte[] page) {
    long base = records.add(page);
    Codec codec = cursor.codec();
    Input in = cursor.input();
    while (cursor.hasNext()) {
      int start = in.position();
      if (count == addresses.length) {
        addresses = Arrays.copyOf(addresses, 2 * count);
      }
      addresses[count++] = base | start;
      if (bytes == null && keySizes.addUnseen()) {
        codec.skip(in);
        cursor.passed(start, null);
        continue;
      }
      Object key = cursor.passed(start, codec.readKey(in));
      sortKey.clear();
      if (bytes == null) {
        keySizes.add(key);
      } else if (sortKey.add(key, order == NaturalOrder.DESCENDING)) {
        bytes.add(sortKey);
      } else {
        giveUpBytes();
      }
    }
  }

  private void giveUpBytes() {
    bytes = null;
    for (int i = 0; i < count; i++) {
      keySizes.add(records.key(addresses[i]));
    }
  }

  /** Sorts, and returns the pairs in order. */
  <T> Iterator<T> sorted(Runnable atEnd) {
    addresses =
        bytes == null
            ? new ComparatorSort(records, count, order, task.cancellation()).sort(addresses)
            : bytes.sort(addresses, task.cancellation());
    bytes = null;
    return new EntryIterator<>(
        count, at -> Casts.<T>to(records.pair(records.visit(addresses, at, count))), atEnd);
  }
}
