package dev.kindling.shuffle.table;

import dev.kindling.util.Failures;
import java.util.Iterator;
import java.util.NoSuchElementException;

/** Iterates over a table's entries by number, and frees the table after the last. */
public final class EntryIterator<T> implements Iterator<T> {
  public interface Reader<T> {
    T read(int id) throws Exception;
  }

  private final int count;
  private final Reader<T> reader;
  private final Runnable atEnd;
  private int next;

  public EntryIterator(int count, Reader<T> reader, Runnable atEnd) {
    this.count = count;
    this.reader = reader;
    this.atEnd = atEnd;
  }

  @Override
  public boolean hasNext() {
    return next < count;
  }

  @Override
  public T next() {
    if (next == count) {
      throw new NoSuchElementException("The partition has no more elements");
    }
    try {
      T entry = reader.read(next++);
      if (next == count) {
        atEnd.run();
      }
      return entry;
    } catch (Exception e) {
      throw Failures.sneak(e);
    }
  }
}
