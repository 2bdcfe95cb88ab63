package dev.kindling.core;

/** Where a job stands. */
public enum JobExecutionStatus {
  /** It has been submitted, and has not ended. */
  RUNNING,
  /** It did its work. */
  SUCCEEDED,
  /** It failed, or was cancelled. */
  FAILED,
  /** No job has this status. It serves programs as a value for one that they cannot find. */
  UNKNOWN
}
