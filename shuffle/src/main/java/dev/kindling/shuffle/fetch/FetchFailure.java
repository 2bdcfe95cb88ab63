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

  /** A longer list would not fit a message, and says little more than "all of them". */
  private static final int MOST_MAPS = 200;

  /**
   * What is lost: some of a store's maps, all of them if none is listed, or the whole shuffle's
   * whereabouts.
   */
  public record Loss(ShuffleId shuffle, @Nullable StoreId store, int[] maps, String reason)
      implements Serializable {}

  private final Loss loss;

  public FetchFailure(ShuffleId shuffle, @Nullable StoreId store, int[] maps, String reason) {
    super("The output of shuffle " + shuffle + " is lost: " + reason);
    loss =
        new Loss(
            shuffle, store, maps.length > MOST_MAPS ? new int[0] : maps, Text.clip(reason, 300));
  }

  public Loss loss() {
    return loss;
  }
}
