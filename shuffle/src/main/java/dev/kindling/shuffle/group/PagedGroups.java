package dev.kindling.shuffle.group;

import dev.kindling.lineage.Reservation;
import dev.kindling.lineage.ShuffleInput;
import dev.kindling.lineage.Task;
import dev.kindling.objects.codec.Codec;
import dev.kindling.objects.codec.Input;
import dev.kindling.objects.codec.LookingAhead;
import dev.kindling.objects.codec.PageCursor;
import dev.kindling.objects.codec.Shape;
import dev.kindling.objects.size.Sizes;
import dev.kindling.shuffle.table.Column;
import dev.kindling.shuffle.table.ColumnSizeEstimator;
import dev.kindling.shuffle.table.EntryIterator;
import dev.kindling.shuffle.table.KeyIndex;
import dev.kindling.shuffle.table.PagedRecords;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Groups shuffled pairs by key while their values stay in their pages. A key's values are decoded
 * when its turn comes, so they are in the processor's cache when used, and die young.
 *
 * <p>It declines numbers, which tables hold unboxed, graphs, whose size their bytes do not tell,
 * and whatever does not fit in memory. It then {@linkplain #giveBack gives back} the pages.
 */
public final class PagedGroups {
  private static final int BYTES_PER_VALUE = 40;
  private static final int MOST_VALUES = 1 << 28;
  private static final int SAMPLED_VALUES = 16;

  /** Where a page came from. */
  public record Origin(int input, int map, int mark) {}

  private final List<ShuffleInput> inputs;
  private final Task task;
  private final Reservation memory;
  private final PageCursor cursor;
  private final List<Origin> origins = new ArrayList<>();
  private final ColumnSizeEstimator keySizes = new ColumnSizeEstimator();
  private final long[] batchAddresses = new long[LookingAhead.BATCH];
  private final int[] batchIds = new int[LookingAhead.BATCH];
  private final GroupedValues[] sides;
  private PagedRecords records;
  private KeyIndex index = new KeyIndex();
  private long values;
  private long weight;
  private long weighAt;

  public PagedGroups(List<ShuffleInput> inputs, Task task) {
    this.inputs = inputs;
    this.task = task;
    this.memory = task.scratch().reserve();
    this.cursor = new PageCursor(task.codecs());
    this.records = new PagedRecords(cursor);
    this.sides = new GroupedValues[inputs.size()];
    Arrays.setAll(sides, input -> new GroupedValues());
  }

  /** Takes all the inputs' pages and returns true, or declines them. */
  public boolean fill() {
    boolean fits = true;
    for (int input = 0; fits && input < sides.length; input++) {
      for (ShuffleInput pages = inputs.get(input); fits && pages.hasNext(); ) {
        fits = add(input, pages.next(), pages.map());
      }
    }
    if (fits && values > 0) {
      for (GroupedValues side : sides) {
        side.arrange(index.size());
        weight += largestGroup(side);
      }
      fits = memory.resize(weight);
    }
    if (!fits) {
      dropIndex();
    }
    return fits;
  }

  private boolean add(int input, byte[] page, int map) {
    long base = records.add(page);
    origins.add(new Origin(input, map, cursor.mark()));
    Shape shape = cursor.shape();
    if (shape.kind() != Shape.Kind.PAIR
        || shape.hasGraph()
        || (values == 0 && Column.unboxes(shape.parts().get(1).type()))) {
      return false;
    }
    Codec codec = cursor.codec();
    Input in = cursor.input();
    while (cursor.hasNext()) {
      task.cancellation().check();
      // New for each batch, so that it is young and storing into it costs the collector nothing.
      @Nullable Object[] keys = new Object[LookingAhead.BATCH];
      int count = 0;
      for (; count < keys.length && cursor.hasNext(); count++) {
        int start = in.position();
        batchAddresses[count] = base | start;
        keys[count] = cursor.passed(start, codec.readKey(in));
      }
      index.numberAll(keys, count, batchIds);
      sides[input].addAll(batchIds, batchAddresses, count);
      values += count;
    }
    return records.bytes() < weighAt || reserve();
  }

  /** The pages count several times over, to leave room for a group that is far above the mean. */
  private boolean reserve() {
    int keys = index.size();
    weighAt = records.bytes() + records.bytes() / 16;
    weight =
        4 * records.bytes()
            + BYTES_PER_VALUE * values
            + keys * (KeyIndex.BYTES_PER_KEY + 4L * sides.length)
            + keySizes.weigh(index.keys(), keys, keys - 1, false);
    return values < MOST_VALUES && memory.resize(weight);
  }

  /** Estimates the heap that the key with the most values will take when they are decoded. */
  private long largestGroup(GroupedValues side) {
    int first = 0;
    int most = 0;
    for (int id = 0; id < index.size(); id++) {
      if (side.starts[id + 1] - side.starts[id] > most) {
        first = side.starts[id];
        most = side.starts[id + 1] - first;
      }
    }
    Sizes sizes = new Sizes();
    int sampled = Math.min(most, SAMPLED_VALUES);
    long bytes = 0;
    for (long i = 0; i < sampled; i++) {
      bytes += sizes.of(records.value(addresses(side)[first + (int) (i * most / sampled)]));
    }
    return bytes / Math.max(1, sampled) * most;
  }

  private static long[] addresses(GroupedValues side) {
    return ((Column.Longs) side.values).values;
  }

  private void dropIndex() {
    index = new KeyIndex();
    Arrays.setAll(sides, input -> new GroupedValues());
    memory.close();
  }

  /** Returns all of an input's pages, from its first, after they were declined. */
  public ShuffleInput giveBack(int input) {
    ShuffleInput rest = inputs.get(input);
    return new ShuffleInput() {
      private int next;
      private int map;

      private boolean hasKept() {
        while (next < origins.size() && origins.get(next).input() != input) {
          next++;
        }
        return next < origins.size();
      }

      @Override
      public boolean hasNext() {
        return hasKept() || rest.hasNext();
      }

      @Override
      public byte[] next() {
        if (hasKept()) {
          map = origins.get(next).map();
          return records.take(next++);
        }
        byte[] page = rest.next();
        map = rest.map();
        return page;
      }

      @Override
      public int map() {
        return map;
      }
    };
  }

  /** Gives something for each key, in the order the keys first appeared, and then frees all. */
  public <T> Iterator<T> entries(EntryIterator.Reader<T> reader) {
    return new EntryIterator<>(
        index.size(),
        reader,
        () -> {
          dropIndex();
          records = new PagedRecords(cursor);
        });
  }

  public @Nullable Object key(int id) {
    return index.keys().get(id);
  }

  /** Returns the position of a key's first value in an input. Its last is before the next key's. */
  public int start(int input, int id) {
    return sides[input].starts[id];
  }

  /** Decodes a value. Positions are best asked for in order. */
  public @Nullable Object value(int input, int position) {
    GroupedValues side = sides[input];
    return records.value(records.visit(addresses(side), position, side.count));
  }

  public Origin origin(int input, int position) {
    return origins.get(PagedRecords.pageOf(addresses(sides[input])[position]));
  }

  /** Returns one key's values, a list for each input. */
  List<List<Object>> groups(int id) {
    List<List<Object>> groups = new ArrayList<>(sides.length);
    for (int input = 0; input < sides.length; input++) {
      int first = start(input, id);
      @Nullable Object[] group = new Object[start(input, id + 1) - first];
      for (int i = 0; i < group.length; i++) {
        group[i] = value(input, first + i);
      }
      groups.add(new Group<>(Column.of(group), group.length));
    }
    return groups;
  }
}
