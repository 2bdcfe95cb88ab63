package dev.kindling.shuffle.spill;

import dev.kindling.function.Function;
import dev.kindling.lineage.Spool;
import dev.kindling.lineage.Task;
import dev.kindling.objects.codec.RecordReader;
import dev.kindling.objects.codec.RecordWriter;
import dev.kindling.objects.keys.Keys;
import java.util.Iterator;

/**
 * Where a keyed table's records go once it is full: to disk, in parts by the hash of their keys.
 * Each part is then taken by a table of its own, one level down, and the results are merged by
 * position.
 */
public final class SpillPartitions {
  /** Keys that are still together after this many splits have the same hash. */
  public static final int DEEPEST = 5;

  private static final int BITS = 6;

  private final Task task;
  private final int level;
  private final Spool spool;
  private final RecordWriter writer;

  public SpillPartitions(Task task, int level) {
    this.task = task;
    this.level = level;
    this.spool = task.scratch().spill();
    this.writer = RecordWriter.to(spool, 1 << BITS, task);
  }

  public void add(SpilledRow row) {
    writer.write((int) (Keys.wideHash(row.key()) >>> (BITS * level)) & ((1 << BITS) - 1), row);
  }

  /**
   * Turns each part's rows into results in order of position, and merges those and one more run.
   */
  public Iterator<SpilledRow> resolve(
      Function<Iterator<SpilledRow>, Iterator<SpilledRow>> table, Iterator<SpilledRow> last)
      throws Exception {
    writer.flush();
    SortedRuns<SpilledRow> results = new SortedRuns<>(task, SpilledRow.BY_POSITION);
    for (int part = 0; part < 1 << BITS; part++) {
      Iterator<SpilledRow> rows = new RecordReader<>(spool.read(part), task.codecs());
      if (rows.hasNext()) {
        results.add(table.call(rows));
      }
    }
    spool.close();
    return results.merge(last);
  }
}
