package dev.kindling.storage;

import dev.kindling.util.Casts;
import java.util.Iterator;

/** The elements of some arrays, none of them empty. */
final class ChunkIterator<T> implements Iterator<T> {
  private final Iterator<Object[]> chunks;
  private Object[] chunk = new Object[0];
  private int index;

  ChunkIterator(Iterator<Object[]> chunks) {
    this.chunks = chunks;
  }

  @Override
  public boolean hasNext() {
    return index < chunk.length || chunks.hasNext();
  }

  @Override
  public T next() {
    if (index == chunk.length) {
      chunk = chunks.next();
      index = 0;
    }
    return Casts.to(chunk[index++]);
  }
}
