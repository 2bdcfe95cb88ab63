package dev.kindling.fuse;

import dev.kindling.lineage.Sink;
import dev.kindling.lineage.Task;
import dev.kindling.util.Casts;
import java.lang.invoke.MethodHandles;
import java.util.Iterator;

/** Starts the loops that drive pipelines. */
public final class Loops {
  private static final Specializer.Template<Loop> DRAIN =
      new Specializer.Template<>(MethodHandles.lookup(), DrainLoop.class);

  private static final Specializer.Template<Iterator<?>> GUARD =
      new Specializer.Template<>(MethodHandles.lookup(), GuardedIterator.class);

  interface Loop {
    void run() throws Exception;
  }

  private Loops() {}

  /** Returns an iterator that throws once the task is cancelled, to hand to a user's function. */
  public static <T> Iterator<T> guard(Iterator<T> records, Task task) {
    return Casts.to(task.specializer().create(GUARD, records, task.cancellation()));
  }

  /** Pushes what an iterator has left, until it ends or the task is cancelled. */
  public static <T> void drain(Iterator<T> records, Sink<T> sink, Task task) throws Exception {
    if (records instanceof Drainable<T> drainable) {
      drainable.drain(sink, task);
    } else {
      task.specializer().create(DRAIN, records, sink, task.cancellation()).run();
    }
  }
}
