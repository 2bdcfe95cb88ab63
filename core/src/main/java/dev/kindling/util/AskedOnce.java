package dev.kindling.util;

import java.util.Iterator;
import java.util.NoSuchElementException;

/**
 * Asks a user's iterator {@code hasNext} once for each element, however often it is asked itself.
 * Those that are written by hand often read in that method.
 */
public final class AskedOnce<T> implements Iterator<T> {
  private final Iterator<T> elements;
  private boolean asked;
  private boolean more;

  public AskedOnce(Iterator<T> elements) {
    this.elements = elements;
  }

  @Override
  public boolean hasNext() {
    if (!asked) {
      more = elements.hasNext();
      asked = true;
    }
    return more;
  }

  @Override
  public T next() {
    if (!hasNext()) {
      throw new NoSuchElementException("The partition has no more elements");
    }
    asked = false;
    return elements.next();
  }
}
