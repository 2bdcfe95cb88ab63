package dev.kindling.scheduler;

import dev.kindling.core.KindlingEvent;
import dev.kindling.executor.Scope;
import dev.kindling.protocol.RddId;
import dev.kindling.protocol.ShuffleId;
import dev.kindling.shuffle.MapOutputTracker;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the schedulers need to know of a stage. Its code stays with the driver.
 *
 * @param scope the shuffle it writes, or the job it ends
 * @param regions the stage's steps, cut at persisted data sets; the first is the one tasks start in
 * @param hints where tasks would find their input, for those tasks that have a preference
 */
public record StagePlan(
    Scope scope, int tasks, String site, List<Region> regions, List<Hint> hints) {
  /** What lies directly behind a persisted data set, or behind the stage's end if that is null. */
  public record Region(
      @Nullable RddId cached, int partitions, List<ShuffleId> shuffles, List<Integer> regions) {}

  /**
   * The persisted partitions that a task reads, nearest first, and the hosts its sources prefer.
   */
  public record Hint(int task, List<CachedPart> cached, List<String> hosts) {}

  public record CachedPart(RddId rdd, int partition) {}

  /** Returns the shuffle that it writes, as listeners know it. */
  public long shuffleNumber() {
    return writesShuffle() ? scope.id() : KindlingEvent.NO_SHUFFLE;
  }

  boolean writesShuffle() {
    return scope.kind() == Scope.Kind.SHUFFLE;
  }

  MapOutputTracker.Shuffle output() {
    return new MapOutputTracker.Shuffle(new ShuffleId(scope.id()), tasks);
  }
}
