package dev.kindling.shuffle;

import dev.kindling.codec.RecordReader;
import dev.kindling.codec.RecordWriter;
import dev.kindling.function.Function;
import dev.kindling.keys.Keys;
import dev.kindling.lineage.Spool;
import dev.kindling.lineage.Task;
import java.util.Iterator;

/**
 * Where a keyed table's records go once it is full: to disk, in parts by the hash of their keys.
 * Each part is then taken by a table of its own, one level down, and the results are merged by
 * position.
 */
final class Overflow {
  /** Keys that are still together after this many splits have the same hash. */
  static final int DEEPEST = 5;

  private static final int BITS = 6;

  private final Task task;
  private final int level;
  private final Spool spool;
  private final RecordWriter writer;

  Overflow(Task task, int level) {
    this.task = task;
    this.level = level;
    this.spool = task.scratch().spill();
    this.writer = RecordWriter.to(spool, 1 << BITS, task);
  }

  void add(Row row) {
    writer.write((int) (Keys.wideHash(row.key()) >>> (BITS * level)) & ((1 << BITS) - 1), row);
  }

  /**
   * Turns each part's rows into results in order of position, and merges those and one more run.
   */
  Iterator<Row> resolve(Function<Iterator<Row>, Iterator<Row>> table, Iterator<Row> last)
      throws Exception {
    writer.flush();
    Runs<Row> results = new Runs<>(task, Row.BY_POSITION);
    for (int part = 0; part < 1 << BITS; part++) {
      Iterator<Row> rows = new RecordReader<>(spool.read(part), task.codecs());
      if (rows.hasNext()) {
        results.add(table.call(rows));
      }
    }
    spool.close();
    return results.merge(last);
  }
}
