package dev.kindling.shuffle.write;

import dev.kindling.core.Partitioner;
import dev.kindling.lineage.Inputs;
import dev.kindling.lineage.MapWriter;
import dev.kindling.lineage.Spool;
import dev.kindling.objects.codec.RecordWriter;

/** The ways in which a map task writes its partition. */
public final class MapWriters {
  private MapWriters() {}

  /** Sends each pair to its key's partition. */
  public record ByKey(Partitioner partitioner) implements MapWriter {
    @Override
    public Written write(Inputs in) throws Exception {
      PartitionedWriter router = PartitionedWriter.create(partitioner, in.task());
      in.push(0, router);
      return new Written(router.finish(), router.records);
    }
  }

  /** Deals records out in turn. Neighbouring map tasks start at different partitions. */
  public record InTurn(int partitions) implements MapWriter {
    @Override
    public Written write(Inputs in) throws Exception {
      Spool output = in.task().scratch().spool();
      RecordWriter writer = RecordWriter.to(output, partitions, in.task());
      long[] records = {0};
      in.push(
          0, record -> writer.write((int) ((in.partition() + records[0]++) % partitions), record));
      writer.flush();
      return new Written(output, records[0]);
    }
  }
}
