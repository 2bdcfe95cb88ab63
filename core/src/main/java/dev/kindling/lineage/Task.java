package dev.kindling.lineage;

import dev.kindling.core.TaskContext;
import dev.kindling.fuse.Specializer;
import dev.kindling.objects.codec.Codecs;
import dev.kindling.settings.Settings;

/** The services of one attempt at one task. Only its own thread may use them, unless noted. */
public interface Task {
  TaskContext context();

  Settings settings();

  Codecs codecs();

  Specializer specializer();

  Scratch scratch();

  Cancellation cancellation();

  /** Closes the resource when the task ends, however it ends. */
  default void closeAtEnd(AutoCloseable resource) {
    context().addTaskCompletionListener(ended -> resource.close());
  }
}
