package dev.kindling.shuffle.fetch;

import dev.kindling.core.KindlingException;
import dev.kindling.protocol.ShuffleId;
import dev.kindling.storage.StoreId;
import dev.kindling.util.Text;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** A task cannot get part of its input. It runs again once lineage has rebuilt that part. */
public final class FetchFailure extends KindlingException {
  private static final long serialVersionUID = 1;

  /**
   * What is lost: some of a store's maps, all of them if none is listed, or the whole shuffle's
   * whereabouts.
   *
   * @param generation that of the locations which the task went by
   */
  public record Loss(
      ShuffleId shuffle, @Nullable StoreId store, int[] maps, long generation, String reason)
      implements Serializable {}

  private final Loss loss;

  /** For a task that had no locations to go by. */
  public FetchFailure(ShuffleId shuffle, @Nullable StoreId store, int[] maps, String reason) {
    this(shuffle, store, maps, Long.MAX_VALUE, reason);
  }

  public FetchFailure(
      ShuffleId shuffle, @Nullable StoreId store, int[] maps, long generation, String reason) {
    super("The output of shuffle " + shuffle + " is lost: " + reason);
    loss = new Loss(shuffle, store, maps, generation, Text.clip(reason, 300));
  }

  public Loss loss() {
    return loss;
  }
}
