package dev.kindling.storage;

import dev.kindling.protocol.ShuffleId;

/**
 * The driver that a block belongs to, as its store sees it. Calls may block, and must not throw.
 */
public interface BlockOwner {
  /** Returns whether a running job still has to read or finish the shuffle. */
  boolean needs(ShuffleId shuffle);

  /** Tells the driver that a cached block has gone from memory, to disk or altogether. */
  void evicted(BlockId block, long bytesOnDisk, boolean kept);
}
