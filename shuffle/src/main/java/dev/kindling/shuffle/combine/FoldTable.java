package dev.kindling.shuffle.combine;

import dev.kindling.core.Tuple2;
import dev.kindling.function.Function;
import dev.kindling.function.Function2;
import dev.kindling.fuse.Specializer;
import dev.kindling.lineage.Sink;
import dev.kindling.lineage.Task;
import dev.kindling.objects.codec.LookingAhead;
import dev.kindling.shuffle.spill.RowPositions;
import dev.kindling.shuffle.spill.SpillPartitions;
import dev.kindling.shuffle.spill.SpilledRow;
import dev.kindling.shuffle.table.Column;
import dev.kindling.shuffle.table.ColumnSizeEstimator;
import dev.kindling.shuffle.table.EntryIterator;
import dev.kindling.shuffle.table.KeyIndex;
import dev.kindling.shuffle.table.TableMemory;
import dev.kindling.util.Casts;
import dev.kindling.util.Iterators;
import dev.kindling.util.OutOfLine;
import java.lang.invoke.MethodHandles;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/**
 * Finishes the fold of each key. {@link FoldSink} has the hot method.
 *
 * <p>A key's result is always the same expression: its values folded within each map task, and
 * those combiners merged in the order of the maps. So a key has two cells, the merged total of
 * earlier maps and the open combiner of the latest, and it makes no difference, not even to the
 * last bit of a double, how much of a map's fold was done before the shuffle or where a spill cut
 * it.
 */
abstract class FoldTable implements Sink<Tuple2<Object, Object>>, LookingAhead {
  private static final Specializer.Template<FoldTable> TEMPLATE =
      new Specializer.Template<>(MethodHandles.lookup(), FoldSink.class);

  final Function<Object, Object> start;
  final Function2<Object, Object, Object> add;
  final Function2<Object, Object, Object> merge;
  KeyIndex index = new KeyIndex();

  /** For key n, the open combiner at 2n, and the total, if it has one, at 2n + 1. */
  Column cells = Column.EMPTY;

  /** For each key, the epoch of its open combiner, above a bit that says whether it has a total. */
  int[] states = new int[16];

  /** The map that the next records come from, counted from 1. A spilled total has epoch 0. */
  int epoch;

  boolean takesCombiners;
  int untilReview = 1;
  @Nullable SpillPartitions overflow;

  private final Task task;
  private final int level;
  private final TableMemory gauge;
  private final ColumnSizeEstimator keyWeigher = new ColumnSizeEstimator();
  private final ColumnSizeEstimator cellWeigher = new ColumnSizeEstimator();
  private final RowPositions positions = new RowPositions();

  FoldTable(
      Function<Object, Object> start,
      Function2<Object, Object, Object> add,
      Function2<Object, Object, Object> merge,
      Task task,
      int level) {
    this.start = start;
    this.add = add;
    this.merge = merge;
    this.task = task;
    this.level = level;
    this.gauge = new TableMemory(task);
  }

  static FoldTable create(
      Function<?, ?> start,
      Function2<?, ?, ?> add,
      Function2<?, ?, ?> merge,
      Task task,
      int level) {
    return task.specializer().create(TEMPLATE, start, add, merge, task, level);
  }

  /** Says what the next records are. Epochs must not go back for any one key. */
  final void expect(int nextEpoch, boolean combiners) {
    epoch = nextEpoch;
    takesCombiners = combiners;
  }

  @Override
  public final boolean wantsLookAhead() {
    return index.isLarge();
  }

  @Override
  public final void lookAhead(Object[] pairs, int count) {
    prefetch(index.prefetch(pairs, count), count);
  }

  final void prefetch(int[] guesses, int count) {
    cells.prefetch(guesses, count, 1);
    for (int i = 0; i < count; i++) {
      cells.touched += states[guesses[i]];
    }
  }

  /** Adds a key that was not found, with its first combiner. */
  final int insert(int miss, Object key, Object combiner) {
    int id = index.add(miss, key);
    if (id == states.length) {
      states = Arrays.copyOf(states, 2 * id);
    }
    states[id] = epoch << 1;
    if (2 * id + 1 >= cells.capacity() || !cells.set(2 * id, combiner)) {
      cells = cells.reserve(2 * id + 2, combiner).put(2 * id, combiner);
    }
    if (level > 0) {
      positions.remember(id);
    }
    return id;
  }

  final void divert(SpillPartitions to, Tuple2<Object, Object> pair) {
    to.add(new SpilledRow(positions.next(), tag(epoch, takesCombiners), pair._1, pair._2));
  }

  private static int tag(int epoch, boolean combiner) {
    return epoch << 1 | (combiner ? 1 : 0);
  }

  final void review(int recent) {
    OutOfLine.run(() -> spillIfFull(recent));
  }

  private void spillIfFull(int recent) {
    if (!gauge.isDue()) {
      untilReview = gauge.interval();
      return;
    }
    int size = index.size();
    int heavier = 2 * recent + (states[recent] & 1);
    long weight =
        size * (KeyIndex.BYTES_PER_KEY + 16L)
            + keyWeigher.weigh(index.keys(), size, recent, gauge.sawBurst())
            + cellWeigher.weigh(cells, 2 * size, heavier, gauge.sawBurst());
    boolean fits =
        gauge.fits(weight, index.keys().holdsObjects() || cells.holdsObjects())
            && size < KeyIndex.MOST_KEYS;
    untilReview = gauge.interval();
    if (!fits) {
      if (size > 1 && level < SpillPartitions.DEEPEST) {
        spill();
      } else {
        gauge.insist();
      }
    }
  }

  private void spill() {
    overflow = new SpillPartitions(task, level);
    for (int id = 0; id < index.size(); id++) {
      Object key = index.keys().get(id);
      if ((states[id] & 1) != 0) {
        overflow.add(new SpilledRow(positions.of(id), tag(0, true), key, cells.get(2 * id + 1)));
      }
      overflow.add(
          new SpilledRow(positions.of(id), tag(states[id] >>> 1, true), key, cells.get(2 * id)));
    }
    positions.passed(index.size());
    clear();
  }

  private void clear() {
    index = new KeyIndex();
    cells = Column.EMPTY;
    states = new int[0];
    gauge.release();
  }

  private @Nullable Object result(int id) throws Exception {
    Object open = Casts.to(cells.get(2 * id));
    return (states[id] & 1) == 0 ? open : merge.call(Casts.to(cells.get(2 * id + 1)), open);
  }

  /** Returns each key with its result, in the order the keys first appeared. */
  final Iterator<Tuple2<@Nullable Object, @Nullable Object>> results() throws Exception {
    return overflow == null
        ? entries(id -> new Tuple2<>(index.keys().get(id), result(id)))
        : Iterators.map(rows(), row -> new Tuple2<>(row.key(), row.value()));
  }

  private Iterator<SpilledRow> rows() throws Exception {
    if (overflow == null) {
      return entries(id -> new SpilledRow(positions.of(id), 0, index.keys().get(id), result(id)));
    }
    return overflow.resolve(
        rows -> {
          FoldTable part = create(start, add, merge, task, level + 1);
          while (rows.hasNext()) {
            task.cancellation().check();
            SpilledRow row = rows.next();
            part.positions.moveTo(row.position());
            part.expect(row.tag() >>> 1, (row.tag() & 1) != 0);
            part.accept(Casts.to(new Tuple2<>(row.key(), row.value())));
          }
          return part.rows();
        },
        Collections.emptyIterator());
  }

  private <T> Iterator<T> entries(EntryIterator.Reader<T> reader) {
    return new EntryIterator<>(index.size(), reader, this::clear);
  }
}
