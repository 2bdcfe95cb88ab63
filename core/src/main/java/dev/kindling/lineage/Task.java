package dev.kindling.lineage;

import dev.kindling.core.TaskContext;
import dev.kindling.fuse.Specializer;
import dev.kindling.objects.codec.Codecs;
import dev.kindling.settings.Settings;
import java.nio.file.Path;

/** The services of one attempt at one task. Only its own thread may use them, unless noted. */
public interface Task {
  TaskContext context();

  Settings settings();

  Codecs codecs();

  Specializer specializer();

  Scratch scratch();

  Cancellation cancellation();

  /** Returns whether the job's other tasks may run in other JVMs. */
  default boolean isOnCluster() {
    return false;
  }

  /** Returns the folder that has the files which were added to the context, on this machine. */
  default Path addedFiles() {
    throw new UnsupportedOperationException("This task has no context");
  }

  /** Makes the context name a partition of an RDD, which this task computes on its behalf. */
  default void standFor(int partition, int partitions) {}

  /** Closes the resource when the task ends, however it ends. */
  default void closeAtEnd(AutoCloseable resource) {
    context().addTaskCompletionListener(ended -> resource.close());
  }
}
