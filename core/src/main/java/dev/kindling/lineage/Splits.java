package dev.kindling.lineage;

import java.io.Serializable;
import java.util.List;
import java.util.function.IntFunction;

/**
 * What a source lists on the driver: a description of each partition, and where it is best read.
 */
public record Splits(List<? extends Serializable> each, IntFunction<List<String>> hosts) {
  /** Lists partitions that can be read anywhere. */
  public static Splits anywhere(List<? extends Serializable> each) {
    return new Splits(each, partition -> List.of());
  }
}
