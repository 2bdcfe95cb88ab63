package dev.kindling.core;

/** Told when a task fails, before its completion listeners. */
@FunctionalInterface
public interface TaskFailureListener {
  /** Runs on the task's thread. */
  void onTaskFailure(TaskContext context, Throwable failure) throws Exception;
}
