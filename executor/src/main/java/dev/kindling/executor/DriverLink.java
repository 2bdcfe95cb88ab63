package dev.kindling.executor;

import dev.kindling.core.AccumulatorV2;
import dev.kindling.core.Broadcast;
import dev.kindling.protocol.JobId;
import dev.kindling.protocol.Payload;
import dev.kindling.protocol.RddId;
import dev.kindling.protocol.ShuffleId;
import dev.kindling.protocol.StageId;
import dev.kindling.shuffle.MapLocations;
import dev.kindling.storage.StoreAddress;
import dev.kindling.storage.StoreId;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How a task reaches its driver, outside actor messages. In the driver's own process an answer is
 * the very object; elsewhere it crosses the bulk channel. Calls block, and any thread may make
 * them.
 */
public interface DriverLink {
  /** The largest value that {@link #send} may put into a report. */
  int MOST_INLINE_BYTES = 32 << 10;

  <R extends @Nullable Object> R ask(Request<R> request);

  /** Readies a value for a task's report. */
  default Payload send(Object value) {
    return new Payload(ask(new Deliver(value)), null);
  }

  sealed interface Request<R extends @Nullable Object> extends Serializable {}

  record Code(Scope stage) implements Request<StageCode> {}

  record Split(Scope stage, RddId rdd, int partition) implements Request<Object> {}

  /**
   * Answered with the encoded value, or in the driver's process with the {@link Broadcast} itself.
   */
  record BroadcastValue(long id, boolean encoded) implements Request<Object> {}

  /** Answered with null if the shuffle is not known to be whole. */
  record WhereIsShuffle(ShuffleId shuffle) implements Request<@Nullable MapLocations> {}

  record NeedsShuffle(ShuffleId shuffle) implements Request<Boolean> {}

  record WhereIsCached(RddId rdd, int partition) implements Request<List<StoreAddress>> {}

  /**
   * Says that a store has a partition. Answered with false if the data set is no longer persisted.
   */
  record Cached(RddId rdd, int partition, StoreId store, long memoryBytes, long diskBytes)
      implements Request<Boolean> {}

  record Evicted(RddId rdd, int partition, StoreId store) implements Request<Boolean> {}

  /** Answered with the stores other than the asker's, in the order to try them for a copy. */
  record OtherStores(StoreId asker, int partition) implements Request<List<StoreAddress>> {}

  /** Adds to accumulators, unless that part of the scope has counted already. */
  record Count(Scope scope, int part, Map<Long, AccumulatorV2<?, ?>> updates)
      implements Request<Boolean> {}

  /** Says how large a task's results have grown. Answered with the size of all the job's. */
  record ResultSize(JobId job, int task, long bytes) implements Request<Long> {}

  /** Tells of a loss that is too long for a task's report. */
  record OutputsLost(ShuffleId shuffle, StoreId store, int[] maps, long generation)
      implements Request<Boolean> {}

  /** Says that a leaving node has handed map outputs to another. */
  record OutputsMoved(ShuffleId shuffle, StoreId from, StoreId to, int[] maps)
      implements Request<Boolean> {}

  /**
   * Fails a stage whose task brings its node down, and so may never be reported.
   *
   * @param cause the handle of a delivered failure, or 0
   */
  record FailStage(StageId stage, String reason, long cause) implements Request<Boolean> {}

  /** Asks which files have been added to the context. */
  record ListFiles() implements Request<FetchedFiles.Listing> {}

  /** Answered with the next bytes of the file at that position in the listing. */
  record ReadFile(int index, long offset) implements Request<byte[]> {}

  /** Leaves a value with the driver. Answered with its handle. */
  record Deliver(Object value) implements Request<Long> {}
}
