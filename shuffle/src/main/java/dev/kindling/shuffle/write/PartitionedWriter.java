package dev.kindling.shuffle.write;

import dev.kindling.core.Partitioner;
import dev.kindling.core.Tuple2;
import dev.kindling.fuse.Specializer;
import dev.kindling.lineage.Sink;
import dev.kindling.lineage.Spool;
import dev.kindling.lineage.Task;
import dev.kindling.objects.codec.RecordWriter;
import dev.kindling.util.Refusal;
import dev.kindling.util.Text;
import java.lang.invoke.MethodHandles;

/**
 * Writes pairs to the sections of a map task's output. {@link PartitionedWriterSink} has the hot
 * method.
 */
public abstract class PartitionedWriter implements Sink<Tuple2<Object, Object>> {
  private static final Specializer.Template<PartitionedWriter> TEMPLATE =
      new Specializer.Template<>(MethodHandles.lookup(), PartitionedWriterSink.class);

  public final Partitioner partitioner;
  public final int partitions;
  final Spool output;
  public final RecordWriter writer;
  public long records;

  PartitionedWriter(Partitioner partitioner, Task task) {
    this.partitioner = partitioner;
    this.partitions = partitioner.numPartitions();
    this.output = task.scratch().spool();
    this.writer = RecordWriter.to(output, partitions, task);
  }

  public static PartitionedWriter create(Partitioner partitioner, Task task) {
    return task.specializer().create(TEMPLATE, partitioner, task);
  }

  @Override
  public abstract void accept(Tuple2<Object, Object> pair);

  public final Refusal outOfRange(int partition, Object key) {
    return new Refusal(
        partitioner.getClass().getName()
            + " gave partition "
            + partition
            + " for the key "
            + Text.clip(String.valueOf(key), 100)
            + ", but must give one from 0 to "
            + (partitions - 1)
            + ".");
  }

  public final Spool finish() {
    writer.flush();
    return output;
  }
}
