package dev.kindling.core;

import java.io.Serializable;

/** A job, as it was when a status tracker was asked. */
public interface JobInfo extends Serializable {
  /** Returns its id. */
  int jobId();

  /** Returns the stages that have started on its account so far, in that order. */
  int[] stageIds();

  /** Returns where it stands. */
  JobExecutionStatus status();
}
