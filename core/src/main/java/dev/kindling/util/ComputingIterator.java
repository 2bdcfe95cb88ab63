package dev.kindling.util;

import java.util.Iterator;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/** An iterator written as one method that finds the next element. */
public abstract class ComputingIterator<T extends @Nullable Object> implements Iterator<T> {
  private @Nullable T next;
  private boolean ready;
  private boolean ended;

  /** Returns {@code emit(element)}, or false at the end, after which it is not called again. */
  protected abstract boolean advance() throws Exception;

  /** Makes the element the next one, and returns true. */
  protected final boolean emit(@Nullable T element) {
    next = element;
    return true;
  }

  @Override
  public final boolean hasNext() {
    if (!ready && !ended) {
      try {
        ready = advance();
      } catch (Exception e) {
        throw Failures.sneak(e);
      }
      ended = !ready;
    }
    return ready;
  }

  @Override
  public final T next() {
    if (!hasNext()) {
      throw new NoSuchElementException("The partition has no more elements");
    }
    T element = Casts.to(next);
    next = null;
    ready = false;
    return element;
  }
}
