package dev.kindling.lineage;

import dev.kindling.objects.codec.RecordReader;
import dev.kindling.objects.codec.RecordWriter;
import dev.kindling.objects.codec.Shape;
import dev.kindling.util.Iterators;
import java.util.Iterator;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a partition's records, so that it need not be computed again. It gives up at the first
 * record whose copy might be told from the record.
 */
public final class Replay<T> implements AutoCloseable {
  private final Task task;
  private final Spool spool;
  private boolean complete;

  public Replay(Task task) {
    this.task = task;
    this.spool = task.scratch().spool();
  }

  /** Reads records for as long as their shape passes the test, and returns all of them. */
  public Iterator<T> record(Iterator<T> records, Predicate<Shape> copyable) {
    RecordWriter writer = RecordWriter.to(spool, 1, task);
    while (records.hasNext()) {
      task.cancellation().check();
      T record = records.next();
      if (!writer.writeIf(copyable, 0, record)) {
        writer.flush();
        return Iterators.concat(
            Iterators.atEnd(read(), spool::close), Iterators.concat(Iterators.of(record), records));
      }
    }
    writer.flush();
    complete = true;
    return read();
  }

  private Iterator<T> read() {
    return new RecordReader<>(spool.read(0), task.codecs());
  }

  /** Returns the records again, or null if they were not kept. */
  public @Nullable Iterator<T> replay() {
    return complete ? read() : null;
  }

  @Override
  public void close() {
    spool.close();
  }
}
