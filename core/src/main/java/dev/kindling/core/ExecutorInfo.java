package dev.kindling.core;

import java.io.Serializable;

/** An executor, as it was when a status tracker was asked. */
public interface ExecutorInfo extends Serializable {
  /** Returns its node's host. */
  String host();

  /** Returns its node's port for blocks, or 0 if it is embedded. */
  int port();

  /** Returns the bytes of memory that this context's persisted partitions take there. */
  long cacheSize();

  /** Returns how many of this context's attempts it has been sent, and has not ended. */
  int numRunningTasks();
}
