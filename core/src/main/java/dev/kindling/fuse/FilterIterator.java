package dev.kindling.fuse;

import dev.kindling.function.Function;
import dev.kindling.lineage.Cancellation;
import dev.kindling.util.Casts;
import dev.kindling.util.Failures;
import java.util.Iterator;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/** A filter step that is pulled. A {@link Specializer} template. */
final class FilterIterator<T> implements Iterator<T> {
  private final Iterator<T> records;
  private final Function<T, Boolean> test;
  private final Cancellation cancellation;
  private @Nullable T found;
  private boolean ready;

  FilterIterator(Iterator<T> records, Function<T, Boolean> test, Cancellation cancellation) {
    this.records = records;
    this.test = test;
    this.cancellation = cancellation;
  }

  @Override
  public boolean hasNext() {
    try {
      while (!ready && records.hasNext()) {
        cancellation.check();
        T record = records.next();
        if (test.call(record)) {
          found = record;
          ready = true;
        }
      }
      return ready;
    } catch (Exception e) {
      throw Failures.sneak(e);
    }
  }

  @Override
  public T next() {
    if (!hasNext()) {
      throw new NoSuchElementException("The partition has no more elements");
    }
    ready = false;
    return Casts.to(found);
  }
}
