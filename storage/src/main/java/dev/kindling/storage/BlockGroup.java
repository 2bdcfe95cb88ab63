package dev.kindling.storage;

import dev.kindling.protocol.DatasetId;
import dev.kindling.protocol.DriverId;
import dev.kindling.protocol.ShuffleId;
import java.io.Serializable;

/** The blocks of one shuffle or one cached data set, which are freed together. */
public record BlockGroup(DriverId driver, Kind kind, long id) implements Serializable {
  public enum Kind {
    SHUFFLE,
    CACHE
  }

  public static BlockGroup of(DriverId driver, ShuffleId shuffle) {
    return new BlockGroup(driver, Kind.SHUFFLE, shuffle.value());
  }

  public static BlockGroup of(DriverId driver, DatasetId dataset) {
    return new BlockGroup(driver, Kind.CACHE, dataset.value());
  }

  public BlockId block(int partition) {
    return new BlockId(this, partition);
  }
}
