package dev.kindling.shuffle;

import dev.kindling.codec.PageCursor;
import dev.kindling.core.Tuple2;
import dev.kindling.lineage.Inputs;
import dev.kindling.lineage.ShuffleInput;
import dev.kindling.lineage.Sink;
import dev.kindling.lineage.Task;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Gathers the values of each key from one or more inputs, one input after another. It serves
 * groupByKey and cogroup, and is the side of a join that is hashed. When it is full, a {@link
 * GroupSpill} takes over.
 */
final class GroupTable {
  private static final int MOST_VALUES = 1 << 29;

  final Task task;
  final int level;
  final Side[] sides;
  final Positions positions = new Positions();
  KeyIndex index = new KeyIndex();
  int untilReview = 1;
  @Nullable GroupSpill spill;

  private final List<GroupSpill.LargeKey> largeKeys;
  private final Gauge gauge;
  private final Weigher keyWeigher = new Weigher();

  GroupTable(int inputs, Task task) {
    this(inputs, task, 0, new ArrayList<>());
  }

  /** Tables at all levels share the list of keys whose values stay on disk. */
  GroupTable(int inputs, Task task, int level, List<GroupSpill.LargeKey> largeKeys) {
    this.task = task;
    this.level = level;
    this.largeKeys = largeKeys;
    this.gauge = new Gauge(task);
    this.sides = new Side[inputs];
    Arrays.setAll(sides, input -> new Side());
  }

  /**
   * Returns the sink for one input's pairs. The pipeline is any object of a class peculiar to them.
   */
  Sink<Tuple2<Object, Object>> sink(int input, Object pipeline) {
    return task.specializer().create(Templates.GROUP, this, input, pipeline);
  }

  /** Takes all the pairs of a dependency. */
  void fill(int input, Inputs in, int dependency) throws Exception {
    if (!in.isShuffled(dependency)) {
      in.push(dependency, sink(input, this));
      return;
    }
    PageCursor cursor = new PageCursor(task.codecs());
    Sink<Tuple2<Object, Object>> sink = null;
    for (ShuffleInput pages = in.shuffle(dependency); pages.hasNext(); ) {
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
    if (!gauge.isDue()) {
      untilReview = gauge.interval();
      return;
    }
    long weight =
        index.size() * (KeyIndex.BYTES_PER_KEY + 8L + 4L * sides.length)
            + keyWeigher.weigh(index.keys(), index.size(), recent, gauge.sawBurst());
    boolean holdsObjects = index.keys().holdsObjects();
    long values = 0;
    for (Side side : sides) {
      weight += side.weigh(gauge.sawBurst());
      values += side.count;
      holdsObjects |= side.count > 0 && side.values.holdsObjects();
    }
    boolean fits =
        gauge.fits(weight, holdsObjects)
            && index.size() < KeyIndex.MOST_KEYS
            && values < MOST_VALUES;
    untilReview = gauge.interval();
    if (!fits && level >= Overflow.DEEPEST) {
      gauge.insist();
    } else if (!fits) {
      spill = new GroupSpill(this, largeKeys);
      positions.passed(index.size());
      clear();
    }
  }

  /** Ends the filling of a table that has not spilled. */
  void arrange() {
    for (Side side : sides) {
      side.arrange(index.size());
    }
  }

  /** Returns one key's values, a list for each input. */
  List<List<Object>> groups(int id) {
    if (sides.length == 1) {
      return List.of(sides[0].group(id));
    }
    List<List<Object>> groups = new ArrayList<>(sides.length);
    for (Side side : sides) {
      groups.add(side.group(id));
    }
    return groups;
  }

  void clear() {
    index = new KeyIndex();
    Arrays.setAll(sides, input -> new Side());
    gauge.release();
  }
}
