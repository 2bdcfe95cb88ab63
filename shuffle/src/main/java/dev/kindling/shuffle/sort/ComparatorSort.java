package dev.kindling.shuffle.sort;

import dev.kindling.lineage.Cancellation;
import dev.kindling.shuffle.table.PagedRecords;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Sorts the addresses of pairs by a comparator of their keys, and equal keys by address. A {@link
 * FieldOrder} does most of the work where there is one, and the comparator has the last word.
 */
final class ComparatorSort {
  private static final int SAMPLE = 1024;

  /** How far back a pair may be moved before all are sorted anew. */
  private static final int WINDOW = 32;

  private record Keyed(@Nullable Object key, long address) {}

  private final PagedRecords records;
  private final Comparator<@Nullable Object> order;
  private final Cancellation cancellation;
  private final int count;

  ComparatorSort(
      PagedRecords records,
      int count,
      Comparator<@Nullable Object> order,
      Cancellation cancellation) {
    this.records = records;
    this.count = count;
    this.order = order;
    this.cancellation = cancellation;
  }

  long[] sort(long[] addresses) {
    long[] rough = count < 4 * SAMPLE ? null : sortByFields(addresses);
    if (rough != null && settle(rough)) {
      return rough;
    }
    // A merge sort gains from whatever order there is already.
    long[] sorted = rough == null ? addresses : rough;
    Keyed[] all = new Keyed[count];
    Arrays.setAll(all, i -> keyed(records.visit(sorted, i, count)));
    Arrays.sort(all, this::compare);
    for (int i = 0; i < count; i++) {
      sorted[i] = all[i].address();
    }
    return sorted;
  }

  private Keyed keyed(long address) {
    return new Keyed(records.key(address), address);
  }

  private int compare(Keyed left, Keyed right) {
    cancellation.check();
    int byKey = order.compare(left.key(), right.key());
    return byKey != 0 ? byKey : Long.compare(left.address(), right.address());
  }

  private long @Nullable [] sortByFields(long[] addresses) {
    List<@Nullable Object> sample = new ArrayList<>();
    for (int i = 0; i < SAMPLE / 2; i++) {
      // Neighbours often share a first field, and so show what the second is.
      int first = (int) (2L * i * count / SAMPLE);
      sample.add(records.key(addresses[first]));
      sample.add(records.key(addresses[first + 1]));
    }
    sample.sort(order);
    FieldOrder fields = FieldOrder.find(sample, order);
    if (fields == null) {
      return null;
    }
    SortKey key = new SortKey();
    ByteSort bytes = new ByteSort(count);
    for (int i = 0; i < count; i++) {
      cancellation.check();
      if (!fields.encode(records.key(addresses[i]), key) || bytes.isFull()) {
        return null;
      }
      bytes.add(key);
    }
    return bytes.sort(addresses, cancellation);
  }

  /** An insertion sort, which holds few keys at once. It gives up on a pair that is far out. */
  private boolean settle(long[] addresses) {
    Keyed[] latest = new Keyed[WINDOW];
    for (int i = 0; i < count; i++) {
      Keyed next = keyed(records.visit(addresses, i, count));
      int at = i;
      for (; at > 0 && i - at < WINDOW && compare(next, latest[(at - 1) % WINDOW]) < 0; at--) {
        addresses[at] = addresses[at - 1];
        latest[at % WINDOW] = latest[(at - 1) % WINDOW];
      }
      addresses[at] = next.address();
      latest[at % WINDOW] = next;
      if (i - at == WINDOW) {
        return false;
      }
    }
    return true;
  }
}
