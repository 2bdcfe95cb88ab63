package dev.kindling.shuffle.group;

import dev.kindling.shuffle.table.Column;
import dev.kindling.shuffle.table.ColumnSizeEstimator;
import java.util.Arrays;
import java.util.List;

/** The values that one input of a {@link GroupTable} has given: first as they came, then by key. */
public final class GroupedValues {
  public Column values = Column.EMPTY;

  /** The number of each value's key. */
  int[] owners = new int[16];

  int count;

  /** Once arranged, key n has the values from {@code starts[n]} up to {@code starts[n + 1]}. */
  public int[] starts = new int[0];

  private final ColumnSizeEstimator weigher = new ColumnSizeEstimator();

  /** Adds values that are longs, each with the number of its key. */
  void addAll(int[] ids, long[] longs, int more) {
    if (count + more > owners.length) {
      owners = Arrays.copyOf(owners, 2 * (count + more));
    }
    values = values.reserve(count + more, 0L);
    System.arraycopy(ids, 0, owners, count, more);
    System.arraycopy(longs, 0, ((Column.Longs) values).values, count, more);
    count += more;
  }

  long weigh(boolean burst) {
    return 16L * count + weigher.weigh(values, count, count - 1, burst);
  }

  /** Brings each key's values together, in the order they came, by a counting sort. */
  void arrange(int keys) {
    starts = new int[keys + 2];
    for (int i = 0; i < count; i++) {
      starts[owners[i] + 2]++;
    }
    for (int key = 2; key < starts.length; key++) {
      starts[key] += starts[key - 1];
    }
    boolean moved = false;
    for (int i = 0; i < count; i++) {
      owners[i] = starts[owners[i] + 1]++;
      moved |= owners[i] != i;
    }
    if (moved) {
      values = values.permute(owners, count);
    }
    owners = new int[0];
  }

  /** Returns a key's values as a list that does not keep the others alive. */
  public <V> List<V> group(int id) {
    return new Group<>(values.slice(starts[id], starts[id + 1]), starts[id + 1] - starts[id]);
  }
}
