package dev.kindling.fuse;

import dev.kindling.function.Function;
import dev.kindling.lineage.Sink;

/** A map step that is pushed. A {@link Specializer} template. */
final class MapSink<T, U> implements Sink<T> {
  private final Function<T, U> function;
  private final Sink<U> next;

  MapSink(Function<T, U> function, Sink<U> next) {
    this.function = function;
    this.next = next;
  }

  @Override
  public void accept(T record) throws Exception {
    next.accept(function.call(record));
  }
}
