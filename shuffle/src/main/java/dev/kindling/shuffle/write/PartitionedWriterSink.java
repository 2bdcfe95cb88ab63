package dev.kindling.shuffle.write;

import dev.kindling.core.Partitioner;
import dev.kindling.core.Tuple2;
import dev.kindling.fuse.Specializer;
import dev.kindling.lineage.Task;

/** The hot method of {@link PartitionedWriter}. A {@link Specializer} template. */
final class PartitionedWriterSink extends PartitionedWriter {
  PartitionedWriterSink(Partitioner partitioner, Task task) {
    super(partitioner, task);
  }

  @Override
  public void accept(Tuple2<Object, Object> pair) {
    int partition = partitioner.getPartition(pair._1);
    if (partition < 0 || partition >= partitions) {
      throw outOfRange(partition, pair._1);
    }
    records++;
    writer.write(partition, pair);
  }
}
