package dev.kindling.lineage;

import java.io.Serializable;

/** The map side of a shuffle. Like an {@link Operator}, it holds no state. */
@FunctionalInterface
public interface MapWriter extends Serializable {
  /** A section of pages for each partition, and how many records went in. */
  record Written(Spool output, long records) {}

  /** Reads a partition as dependency 0, and sorts its records into sections. */
  Written write(Inputs in) throws Exception;
}
