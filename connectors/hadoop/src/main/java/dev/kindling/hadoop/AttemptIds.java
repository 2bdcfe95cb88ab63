package dev.kindling.hadoop;

import dev.kindling.core.TaskContext;
import java.util.concurrent.ThreadLocalRandom;
import org.apache.hadoop.mapred.JobConf;
import org.apache.hadoop.mapred.JobID;
import org.apache.hadoop.mapred.TaskAttemptID;
import org.apache.hadoop.mapred.TaskID;
import org.apache.hadoop.mapreduce.MRJobConfig;
import org.apache.hadoop.mapreduce.TaskType;

/** Gives jobs and tasks the identities that Hadoop's formats expect. */
final class AttemptIds {
  private AttemptIds() {}

  static JobID newJob() {
    return new JobID(Long.toString(ThreadLocalRandom.current().nextLong() >>> 1), 0);
  }

  /** The number is unique in the context, since an attempt that was lost may still be writing. */
  static TaskAttemptID of(JobID job, TaskType type, int partition, long number) {
    return new TaskAttemptID(new TaskID(job, type, partition), (int) (number % Integer.MAX_VALUE));
  }

  static TaskAttemptID ofReader(TaskContext task) {
    return of(newJob(), TaskType.MAP, task.partitionId(), task.taskAttemptId());
  }

  static void describe(JobConf conf, org.apache.hadoop.mapreduce.TaskAttemptID attempt) {
    conf.set(MRJobConfig.ID, attempt.getJobID().toString());
    conf.set(MRJobConfig.TASK_ID, attempt.getTaskID().toString());
    conf.set(MRJobConfig.TASK_ATTEMPT_ID, attempt.toString());
    conf.setInt(MRJobConfig.TASK_PARTITION, attempt.getTaskID().getId());
    conf.setBoolean(MRJobConfig.TASK_ISMAP, attempt.getTaskType() == TaskType.MAP);
  }
}
