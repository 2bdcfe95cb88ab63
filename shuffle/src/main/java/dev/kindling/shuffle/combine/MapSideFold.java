package dev.kindling.shuffle.combine;

import static java.util.Objects.requireNonNull;

import dev.kindling.core.Partitioner;
import dev.kindling.core.Tuple2;
import dev.kindling.function.Function;
import dev.kindling.function.Function2;
import dev.kindling.lineage.MapWriter;
import dev.kindling.lineage.Sink;
import dev.kindling.lineage.Spool;
import dev.kindling.lineage.Task;
import dev.kindling.objects.codec.PageCursor;
import dev.kindling.objects.model.Immutables;
import dev.kindling.shuffle.table.Column;
import dev.kindling.shuffle.table.ColumnSizeEstimator;
import dev.kindling.shuffle.table.KeyIndex;
import dev.kindling.shuffle.table.TableMemory;
import dev.kindling.shuffle.write.PartitionedWriter;
import dev.kindling.util.Casts;
import dev.kindling.util.OutOfLine;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Folds each key's values before they are written. {@link MapSideFoldSink} has the hot method.
 *
 * <p>It steps aside when memory runs out, keys hardly repeat or combiners keep growing: it writes
 * its combiners and then passes values through as they are. The {@link FoldTable} on the other side
 * goes on from exactly where this stopped, so the result does not depend on whether or when it did.
 *
 * <p>Keys may turn out to repeat after all, as when they cycle. A sample of their hashes shows
 * that, and the table then takes back what it wrote and resumes.
 */
abstract class MapSideFold implements Sink<Tuple2<Object, Object>> {
  /** Marks pages of combiners. Pages of plain values have the mark 0. */
  static final int COMBINERS = 1;

  /** One hash in 256 is sampled. */
  private static final int SAMPLE_SHIFT = 24;

  private static final int FIRST_JUDGEMENT = 1 << 15;
  private static final int MOST_SAMPLED = 1 << 14;
  private static final int LARGE_TABLE = 2 << 20;

  final Function<Object, Object> start;
  final Function2<Object, Object, Object> add;
  KeyIndex index = new KeyIndex();
  Column combiners = Column.EMPTY;
  final Immutables immutables = new Immutables();
  PartitionedWriter router;
  boolean aside;
  int untilReview = 1;

  /** The pairs that are held back, or null before the first that can be. */
  @Nullable PairBatch waiting;

  /** The sampled hashes, while resuming is still an option. */
  @Nullable Set<Integer> sampled;

  private final Task task;
  private final TableMemory gauge;
  private final Map<Integer, PairBatch> batches = new HashMap<>();
  private ColumnSizeEstimator keyWeigher = new ColumnSizeEstimator();
  private ColumnSizeEstimator combinerWeigher = new ColumnSizeEstimator();
  private final CombinerGrowth growth = new CombinerGrowth();
  private long records = 1;
  private long judgedRecords;
  private int judgedKeys;
  private boolean resumed;

  MapSideFold(
      Function<Object, Object> start,
      Function2<Object, Object, Object> add,
      Partitioner partitioner,
      Task task) {
    this.start = start;
    this.add = add;
    this.task = task;
    this.router = PartitionedWriter.create(partitioner, task);
    this.gauge = new TableMemory(task);
  }

  /** Takes one pair now. */
  abstract void fold(Object key, Object value) throws Exception;

  /** Takes the value of a key that the table has. */
  abstract void foldInto(int id, Object value) throws Exception;

  /** Takes the pairs that are waiting. */
  final void catchUp() throws Exception {
    if (waiting != null && waiting.count > 0) {
      waiting.flush();
    }
  }

  /** Takes the pairs that are waiting, and makes ready for pairs of other kinds. */
  final PairBatch batchFor(int keyKind, int valueKind) throws Exception {
    catchUp();
    waiting =
        batches.computeIfAbsent(
            keyKind << 4 | valueKind, kinds -> PairBatch.create(keyKind, valueKind, this, task));
    return waiting;
  }

  /** Notes the hash of a key that is passed through. */
  final void sample(int hash) {
    int spread = hash * 0x9E3779B9;
    if (spread >>> SAMPLE_SHIFT == 0 && sampled != null) {
      sampled.add(spread);
    }
  }

  /** Runs now and then, after the entry with this number has changed. */
  final void review(int recent) {
    OutOfLine.run(() -> judge(recent));
  }

  private void judge(int recent) throws Exception {
    if (aside) {
      untilReview = 1 << 16;
      reconsider();
    } else if (!gauge.isDue()) {
      untilReview = gauge.interval();
    } else {
      int size = index.size();
      long weight =
          (long) size * KeyIndex.BYTES_PER_KEY
              + keyWeigher.weigh(index.keys(), size, recent, gauge.sawBurst())
              + combinerWeigher.weigh(combiners, size, recent, gauge.sawBurst());
      boolean fits =
          gauge.fits(weight, index.keys().holdsObjects() || combiners.holdsObjects())
              && size < KeyIndex.MOST_KEYS;
      untilReview = gauge.interval();
      if (!fits || hardlyRepeats()) {
        sampled = fits ? new HashSet<>() : null;
        stepAside();
      } else if (growth.isSteady(combiners, size, records) && weight > LARGE_TABLE) {
        stepAside();
      }
    }
    records += untilReview;
  }

  /** Judges each time the table has doubled, by the records since the last time. */
  private boolean hardlyRepeats() {
    if (resumed || index.size() < Math.max(FIRST_JUDGEMENT, 2 * judgedKeys)) {
      return false;
    }
    // A large table has to save more where its cache misses cannot overlap, and for numbers, which
    // cost little to pass through.
    boolean worthMore =
        waiting != null && (index.keys().holdsObjects() || combiners.holdsObjects());
    boolean mostlyNew =
        index.size() - judgedKeys > (records - judgedRecords) * (worthMore ? 0.85 : 0.5);
    judgedKeys = index.size();
    judgedRecords = records;
    return mostlyNew;
  }

  private void stepAside() {
    router.writer.mark(COMBINERS);
    for (int i = 0; i < index.size(); i++) {
      router.accept(Casts.to(new Tuple2<>(index.keys().get(i), combiners.get(i))));
    }
    router.writer.mark(0);
    index = new KeyIndex();
    combiners = Column.EMPTY;
    keyWeigher = new ColumnSizeEstimator();
    combinerWeigher = new ColumnSizeEstimator();
    gauge.release();
    aside = true;
  }

  private void reconsider() throws Exception {
    if (sampled == null || sampled.size() > MOST_SAMPLED) {
      sampled = null;
    } else if (router.records
        > 16 * Math.max(FIRST_JUDGEMENT, (long) sampled.size() << (32 - SAMPLE_SHIFT))) {
      long seen = records;
      resume();
      records = seen;
    }
  }

  private void resume() throws Exception {
    PartitionedWriter earlier = router;
    router = PartitionedWriter.create(earlier.partitioner, task);
    sampled = null;
    aside = false;
    resumed = true;
    untilReview = 1;
    try (Spool written = earlier.finish()) {
      // All the combiners first: they fitted before, and cannot be passed through as values.
      for (int mark : new int[] {COMBINERS, 0}) {
        for (int partition = 0; partition < earlier.partitions; partition++) {
          takeBack(written.read(partition), mark);
        }
      }
    }
  }

  private void takeBack(Iterator<byte[]> pages, int mark) throws Exception {
    PageCursor cursor = new PageCursor(task.codecs());
    while (pages.hasNext()) {
      cursor.open(pages.next());
      if (cursor.mark() != mark) {
        if (mark == COMBINERS) {
          return;
        }
      } else if (mark == COMBINERS) {
        while (cursor.hasNext()) {
          Tuple2<?, ?> pair = (Tuple2<?, ?>) requireNonNull(cursor.next());
          combiners = combiners.put(index.add(index.find(pair._1), pair._1), pair._2);
        }
      } else {
        while (cursor.hasNext()) {
          Tuple2<Object, Object> pair = Casts.to(cursor.next());
          fold(pair._1, pair._2);
        }
      }
    }
  }

  final MapWriter.Written finish() throws Exception {
    catchUp();
    if (!aside) {
      stepAside();
    }
    return new MapWriter.Written(router.finish(), records - untilReview);
  }
}
