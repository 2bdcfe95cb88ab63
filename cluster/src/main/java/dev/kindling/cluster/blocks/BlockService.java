package dev.kindling.cluster.blocks;

import static java.util.Objects.requireNonNull;

import dev.kindling.cluster.transport.BulkConnection;
import dev.kindling.cluster.transport.BulkServer;
import dev.kindling.core.KindlingException;
import dev.kindling.core.StorageLevel;
import dev.kindling.executor.DriverLink;
import dev.kindling.executor.DriverSession;
import dev.kindling.lineage.Cancellation;
import dev.kindling.objects.serial.Serialization;
import dev.kindling.protocol.Endpoint;
import dev.kindling.protocol.RddId;
import dev.kindling.storage.Block;
import dev.kindling.storage.BlockBuilder;
import dev.kindling.storage.BlockGroup;
import dev.kindling.storage.BlockId;
import dev.kindling.storage.BlockStore;
import dev.kindling.storage.DamagedBlock;
import dev.kindling.storage.PageBlock;
import dev.kindling.storage.StoreId;
import dev.kindling.storage.TaskScratch;
import dev.kindling.util.Failures;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What a node serves on the bulk channel: it sends its blocks, and keeps copies of others'. */
public final class BlockService implements BulkServer.Service {
  /** Answered with the partitions that are missing and, if none is, with each block's pages. */
  public record Fetch(StoreId store, BlockGroup group, int[] partitions, int section)
      implements Serializable {}

  /** Followed by the block's pages. Answered with whether it was kept. */
  record Copy(Endpoint driver, BlockId block, StorageLevel level) implements Serializable {}

  /** Followed by the pages of each of those sections. Answered with whether it was kept. */
  record CopyOutput(Endpoint driver, StoreId store, BlockId block, int[] sections)
      implements Serializable {}

  private static final int PREFETCH = 32;

  @SuppressWarnings("unused") // It gives prefetching an effect.
  private int touched;

  private final BlockStore store;
  private final NodeNetwork network;
  private final Serialization engineOnly;

  BlockService(BlockStore store, NodeNetwork network, Serialization engineOnly) {
    this.store = store;
    this.network = network;
    this.engineOnly = engineOnly;
  }

  @Override
  public void serve(BulkConnection connection) throws IOException {
    Object request = connection.readObject(engineOnly);
    network.transfers.incrementAndGet();
    try {
      answer(request, connection);
      connection.flush();
    } finally {
      network.transfers.decrementAndGet();
    }
  }

  private void answer(@Nullable Object request, BulkConnection connection) throws IOException {
    if (request instanceof Fetch fetch) {
      send(fetch, connection);
    } else if (request instanceof CopyOutput output) {
      connection.writeObject(keep(output, connection), engineOnly);
    } else {
      Iterator<byte[]> pages = connection.pages();
      boolean kept = network.takesCopies() && keep((Copy) requireNonNull(request), pages);
      pages.forEachRemaining(unwanted -> {});
      connection.writeObject(kept, engineOnly);
    }
  }

  private void send(Fetch fetch, BulkConnection connection) throws IOException {
    int[] partitions = fetch.partitions();
    @Nullable Block[] blocks =
        fetch.store().equals(store.id())
            ? store.hold(fetch.group(), partitions)
            : new Block[partitions.length];
    // A reader that has frozen must not hold the blocks for longer than their driver lives.
    Runnable unwatch = network.closeWithDriver(fetch.group().driver(), connection);
    try {
      int[] missing =
          IntStream.range(0, blocks.length)
              .filter(i -> blocks[i] == null)
              .map(i -> partitions[i])
              .toArray();
      connection.writeObject(missing, engineOnly);
      for (int i = 0; missing.length == 0 && i < blocks.length; i++) {
        if (i % PREFETCH == 0) {
          touched =
              PageBlock.prefetch(blocks, i, Math.min(blocks.length, i + PREFETCH), fetch.section());
        }
        if (!send(
            requireNonNull(blocks[i]),
            fetch.group().block(partitions[i]),
            fetch.section(),
            connection)) {
          return;
        }
      }
    } finally {
      unwatch.run();
      Arrays.stream(blocks).filter(Objects::nonNull).forEach(Block::release);
    }
  }

  private boolean send(Block block, BlockId id, int section, BulkConnection connection)
      throws IOException {
    try {
      for (Iterator<byte[]> pages = block.pages(section); pages.hasNext(); ) {
        byte[] page = pages.next();
        connection.writePage(page, page.length);
      }
      connection.writeEnd();
      return true;
    } catch (KindlingException e) {
      if (e instanceof DamagedBlock) {
        store.remove(id);
      }
      connection.writeFailure(Failures.describe(e));
      return false;
    }
  }

  private DriverSession session(BlockId block, Endpoint driver) throws IOException {
    try {
      return network.driver(block.group().driver(), driver).session();
    } catch (InterruptedException e) {
      throw new InterruptedIOException();
    }
  }

  private boolean keep(CopyOutput copy, BulkConnection connection) throws IOException {
    boolean wanted = network.takesCopies();
    try (TaskScratch scratch = store.newScratch(1)) {
      PageBlock output = scratch.spool();
      for (int section : copy.sections()) {
        for (byte[] page = connection.readPage(); page != null; page = connection.readPage()) {
          if (wanted) {
            output.append(section, page);
          }
        }
      }
      return wanted
          && store
              .putShuffle(copy.block(), output, session(copy.block(), copy.driver()))
              .equals(copy.store());
    }
  }

  private boolean keep(Copy copy, Iterator<byte[]> pages) throws IOException {
    BlockId id = copy.block();
    DriverSession session = session(id, copy.driver());
    try (TaskScratch scratch = store.newScratch(1)) {
      Block built =
          new BlockBuilder(id.group(), copy.level(), scratch, session.codecs(), new Cancellation())
              .copy(pages);
      if (built == null) {
        return false;
      }
      Block block = store.put(id, built, session, copy.level().useDisk());
      built.release();
      boolean wanted = false;
      try {
        wanted =
            session
                .link()
                .ask(
                    new DriverLink.Cached(
                        new RddId((int) id.group().id()),
                        id.partition(),
                        store.id(),
                        block.memoryBytes(),
                        block.diskBytes()));
      } finally {
        block.release();
        if (!wanted) {
          store.remove(id);
        }
      }
      return wanted;
    }
  }
}
