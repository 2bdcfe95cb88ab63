package dev.kindling.executor;

import dev.kindling.core.StorageLevel;
import dev.kindling.lineage.Action;
import dev.kindling.lineage.Identity;
import dev.kindling.lineage.MapWriter;
import dev.kindling.lineage.Mapping;
import dev.kindling.objects.serial.Closures;
import dev.kindling.protocol.RddId;
import dev.kindling.protocol.ShuffleId;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Everything that the tasks of a stage run, as a flat list. Parents come before their children, and
 * the last step is the {@link MapWriter} or the {@link Action}.
 *
 * @param partitions the partition of each task, or null if task n computes partition n
 * @param depth the length of the longest chain of steps
 * @param resultLimit the most heap that the results of a job's last stage may take
 * @param identity whom its tasks act as, or null for the node's own user
 */
public record StageCode(
    List<Step> steps,
    Closures closures,
    int @Nullable [] partitions,
    int partitionCount,
    int depth,
    long resultLimit,
    @Nullable Identity identity)
    implements Serializable {
  /**
   * One data set. Its operator and its tap, or -1 for none, are positions among the closures.
   *
   * @param forked whether more than one edge leads to it
   */
  public record Step(
      RddId rdd, int operator, int tap, StorageLevel level, boolean forked, List<Edge> edges)
      implements Serializable {}

  public sealed interface Edge extends Serializable {}

  public record Narrow(int step, Mapping mapping) implements Edge {}

  public record Shuffled(ShuffleId shuffle) implements Edge {}

  /** Makes the code of a stage whose tasks act as the node's own user. */
  public StageCode(
      List<Step> steps,
      Closures closures,
      int @Nullable [] partitions,
      int partitionCount,
      int depth,
      long resultLimit) {
    this(steps, closures, partitions, partitionCount, depth, resultLimit, null);
  }

  public StageCode as(@Nullable Identity user) {
    return new StageCode(steps, closures, partitions, partitionCount, depth, resultLimit, user);
  }

  public int partitionOf(int task) {
    return partitions == null ? task : partitions[task];
  }
}
