package dev.kindling.core;

import java.io.Serializable;

/** One part of an RDD. */
public interface Partition extends Serializable {
  /** Returns its position in the RDD, from 0. */
  int index();
}
