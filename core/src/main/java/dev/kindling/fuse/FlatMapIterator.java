package dev.kindling.fuse;

import static java.util.Objects.requireNonNull;

import dev.kindling.function.FlatMapFunction;
import dev.kindling.lineage.Cancellation;
import dev.kindling.util.Failures;
import java.util.Iterator;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/** A flatMap step that is pulled. A {@link Specializer} template. */
final class FlatMapIterator<T, U> implements Iterator<U> {
  private final Iterator<T> records;
  private final FlatMapFunction<T, U> function;
  private final Cancellation cancellation;
  private @Nullable Iterator<U> produced;

  /** Whether the user's iterator has said that it has more. It is not asked twice. */
  private boolean ready;

  FlatMapIterator(Iterator<T> records, FlatMapFunction<T, U> function, Cancellation cancellation) {
    this.records = records;
    this.function = function;
    this.cancellation = cancellation;
  }

  @Override
  public boolean hasNext() {
    cancellation.check();
    try {
      while (!ready && (produced == null || !produced.hasNext())) {
        produced = null;
        if (!records.hasNext()) {
          return false;
        }
        cancellation.check();
        produced =
            requireNonNull(
                function.call(records.next()), "The function given to flatMap returned null");
      }
      ready = true;
      return true;
    } catch (Exception e) {
      throw Failures.sneak(e);
    }
  }

  @Override
  public U next() {
    if (!hasNext()) {
      throw new NoSuchElementException("The partition has no more elements");
    }
    ready = false;
    return requireNonNull(produced).next();
  }
}
