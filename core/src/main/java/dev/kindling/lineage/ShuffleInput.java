package dev.kindling.lineage;

import java.util.Iterator;

/** The pages of one partition of a shuffle, in the order of the map tasks that wrote them. */
public interface ShuffleInput extends Iterator<byte[]> {
  /** Returns the map task that wrote the page last returned. */
  int map();
}
