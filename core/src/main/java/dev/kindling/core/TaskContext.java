package dev.kindling.core;

import dev.kindling.lineage.CurrentTask;
import java.util.Properties;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/** What a function can learn about the task it runs in. */
public abstract class TaskContext {
  /** For the engine's implementation. */
  protected TaskContext() {}

  /** Returns the context of the task on this thread, or null outside a task. */
  public static @Nullable TaskContext get() {
    return CurrentTask.get();
  }

  /** Returns the partition of the task on this thread, or 0 outside a task. */
  public static int getPartitionId() {
    TaskContext context = get();
    return context == null ? 0 : context.partitionId();
  }

  /** Returns the partition this task computes. */
  public abstract int partitionId();

  /** Returns the number of partitions in this task's stage. */
  public abstract int numPartitions();

  /** Returns how many attempts at this task came before this one. */
  public abstract int attemptNumber();

  /** Returns a number that no other attempt of any task in this context has. */
  public abstract long taskAttemptId();

  /** Returns the id of this task's stage. */
  public abstract int stageId();

  /** Returns how many times the stage had to wait for lost input before this task was sent. */
  public abstract int stageAttemptNumber();

  /** Returns whether the task has been cancelled. Long loops in a function should ask. */
  public abstract boolean isInterrupted();

  /** Returns whether the task has ended. */
  public abstract boolean isCompleted();

  /** Returns a local property of the thread that started the job, or null if it had none. */
  public abstract @Nullable String getLocalProperty(String key);

  /** Returns a copy of the local properties of the thread that started the job. */
  public Properties getLocalProperties() {
    return new Properties();
  }

  /** Returns whether the task has thrown. Its listeners may ask. */
  public boolean isFailed() {
    return false;
  }

  /** Throws if the task has been cancelled. */
  public void killTaskIfInterrupted() {
    if (isInterrupted()) {
      throw new CancellationException("The task was cancelled");
    }
  }

  /** Returns the number of slots that the task holds, which is 1. */
  public int cpus() {
    return 1;
  }

  /** Adds a listener for the task's end. Listeners run last added first, and all of them run. */
  public abstract TaskContext addTaskCompletionListener(TaskCompletionListener listener);

  /** Adds a listener for the task's failure. */
  public abstract TaskContext addTaskFailureListener(TaskFailureListener listener);
}
