package dev.kindling.storage;

import dev.kindling.protocol.DriverId;
import dev.kindling.protocol.RddId;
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

  public static BlockGroup of(DriverId driver, RddId rdd) {
    return new BlockGroup(driver, Kind.CACHE, rdd.value());
  }

  public BlockId block(int partition) {
    return new BlockId(this, partition);
  }
}
