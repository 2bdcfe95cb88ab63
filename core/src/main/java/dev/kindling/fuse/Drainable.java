package dev.kindling.fuse;

import dev.kindling.lineage.Sink;
import dev.kindling.lineage.Task;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** An iterator that knows a faster way to push what it has left. */
public interface Drainable<T extends @Nullable Object> extends Iterator<T> {
  void drain(Sink<T> sink, Task task) throws Exception;
}
