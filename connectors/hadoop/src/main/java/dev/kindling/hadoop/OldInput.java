package dev.kindling.hadoop;

import dev.kindling.core.Source;
import dev.kindling.core.TaskContext;
import dev.kindling.core.Tuple2;
import dev.kindling.util.Casts;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import org.apache.hadoop.mapred.FileSplit;
import org.apache.hadoop.mapred.InputFormat;
import org.apache.hadoop.mapred.InputSplit;
import org.apache.hadoop.mapred.JobConf;
import org.apache.hadoop.mapred.RecordReader;
import org.apache.hadoop.mapred.Reporter;
import org.apache.hadoop.util.ReflectionUtils;

/** An input format of the {@code mapred} API as a source. */
record OldInput<K, V>(
    JobSettings settings,
    Class<?> format,
    int minPartitions,
    Class<K> keyClass,
    Class<V> valueClass)
    implements Source<StoredSplit, Tuple2<K, V>> {
  private InputFormat<Object, Object> instance(JobConf conf) {
    return Casts.to(ReflectionUtils.newInstance(format, conf));
  }

  @Override
  public List<StoredSplit> partitions() throws IOException {
    JobConf conf = settings.open();
    List<InputSplit> splits = Arrays.asList(instance(conf).getSplits(conf, minPartitions));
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
  public Iterator<Tuple2<K, V>> compute(StoredSplit split, TaskContext task) {
    JobConf conf = settings.open();
    AttemptIds.describe(conf, AttemptIds.ofReader(task));
    try {
      RecordReader<Object, Object> reader =
          instance(conf).getRecordReader((InputSplit) split.open(conf), conf, Reporter.NULL);
      Writables copier = new Writables(conf, task);
      Object key = reader.createKey();
      Object value = reader.createValue();
      return new SplitRecords<>(
          split,
          reader,
          () ->
              reader.next(key, value)
                  ? new Tuple2<>(copier.own(key, keyClass), copier.own(value, valueClass))
                  : null);
    } catch (IOException e) {
      throw split.unreadable(e);
    }
  }
}
