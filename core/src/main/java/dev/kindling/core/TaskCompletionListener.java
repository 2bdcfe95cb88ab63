package dev.kindling.core;

/** Told when a task ends, whether it succeeded, failed or was cancelled. */
@FunctionalInterface
public interface TaskCompletionListener {
  /** Runs on the task's thread. An exception fails the task. */
  void onTaskCompletion(TaskContext context) throws Exception;
}
