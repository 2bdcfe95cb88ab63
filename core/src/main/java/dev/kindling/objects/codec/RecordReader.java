package dev.kindling.objects.codec;

import dev.kindling.fuse.Drainable;
import dev.kindling.lineage.Sink;
import dev.kindling.lineage.Task;
import dev.kindling.util.Casts;
import java.util.Iterator;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/** The records of some pages, decoded as they are asked for. */
public final class RecordReader<T extends @Nullable Object> implements Drainable<T> {
  private final Iterator<byte[]> pages;
  private final PageCursor cursor;

  public RecordReader(Iterator<byte[]> pages, Codecs codecs) {
    this.pages = pages;
    this.cursor = new PageCursor(codecs);
  }

  @Override
  public boolean hasNext() {
    while (!cursor.hasNext()) {
      if (!pages.hasNext()) {
        return false;
      }
      cursor.open(pages.next());
    }
    return true;
  }

  @Override
  public T next() {
    if (!hasNext()) {
      throw new NoSuchElementException("The partition has no more elements");
    }
    return Casts.to(cursor.next());
  }

  @Override
  public void drain(Sink<T> sink, Task task) throws Exception {
    while (hasNext()) {
      cursor.drain(sink, task);
    }
  }
}
