package dev.kindling.operator;

import dev.kindling.core.StorageLevel;
import dev.kindling.core.StorageLevels;
import dev.kindling.driver.DriverResources;
import dev.kindling.lineage.CallSite;
import dev.kindling.lineage.Checkpoint;
import dev.kindling.lineage.CheckpointWriter;
import dev.kindling.lineage.Inputs;
import dev.kindling.lineage.Operator;
import dev.kindling.lineage.RddVertex;
import dev.kindling.util.Refusal;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** Cuts a data set's lineage once all of it is in the cache. */
public record LocalCheckpoint<T>(RddVertex<T> vertex, DriverResources resources)
    implements Checkpoint<T> {
  /** Runs only when the cache has lost a partition. */
  private record Lost<T>(CallSite site) implements Operator<T> {
    @Override
    public Iterator<T> open(Inputs in) {
      throw new Refusal(
          "Partition "
              + in.partition()
              + " of "
              + site
              + " was unpersisted or lost with its node, and localCheckpoint has cut its lineage."
              + " Use checkpoint to survive that.");
    }
  }

  /** Persists the data set, at a level that evicts to disk rather than drops. */
  public static <T> void request(RddVertex<T> vertex, DriverResources resources) {
    StorageLevel level = vertex.recipe().level();
    if (level.isValid() && !level.useDisk()) {
      // Blocks that are already stored would still be dropped on eviction.
      resources.unpersist(vertex, true);
    }
    resources.persist(vertex, withDisk(level));
    vertex.setCheckpoint(new LocalCheckpoint<>(vertex, resources));
  }

  public static StorageLevel withDisk(StorageLevel level) {
    return level.isValid()
        ? StorageLevel.apply(
            true, level.useMemory(), level.useOffHeap(), level.deserialized(), level.replication())
        : StorageLevels.MEMORY_AND_DISK;
  }

  @Override
  public @Nullable CheckpointWriter<T> tap() {
    return null;
  }

  @Override
  public int[] unsaved() {
    return resources.uncached(vertex);
  }

  @Override
  public Operator<T> commit() {
    return new Lost<>(vertex.site());
  }

  @Override
  public @Nullable String location() {
    return null;
  }
}
