package dev.kindling.shuffle;

import dev.kindling.codec.RecordWriter;
import dev.kindling.core.Partitioner;
import dev.kindling.core.Tuple2;
import dev.kindling.lineage.Sink;
import dev.kindling.lineage.Spool;
import dev.kindling.lineage.Task;
import dev.kindling.util.Refusal;
import dev.kindling.util.Text;

/** Writes pairs to the sections of a map task's output. {@link RoutingSink} has the hot method. */
abstract class Router implements Sink<Tuple2<Object, Object>> {
  final Partitioner partitioner;
  final int partitions;
  final Spool output;
  final RecordWriter writer;
  long records;

  Router(Partitioner partitioner, Task task) {
    this.partitioner = partitioner;
    this.partitions = partitioner.numPartitions();
    this.output = task.scratch().spool();
    this.writer = RecordWriter.to(output, partitions, task);
  }

  static Router create(Partitioner partitioner, Task task) {
    return task.specializer().create(Templates.ROUTING, partitioner, task);
  }

  @Override
  public abstract void accept(Tuple2<Object, Object> pair);

  final Refusal outOfRange(int partition, Object key) {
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

  final Spool finish() {
    writer.flush();
    return output;
  }
}
