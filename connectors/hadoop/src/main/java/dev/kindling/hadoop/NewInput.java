package dev.kindling.hadoop;

import dev.kindling.core.Source;
import dev.kindling.core.TaskContext;
import dev.kindling.core.Tuple2;
import dev.kindling.util.Casts;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import org.apache.hadoop.mapred.JobConf;
import org.apache.hadoop.mapreduce.InputFormat;
import org.apache.hadoop.mapreduce.InputSplit;
import org.apache.hadoop.mapreduce.RecordReader;
import org.apache.hadoop.mapreduce.TaskAttemptContext;
import org.apache.hadoop.mapreduce.TaskAttemptID;
import org.apache.hadoop.mapreduce.lib.input.FileSplit;
import org.apache.hadoop.mapreduce.task.JobContextImpl;
import org.apache.hadoop.mapreduce.task.TaskAttemptContextImpl;
import org.apache.hadoop.util.ReflectionUtils;

/** An input format of the {@code mapreduce} API as a source. */
record NewInput<K, V>(JobSettings settings, Class<?> format, Class<K> keyClass, Class<V> valueClass)
    implements Source<StoredSplit, Tuple2<K, V>> {
  private InputFormat<Object, Object> instance(JobConf conf) {
    return Casts.to(ReflectionUtils.newInstance(format, conf));
  }

  @Override
  public List<StoredSplit> partitions() throws IOException, InterruptedException {
    JobConf conf = settings.open();
    List<InputSplit> splits =
        new ArrayList<>(instance(conf).getSplits(new JobContextImpl(conf, AttemptIds.newJob())));
    // A local folder is listed in no particular order.
    if (splits.stream().allMatch(FileSplit.class::isInstance)) {
      splits.sort(Comparator.comparing(split -> ((FileSplit) split).getPath()));
    }
    InputFolders.prepare(
        conf,
        splits.stream()
            .filter(FileSplit.class::isInstance)
            .map(split -> ((FileSplit) split).getPath()));
    List<StoredSplit> stored = new ArrayList<>();
    for (InputSplit split : splits) {
      stored.add(StoredSplit.of(split, split.getLocations(), conf));
    }
    return stored;
  }

  @Override
  public List<String> preferredLocations(StoredSplit split) {
    return split.hosts();
  }

  @Override
  public Iterator<Tuple2<K, V>> compute(StoredSplit stored, TaskContext task)
      throws InterruptedException {
    JobConf conf = settings.open();
    TaskAttemptID id = AttemptIds.ofReader(task);
    AttemptIds.describe(conf, id);
    TaskAttemptContext attempt = new TaskAttemptContextImpl(conf, id);
    try {
      InputSplit split = (InputSplit) stored.open(conf);
      RecordReader<Object, Object> reader = instance(conf).createRecordReader(split, attempt);
      Writables copier = new Writables(conf, task);
      SplitRecords<K, V> records =
          new SplitRecords<>(
              stored,
              reader,
              () ->
                  reader.nextKeyValue()
                      ? new Tuple2<>(
                          copier.own(reader.getCurrentKey(), keyClass),
                          copier.own(reader.getCurrentValue(), valueClass))
                      : null);
      task.addTaskCompletionListener(ended -> records.close());
      reader.initialize(split, attempt);
      return records;
    } catch (IOException e) {
      throw stored.unreadable(e);
    }
  }
}
