package dev.kindling.fuse;

import dev.kindling.function.FlatMapFunction;
import dev.kindling.lineage.Cancellation;
import dev.kindling.lineage.Sink;
import java.util.Iterator;

/** A flatMap step that is pushed. A {@link Specializer} template. */
final class FlatMapSink<T, U> implements Sink<T> {
  private final FlatMapFunction<T, U> function;
  private final Sink<U> next;
  private final Cancellation cancellation;

  FlatMapSink(FlatMapFunction<T, U> function, Sink<U> next, Cancellation cancellation) {
    this.function = function;
    this.next = next;
    this.cancellation = cancellation;
  }

  @Override
  public void accept(T record) throws Exception {
    Iterator<U> produced = function.call(record);
    Sink<U> to = next;
    while (produced.hasNext()) {
      cancellation.check();
      to.accept(produced.next());
    }
  }
}
