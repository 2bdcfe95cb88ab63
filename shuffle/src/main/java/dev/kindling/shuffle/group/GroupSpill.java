package dev.kindling.shuffle.group;

import static java.util.Objects.requireNonNull;

import dev.kindling.core.Tuple2;
import dev.kindling.lineage.Sink;
import dev.kindling.lineage.Spool;
import dev.kindling.lineage.Task;
import dev.kindling.objects.codec.Codecs;
import dev.kindling.objects.codec.RecordWriter;
import dev.kindling.shuffle.spill.SortedRuns;
import dev.kindling.shuffle.spill.SpillPartitions;
import dev.kindling.shuffle.spill.SpilledRow;
import dev.kindling.shuffle.table.Column;
import dev.kindling.shuffle.table.KeyIndex;
import dev.kindling.util.Casts;
import dev.kindling.util.ComputingIterator;
import dev.kindling.util.Iterators;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Groups and joins on disk, with the results in the order they would have had in memory.
 *
 * <p>A key that had a large share of the full table gets a file of its own, and its values are
 * never in memory together. All others go through an {@link SpillPartitions}. A result travels back
 * as a head row and a row for each value, all with one position, so a merge never holds more than a
 * row of each run.
 */
public final class GroupSpill {
  /** Tags a pair from the streamed side of a join, and the head of the result for it. */
  private static final int PROBE = -1;

  /** Tags the head of a key that no streamed pair matched. */
  private static final int UNMATCHED = -2;

  /** Tags a row that stands for all the values of a large key, by its place in the list. */
  private static final int LARGE = -3;

  /** Added to a key's position, so that unmatched keys follow every streamed pair. */
  private static final long AFTER_PROBES = 1L << 62;

  /**
   * One result: a key with its values from each input, and the streamed value if one asked for it.
   */
  public record Match(
      @Nullable Object key, boolean probed, @Nullable Object probe, List<List<Object>> groups) {}

  /** A key whose values are in a spool, in a section for each input. */
  static final class LargeKey {
    private final @Nullable Object key;
    private final long position;
    private final int number;
    private final Spool spool;
    private final long[] counts;
    private @Nullable RecordWriter writer;
    private boolean matched;
    private boolean mutable;

    private LargeKey(@Nullable Object key, long position, int number, int inputs, Task task) {
      this.key = key;
      this.position = position;
      this.number = number;
      this.counts = new long[inputs];
      this.spool = task.scratch().spill();
      this.writer =
          new RecordWriter(task.codecs(), spool, inputs, task.scratch().pageSize(SortedRuns.WIDTH));
    }

    private void add(int input, @Nullable Object value) {
      counts[input]++;
      requireNonNull(writer).write(input, value);
    }

    private List<Object> values(int input, Codecs codecs) {
      return new DiskGroup<>(
          spool, input, counts[input], codecs, mutable ? new ChangedValues(codecs) : null);
    }

    private void finish(Task task) {
      requireNonNull(writer).flush();
      mutable = !writer.shape().isImmutable();
      writer = null;
      task.scratch().lend(spool);
    }
  }

  private final Task task;
  private final int level;
  private final int inputs;
  private final SpillPartitions overflow;
  private final List<LargeKey> allLarge;
  private final List<LargeKey> large = new ArrayList<>();
  private final KeyIndex largeIndex = new KeyIndex();

  /** Takes over what a full table holds. */
  GroupSpill(GroupTable table, List<LargeKey> allLarge) {
    this.task = table.task;
    this.level = table.level;
    this.inputs = table.sides.length;
    this.allLarge = allLarge;
    this.overflow = new SpillPartitions(task, level);
    int[] counts = new int[table.index.size()];
    long total = 0;
    for (GroupedValues side : table.sides) {
      for (int i = 0; i < side.count; i++) {
        counts[side.owners[i]]++;
      }
      total += side.count;
    }
    for (int id = 0; id < counts.length; id++) {
      if (counts[id] > total / 8) {
        Object key = table.index.keys().get(id);
        LargeKey added = new LargeKey(key, table.positions.of(id), allLarge.size(), inputs, task);
        largeIndex.add(largeIndex.find(key), key);
        large.add(added);
        allLarge.add(added);
      }
    }
    for (int input = 0; input < inputs; input++) {
      GroupedValues side = table.sides[input];
      for (int i = 0; i < side.count; i++) {
        add(
            new SpilledRow(
                table.positions.of(side.owners[i]),
                input,
                table.index.keys().get(side.owners[i]),
                side.values.get(i)));
      }
    }
  }

  /** Takes a value, tagged with its input. */
  void add(SpilledRow row) {
    LargeKey owner = largeKey(row);
    if (owner == null) {
      overflow.add(row);
    } else {
      owner.add(row.tag(), row.value());
    }
  }

  private @Nullable LargeKey largeKey(SpilledRow row) {
    int found = large.isEmpty() ? -1 : largeIndex.find(row.key());
    return found < 0 ? null : large.get(found);
  }

  /**
   * Returns a match for each streamed pair, in order, and then, if wanted, each key that none asked
   * for.
   */
  public Iterator<Match> matches(
      Iterator<Tuple2<Object, Object>> streamed, boolean unmatchedProbes, boolean unmatchedKeys)
      throws Exception {
    long[] position = {0};
    Iterator<SpilledRow> probes =
        Iterators.map(streamed, pair -> new SpilledRow(position[0]++, PROBE, pair._1, pair._2));
    return new Assembler(rows(probes, unmatchedProbes, unmatchedKeys));
  }

  private Iterator<SpilledRow> rows(
      Iterator<SpilledRow> probes, boolean unmatchedProbes, boolean unmatchedKeys)
      throws Exception {
    large.forEach(key -> key.finish(task));
    SortedRuns<SpilledRow> ofLarge = new SortedRuns<>(task, SpilledRow.BY_POSITION);
    ofLarge.add(
        Iterators.flatMap(
            probes,
            probe -> {
              task.cancellation().check();
              LargeKey owner = largeKey(probe);
              if (owner == null) {
                overflow.add(probe);
                return Collections.emptyIterator();
              }
              owner.matched = true;
              return rowsOf(owner, probe);
            }));
    Iterator<LargeKey> left =
        large.stream().filter(key -> unmatchedKeys && !key.matched).iterator();
    return overflow.resolve(
        rows -> resolve(rows, unmatchedProbes, unmatchedKeys),
        ofLarge.merge(
            Iterators.flatMap(left, key -> rowsOf(key, unmatched(key.position, key.key)))));
  }

  private static SpilledRow unmatched(long position, @Nullable Object key) {
    return new SpilledRow(AFTER_PROBES + position, UNMATCHED, key, null);
  }

  private static Iterator<SpilledRow> rowsOf(LargeKey key, SpilledRow head) {
    return List.of(head, new SpilledRow(head.position(), LARGE, null, key.number)).iterator();
  }

  /**
   * Takes one part, whose values all come before its streamed pairs, through a table of its own.
   */
  private Iterator<SpilledRow> resolve(
      Iterator<SpilledRow> rows, boolean unmatchedProbes, boolean unmatchedKeys) throws Exception {
    GroupTable table = new GroupTable(inputs, task, level + 1, allLarge);
    List<Sink<Tuple2<Object, Object>>> sinks =
        IntStream.range(0, inputs).mapToObj(input -> table.sink(input, this)).toList();
    Iterator<SpilledRow> probes = Collections.emptyIterator();
    while (rows.hasNext()) {
      task.cancellation().check();
      SpilledRow row = rows.next();
      if (row.tag() == PROBE) {
        probes = Iterators.concat(Iterators.of(row), rows);
        break;
      }
      table.positions.moveTo(row.position());
      sinks.get(row.tag()).accept(Casts.to(new Tuple2<>(row.key(), row.value())));
    }
    if (table.spill != null) {
      return table.spill.rows(probes, unmatchedProbes, unmatchedKeys);
    }
    table.arrange();
    BitSet matched = new BitSet();
    Iterator<SpilledRow> probed =
        Iterators.flatMap(
            probes,
            probe -> {
              int id = table.index.find(probe.key());
              if (id < 0) {
                return unmatchedProbes ? Iterators.of(probe) : Collections.emptyIterator();
              }
              matched.set(id);
              return rowsOf(table, id, probe);
            });
    Iterator<SpilledRow> left =
        Iterators.flatMap(
            IntStream.range(0, unmatchedKeys ? table.index.size() : 0).iterator(),
            id ->
                matched.get(id)
                    ? Collections.emptyIterator()
                    : rowsOf(
                        table, id, unmatched(table.positions.of(id), table.index.keys().get(id))));
    return Iterators.atEnd(Iterators.concat(probed, left), table::clear);
  }

  private static Iterator<SpilledRow> rowsOf(GroupTable table, int id, SpilledRow head) {
    return new ComputingIterator<>() {
      private int input = -1;
      private int next;
      private int end;

      @Override
      protected boolean advance() {
        boolean first = input < 0;
        while (next == end && input + 1 < table.sides.length) {
          int[] starts = table.sides[++input].starts;
          next = starts[id];
          end = starts[id + 1];
        }
        return first
            ? emit(head)
            : next < end
                && emit(
                    new SpilledRow(
                        head.position(), input, null, table.sides[input].values.get(next++)));
      }
    };
  }

  /** Puts each head and the rows after it together again. */
  private final class Assembler extends ComputingIterator<Match> {
    private final Iterator<SpilledRow> rows;
    private @Nullable SpilledRow ahead;

    Assembler(Iterator<SpilledRow> rows) {
      this.rows = rows;
      this.ahead = rows.hasNext() ? rows.next() : null;
    }

    @Override
    protected boolean advance() {
      SpilledRow head = ahead;
      if (head == null) {
        return false;
      }
      Column[] values = new Column[inputs];
      Arrays.fill(values, Column.EMPTY);
      int[] counts = new int[inputs];
      LargeKey onDisk = null;
      for (ahead = nextRow();
          ahead != null && ahead.position() == head.position();
          ahead = nextRow()) {
        if (ahead.tag() == LARGE) {
          onDisk = allLarge.get((Integer) requireNonNull(ahead.value()));
        } else {
          values[ahead.tag()] = values[ahead.tag()].put(counts[ahead.tag()]++, ahead.value());
        }
      }
      List<List<Object>> groups = new ArrayList<>(inputs);
      for (int input = 0; input < inputs; input++) {
        groups.add(
            onDisk == null
                ? new Group<>(values[input], counts[input])
                : onDisk.values(input, task.codecs()));
      }
      return emit(new Match(head.key(), head.tag() == PROBE, head.value(), groups));
    }

    private @Nullable SpilledRow nextRow() {
      return rows.hasNext() ? rows.next() : null;
    }
  }
}
