package dev.kindling.core;

import java.io.Serializable;

/** A stage, as it was when a status tracker was asked. */
public interface StageInfo extends Serializable {
  /** Returns its id. */
  int stageId();

  /** Returns how many times it had to wait for lost input. */
  int currentAttemptId();

  /** Returns when it started, in milliseconds since the epoch. */
  long submissionTime();

  /** Returns the operation that ends it, with its file and line. */
  String name();

  /** Returns how many tasks it has to run. */
  int numTasks();

  /** Returns how many attempts have been sent to executors, and have not ended. */
  int numActiveTasks();

  /** Returns how many of its tasks have succeeded. */
  int numCompletedTasks();

  /** Returns how many attempts have failed or were lost. */
  int numFailedTasks();
}
