package dev.kindling.hadoop;

import static java.util.Objects.requireNonNull;

import dev.kindling.PairRDD;
import dev.kindling.core.KindlingException;
import dev.kindling.core.TaskContext;
import dev.kindling.core.Tuple2;
import dev.kindling.hadoop.internal.DriverUser;
import dev.kindling.io.ExitDelay;
import dev.kindling.lineage.Task;
import java.io.IOException;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import org.apache.hadoop.mapred.JobConf;
import org.apache.hadoop.mapred.JobContextImpl;
import org.apache.hadoop.mapred.JobID;
import org.apache.hadoop.mapred.TaskAttemptID;
import org.apache.hadoop.mapreduce.JobContext;
import org.apache.hadoop.mapreduce.JobStatus;
import org.apache.hadoop.mapreduce.OutputCommitter;
import org.apache.hadoop.mapreduce.RecordWriter;
import org.apache.hadoop.mapreduce.TaskAttemptContext;
import org.apache.hadoop.mapreduce.TaskType;

/**
 * Runs an output format under its committer's protocol. With Hadoop's file committers, the driver
 * commits the one attempt of each task that it accepted, so a late one can add nothing. Any other
 * committer may keep state in the task, and commits there.
 */
record OutputJob(JobSettings settings, OutputApi api, String jobId) implements Serializable {
  /** Has every partition written, and returns the attempts that are still to be committed. */
  private interface Tasks {
    List<String> run(OutputJob output) throws Exception;
  }

  static void run(PairRDD<?, ?> rdd, JobConf conf, OutputApi api) {
    run(conf, api, output -> rdd.mapPartitions(pairs -> output.write(pairs).iterator()).collect());
  }

  /** Runs a whole job of one partition, in the calling task. */
  static void runHere(Iterator<? extends Tuple2<?, ?>> pairs, JobConf conf, OutputApi api) {
    run(conf, api, output -> output.write(pairs));
  }

  private static void run(JobConf conf, OutputApi api, Tasks tasks) {
    JobID id = AttemptIds.newJob();
    ExitDelay delay = new ExitDelay();
    try (delay) {
      DriverUser.addCredentialsTo(conf);
      JobContext job = new JobContextImpl(conf, id);
      api.check(job);
      DriverUser.keepTokensOf(conf);
      JobConf own = new JobConf(conf);
      TaskAttemptID first = AttemptIds.of(id, TaskType.JOB_SETUP, 0, 0);
      OutputCommitter committer = api.committer(api.context(own, first));
      committer.setupJob(job);
      try {
        OutputJob output = new OutputJob(JobSettings.of(conf), api, id.toString());
        for (String accepted : tasks.run(output)) {
          TaskAttemptContext attempt = api.context(own, TaskAttemptID.forName(accepted));
          commit(api.committer(attempt), attempt);
        }
        committer.commitJob(job);
      } catch (Exception | Error e) {
        undo(e, () -> committer.abortJob(job, JobStatus.State.FAILED));
        throw e;
      }
    } catch (RuntimeException e) {
      throw e;
    } catch (Exception e) {
      if (e instanceof InterruptedException) {
        Thread.currentThread().interrupt();
      }
      throw new KindlingException("Cannot write the Hadoop output: " + e, e);
    }
  }

  /** Writes one partition, and returns its attempt if the driver is to commit that. */
  private List<String> write(Iterator<? extends Tuple2<?, ?>> pairs) throws Exception {
    TaskContext task = requireNonNull(TaskContext.get());
    JobConf conf = settings.open();
    TaskAttemptID id =
        AttemptIds.of(
            JobID.forName(jobId), TaskType.REDUCE, task.partitionId(), task.taskAttemptId());
    AttemptIds.describe(conf, id);
    TaskAttemptContext attempt = api.context(conf, id);
    OutputCommitter committer = api.committer(attempt);
    try {
      committer.setupTask(attempt);
      RecordWriter<Object, Object> writer = api.writer(attempt);
      try {
        while (pairs.hasNext()) {
          Tuple2<?, ?> pair = pairs.next();
          writer.write(pair._1(), pair._2());
        }
      } catch (Exception | Error e) {
        undo(e, () -> writer.close(attempt));
        throw e;
      }
      writer.close(attempt);
      ((Task) task).cancellation().check();
      FolderOutput.requireStaged(conf);
      if (committer instanceof org.apache.hadoop.mapred.FileOutputCommitter
          || committer instanceof org.apache.hadoop.mapreduce.lib.output.FileOutputCommitter) {
        return List.of(id.toString());
      }
      commit(committer, attempt);
      return List.of();
    } catch (Exception | Error e) {
      undo(e, () -> committer.abortTask(attempt));
      undo(e, () -> FolderOutput.requireStaged(conf));
      throw e;
    }
  }

  private static void commit(OutputCommitter committer, TaskAttemptContext attempt)
      throws IOException {
    if (committer.needsTaskCommit(attempt)) {
      committer.commitTask(attempt);
    }
  }

  /**
   * Cleans up after a failure without hiding it. Hadoop's client does nothing on an interrupted
   * thread.
   */
  static void undo(Throwable failure, AutoCloseable step) {
    boolean interrupted = Thread.interrupted();
    try {
      step.close();
    } catch (Exception e) {
      if (e != failure) {
        failure.addSuppressed(e);
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
