package dev.kindling.shuffle.group;

import dev.kindling.core.Tuple2;
import dev.kindling.fuse.Specializer;
import dev.kindling.lineage.Inputs;
import dev.kindling.lineage.ShuffleInput;
import dev.kindling.lineage.Sink;
import dev.kindling.lineage.Task;
import dev.kindling.objects.codec.PageCursor;
import dev.kindling.shuffle.spill.RowPositions;
import dev.kindling.shuffle.spill.SpillPartitions;
import dev.kindling.shuffle.table.ColumnSizeEstimator;
import dev.kindling.shuffle.table.KeyIndex;
import dev.kindling.shuffle.table.TableMemory;
import dev.kindling.util.OutOfLine;
import java.lang.invoke.MethodHandles;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Gathers the values of each key from one or more inputs, one input after another. It serves
 * groupByKey and cogroup, and is the side of a join that is hashed. When it is full, a {@link
 * GroupSpill} takes over.
 */
public final class GroupTable {
  private static final Specializer.Template<Sink<Tuple2<Object, Object>>> TEMPLATE =
      new Specializer.Template<>(MethodHandles.lookup(), GroupSink.class);

  private static final int MOST_VALUES = 1 << 29;

  public final Task task;
  final int level;
  public final GroupedValues[] sides;
  final RowPositions positions = new RowPositions();
  public KeyIndex index = new KeyIndex();
  int untilReview = 1;
  public @Nullable GroupSpill spill;

  private final List<GroupSpill.LargeKey> largeKeys;
  private final TableMemory gauge;
  private final ColumnSizeEstimator keyWeigher = new ColumnSizeEstimator();

  public GroupTable(int inputs, Task task) {
    this(inputs, task, 0, new ArrayList<>());
  }

  /** Tables at all levels share the list of keys whose values stay on disk. */
  public GroupTable(int inputs, Task task, int level, List<GroupSpill.LargeKey> largeKeys) {
    this.task = task;
    this.level = level;
    this.largeKeys = largeKeys;
    this.gauge = new TableMemory(task);
    this.sides = new GroupedValues[inputs];
    Arrays.setAll(sides, input -> new GroupedValues());
  }

  /**
   * Returns the sink for one input's pairs. The pipeline is any object of a class peculiar to them.
   */
  public Sink<Tuple2<Object, Object>> sink(int input, Object pipeline) {
    return task.specializer().create(TEMPLATE, this, input, pipeline);
  }

  /** Takes all the pairs of a dependency. */
  public void fill(int input, Inputs in, int dependency) throws Exception {
    if (in.isShuffled(dependency)) {
      fill(input, in.shuffle(dependency));
    } else {
      in.push(dependency, sink(input, this));
    }
  }

  void fill(int input, ShuffleInput pages) throws Exception {
    PageCursor cursor = new PageCursor(task.codecs());
    Sink<Tuple2<Object, Object>> sink = null;
    while (pages.hasNext()) {
      cursor.open(pages.next());
      if (sink == null) {
        sink = sink(input, cursor.codec());
      }
      cursor.drain(sink, task);
    }
  }

  int insert(int miss, Object key) {
    int id = index.add(miss, key);
    if (level > 0) {
      positions.remember(id);
    }
    return id;
  }

  void review(int recent) {
    OutOfLine.run(() -> spillIfFull(recent));
  }

  private void spillIfFull(int recent) {
    if (!gauge.isDue()) {
      untilReview = gauge.interval();
      return;
    }
    long weight =
        index.size() * (KeyIndex.BYTES_PER_KEY + 8L + 4L * sides.length)
            + keyWeigher.weigh(index.keys(), index.size(), recent, gauge.sawBurst());
    boolean holdsObjects = index.keys().holdsObjects();
    long values = 0;
    for (GroupedValues side : sides) {
      weight += side.weigh(gauge.sawBurst());
      values += side.count;
      holdsObjects |= side.count > 0 && side.values.holdsObjects();
    }
    boolean fits =
        gauge.fits(weight, holdsObjects)
            && index.size() < KeyIndex.MOST_KEYS
            && values < MOST_VALUES;
    untilReview = gauge.interval();
    if (!fits && level >= SpillPartitions.DEEPEST) {
      gauge.insist();
    } else if (!fits) {
      spill = new GroupSpill(this, largeKeys);
      positions.passed(index.size());
      clear();
    }
  }

  /** Ends the filling of a table that has not spilled. */
  public void arrange() {
    for (GroupedValues side : sides) {
      side.arrange(index.size());
    }
  }

  /** Returns one key's values, a list for each input. */
  List<List<Object>> groups(int id) {
    if (sides.length == 1) {
      return List.of(sides[0].group(id));
    }
    List<List<Object>> groups = new ArrayList<>(sides.length);
    for (GroupedValues side : sides) {
      groups.add(side.group(id));
    }
    return groups;
  }

  public void clear() {
    index = new KeyIndex();
    Arrays.setAll(sides, input -> new GroupedValues());
    gauge.release();
  }
}
