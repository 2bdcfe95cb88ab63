package dev.kindling.fuse;

import dev.kindling.lineage.Cancellation;
import dev.kindling.lineage.Sink;
import java.util.Iterator;

/** Pushes an iterator into a sink. A {@link Specializer} template. */
final class DrainLoop<T> implements Loops.Loop {
  private final Iterator<T> records;
  private final Sink<T> sink;
  private final Cancellation cancellation;

  DrainLoop(Iterator<T> records, Sink<T> sink, Cancellation cancellation) {
    this.records = records;
    this.sink = sink;
    this.cancellation = cancellation;
  }

  @Override
  public void run() throws Exception {
    Iterator<T> from = records;
    Sink<T> to = sink;
    while (from.hasNext()) {
      cancellation.check();
      to.accept(from.next());
    }
  }
}
