package dev.kindling.shuffle.combine;

import dev.kindling.core.Partitioner;
import dev.kindling.fuse.Specializer;
import dev.kindling.lineage.Inputs;
import dev.kindling.lineage.MapWriter;
import dev.kindling.lineage.Task;
import java.lang.invoke.MethodHandles;

/** Writes a map task's output with the values of each key folded, for a {@link Fold} to finish. */
public record FoldingWriter<V, C>(Partitioner partitioner, Aggregator<V, C> aggregator)
    implements MapWriter {
  private static final Specializer.Template<MapSideFold> TEMPLATE =
      new Specializer.Template<>(MethodHandles.lookup(), MapSideFoldSink.class);

  @Override
  public Written write(Inputs in) throws Exception {
    Task task = in.task();
    MapSideFold fold =
        task.specializer()
            .create(TEMPLATE, aggregator.start().in(task), aggregator.add(), partitioner, task);
    in.push(0, fold);
    return fold.finish();
  }
}
