package dev.kindling.fuse;

import dev.kindling.function.Function;
import dev.kindling.lineage.Sink;

/** A filter step that is pushed. A {@link Specializer} template. */
final class FilterSink<T> implements Sink<T> {
  private final Function<T, Boolean> test;
  private final Sink<T> next;

  FilterSink(Function<T, Boolean> test, Sink<T> next) {
    this.test = test;
    this.next = next;
  }

  @Override
  public void accept(T record) throws Exception {
    if (test.call(record)) {
      next.accept(record);
    }
  }
}
