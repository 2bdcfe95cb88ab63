package dev.kindling.lineage;

import dev.kindling.objects.codec.RecordReader;
import dev.kindling.objects.codec.RecordWriter;
import dev.kindling.util.ComputingIterator;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a partition's records as they pass, so that it need not be computed again. It gives up at
 * the first record that could change or hide state, whose copy might be told from the record.
 */
public final class Replay<T> implements AutoCloseable {
  private final Task task;
  private final Spool spool;
  private @Nullable RecordWriter writer;
  private boolean complete;

  public Replay(Task task) {
    this.task = task;
    this.spool = task.scratch().spool();
    this.writer = RecordWriter.to(spool, 1, task);
  }

  /** Returns the same records, and keeps them if they are read to their end. */
  public Iterator<T> recording(Iterator<T> records) {
    return new ComputingIterator<>() {
      @Override
      protected boolean advance() {
        if (!records.hasNext()) {
          if (writer != null) {
            writer.flush();
            writer = null;
            complete = true;
          }
          return false;
        }
        T record = records.next();
        if (writer != null && !writer.writeIfImmutable(0, record)) {
          close();
        }
        return emit(record);
      }
    };
  }

  /** Returns the records again, or null if they were not kept. */
  public @Nullable Iterator<T> replay() {
    return complete ? new RecordReader<>(spool.read(0), task.codecs()) : null;
  }

  @Override
  public void close() {
    writer = null;
    complete = false;
    spool.close();
  }
}
