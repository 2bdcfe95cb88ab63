package dev.kindling.hadoop;

import dev.kindling.io.Staging;
import dev.kindling.util.Casts;
import java.io.IOException;
import org.apache.hadoop.mapred.JobConf;
import org.apache.hadoop.mapred.Reporter;
import org.apache.hadoop.mapred.TaskAttemptID;
import org.apache.hadoop.mapreduce.JobContext;
import org.apache.hadoop.mapreduce.OutputCommitter;
import org.apache.hadoop.mapreduce.OutputFormat;
import org.apache.hadoop.mapreduce.RecordWriter;
import org.apache.hadoop.mapreduce.TaskAttemptContext;
import org.apache.hadoop.util.ReflectionUtils;

/**
 * What differs between the output formats of Hadoop's two APIs. The newer one's types serve for
 * both.
 */
enum OutputApi {
  OLD {
    private org.apache.hadoop.mapred.OutputFormat<Object, Object> format(JobContext job) {
      return Casts.to(conf(job).getOutputFormat());
    }

    private JobConf conf(JobContext job) {
      return (JobConf) job.getConfiguration();
    }

    @Override
    void check(JobContext job) throws IOException {
      format(job).checkOutputSpecs(null, conf(job));
    }

    @Override
    TaskAttemptContext context(JobConf conf, TaskAttemptID id) {
      return new org.apache.hadoop.mapred.TaskAttemptContextImpl(conf, id);
    }

    @Override
    OutputCommitter committer(TaskAttemptContext attempt) {
      return conf(attempt).getOutputCommitter();
    }

    @Override
    RecordWriter<Object, Object> writer(TaskAttemptContext attempt) throws IOException {
      org.apache.hadoop.mapred.RecordWriter<Object, Object> old =
          format(attempt)
              .getRecordWriter(
                  null,
                  conf(attempt),
                  Staging.partName(attempt.getTaskAttemptID().getTaskID().getId()),
                  Reporter.NULL);
      return new RecordWriter<>() {
        @Override
        public void write(Object key, Object value) throws IOException {
          old.write(key, value);
        }

        @Override
        public void close(TaskAttemptContext ended) throws IOException {
          old.close(Reporter.NULL);
        }
      };
    }
  },

  NEW {
    private OutputFormat<Object, Object> format(JobContext job) throws ClassNotFoundException {
      return Casts.to(
          ReflectionUtils.newInstance(job.getOutputFormatClass(), job.getConfiguration()));
    }

    @Override
    void check(JobContext job) throws Exception {
      format(job).checkOutputSpecs(job);
    }

    @Override
    TaskAttemptContext context(JobConf conf, TaskAttemptID id) {
      return new org.apache.hadoop.mapreduce.task.TaskAttemptContextImpl(conf, id);
    }

    @Override
    OutputCommitter committer(TaskAttemptContext attempt) throws Exception {
      return format(attempt).getOutputCommitter(attempt);
    }

    @Override
    RecordWriter<Object, Object> writer(TaskAttemptContext attempt) throws Exception {
      return format(attempt).getRecordWriter(attempt);
    }
  };

  abstract void check(JobContext job) throws Exception;

  abstract TaskAttemptContext context(JobConf conf, TaskAttemptID id);

  abstract OutputCommitter committer(TaskAttemptContext attempt) throws Exception;

  abstract RecordWriter<Object, Object> writer(TaskAttemptContext attempt) throws Exception;
}
