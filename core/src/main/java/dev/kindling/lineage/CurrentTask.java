package dev.kindling.lineage;

import dev.kindling.core.TaskContext;
import org.jspecify.annotations.Nullable;

/** Backs {@link TaskContext#get()}. The engine itself passes tasks as arguments. */
public final class CurrentTask {
  private static final ThreadLocal<TaskContext> CURRENT = new ThreadLocal<>();

  private CurrentTask() {}

  public static @Nullable TaskContext get() {
    return CURRENT.get();
  }

  /** Returns whether this thread runs a task whose records go to and come from other JVMs. */
  public static boolean isOnCluster() {
    return CURRENT.get() instanceof Task task && task.isOnCluster();
  }

  public static void set(TaskContext context) {
    CURRENT.set(context);
  }

  public static void clear() {
    // Cheaper than remove, for a thread that will soon run another task.
    CURRENT.set(null);
  }
}
