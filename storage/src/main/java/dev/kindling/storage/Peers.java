package dev.kindling.storage;

import dev.kindling.core.StorageLevel;
import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Moves blocks between this node and others. Calls block, and any thread may make them. */
public interface Peers {
  /**
   * The peers of an embedded engine, which is only ever asked for an earlier incarnation of itself.
   */
  Peers NONE =
      new Peers() {
        @Override
        public Stream fetch(StoreAddress from, BlockGroup group, int[] partitions, int section)
            throws IOException {
          throw new IOException("The block store " + from.id() + " has restarted");
        }

        @Override
        public boolean copy(StoreAddress to, BlockId id, StorageLevel level, Block block) {
          return false;
        }
      };

  /** The pages of several blocks, in the order asked for, arriving no faster than they are read. */
  interface Stream extends Closeable {
    /**
     * Returns the current block's next page, or null at its end, after which the next block begins.
     */
    byte @Nullable [] next() throws IOException;

    /** Any thread may call it, to end a read that is waiting. */
    @Override
    void close();
  }

  /** Some blocks are not in the store, or are damaged. The store's other blocks are sound. */
  final class Missing extends IOException {
    private static final long serialVersionUID = 1;

    private final int[] partitions;

    public Missing(String message, int... partitions) {
      super(message);
      this.partitions = partitions;
    }

    public int[] partitions() {
      return partitions;
    }
  }

  /** Asks a store for one section of each of some blocks. */
  Stream fetch(StoreAddress from, BlockGroup group, int[] partitions, int section)
      throws IOException;

  /** Sends a cached block, and returns whether the other store kept it. */
  boolean copy(StoreAddress to, BlockId id, StorageLevel level, Block block) throws IOException;
}
