package dev.kindling.hadoop;

import dev.kindling.core.Tuple2;
import dev.kindling.util.ComputingIterator;
import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * The records of one split, from a reader of either API, which is closed once: at their end or at
 * the task's.
 */
final class SplitRecords<K, V> extends ComputingIterator<Tuple2<K, V>> implements AutoCloseable {
  /** Gives the next pair, or null at the end. */
  interface Next<K, V> {
    @Nullable Tuple2<K, V> get() throws IOException, InterruptedException;
  }

  private final StoredSplit split;
  private final Closeable reader;
  private final Next<K, V> next;
  private boolean closed;

  SplitRecords(StoredSplit split, Closeable reader, Next<K, V> next) {
    this.split = split;
    this.reader = reader;
    this.next = next;
  }

  @Override
  protected boolean advance() throws InterruptedException {
    try {
      Tuple2<K, V> pair = next.get();
      if (pair == null) {
        close();
      }
      return pair != null && emit(pair);
    } catch (IOException e) {
      throw split.unreadable(e);
    }
  }

  /**
   * A second close would give a pooled decompressor back twice, and two tasks would then share it.
   */
  @Override
  public void close() throws IOException {
    if (!closed) {
      closed = true;
      reader.close();
    }
  }
}
