package dev.kindling.fuse;

import dev.kindling.function.Function;
import dev.kindling.util.Failures;
import java.util.Iterator;

/** A map step that is pulled. A {@link Specializer} template. */
final class MapIterator<T, U> implements Iterator<U> {
  private final Iterator<T> records;
  private final Function<T, U> function;

  MapIterator(Iterator<T> records, Function<T, U> function) {
    this.records = records;
    this.function = function;
  }

  @Override
  public boolean hasNext() {
    return records.hasNext();
  }

  @Override
  public U next() {
    try {
      return function.call(records.next());
    } catch (Exception e) {
      throw Failures.sneak(e);
    }
  }
}
