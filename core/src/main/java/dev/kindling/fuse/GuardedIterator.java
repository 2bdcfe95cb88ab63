package dev.kindling.fuse;

import dev.kindling.lineage.Cancellation;
import java.util.Iterator;

/**
 * An iterator that ends a user's own loop when the task is cancelled. A {@link Specializer}
 * template.
 */
final class GuardedIterator<T> implements Iterator<T> {
  private final Iterator<T> records;
  private final Cancellation cancellation;

  GuardedIterator(Iterator<T> records, Cancellation cancellation) {
    this.records = records;
    this.cancellation = cancellation;
  }

  @Override
  public boolean hasNext() {
    return records.hasNext();
  }

  @Override
  public T next() {
    cancellation.check();
    return records.next();
  }
}
