package dev.kindling.executor;

import dev.kindling.core.StorageLevel;
import dev.kindling.objects.codec.RecordReader;
import dev.kindling.protocol.RddId;
import dev.kindling.storage.Block;
import dev.kindling.storage.BlockBuilder;
import dev.kindling.storage.BlockGroup;
import dev.kindling.storage.BlockId;
import dev.kindling.storage.BlockStore;
import dev.kindling.storage.DamagedBlock;
import dev.kindling.storage.Peers;
import dev.kindling.storage.StoreAddress;
import dev.kindling.util.ComputingIterator;
import dev.kindling.util.Failures;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Iterator;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads a persisted partition: from this node, from another, or by computing and storing it. */
final class CachedPartition<T> {
  private static final Logger LOG = LoggerFactory.getLogger(CachedPartition.class);

  private final RunningTask task;
  private final RddId rdd;
  private final int partition;
  private final StorageLevel level;
  private final Callable<Iterator<T>> compute;
  private final BlockStore store;
  private final BlockId id;
  private final DriverLink link;

  CachedPartition(
      RunningTask task,
      RddId rdd,
      int partition,
      StorageLevel level,
      Callable<Iterator<T>> compute) {
    this.task = task;
    this.rdd = rdd;
    this.partition = partition;
    this.level = level;
    this.compute = compute;
    this.store = task.node.store();
    this.id = BlockGroup.of(task.session.driver(), rdd).block(partition);
    this.link = task.session.link();
  }

  Iterator<T> open() throws Exception {
    Block block = store.hold(id);
    if (block != null) {
      return read(block);
    }
    for (StoreAddress holder : link.ask(new DriverLink.WhereIsCached(rdd, partition))) {
      Iterator<T> remote = holder.id().node().equals(store.id().node()) ? null : fetch(holder);
      if (remote != null) {
        return remote;
      }
    }
    return computeAndStore();
  }

  private Iterator<T> read(Block block) {
    Iterator<T> records = task.scratch().read(block, task.codecs());
    return block.diskBytes() == 0 ? records : new Resuming(records, () -> store.remove(id));
  }

  private @Nullable Iterator<T> fetch(StoreAddress holder) {
    Runnable forget = () -> link.ask(new DriverLink.Evicted(rdd, partition, holder.id()));
    Peers.Stream stream;
    try {
      stream = task.node.network().peers().fetch(holder, id.group(), new int[] {partition}, 0);
    } catch (IOException e) {
      LOG.debug("Cannot fetch {} from {}", id, holder, e);
      if (e instanceof Peers.Missing) {
        forget.run();
      }
      return null;
    }
    task.closeAtEnd(stream);
    task.cancellation().onCancel(stream::close);
    Iterator<byte[]> pages =
        new ComputingIterator<>() {
          @Override
          protected boolean advance() {
            try {
              byte[] page = stream.next();
              if (page == null) {
                stream.close();
              }
              return page != null && emit(page);
            } catch (IOException e) {
              throw new UncheckedIOException(e);
            }
          }
        };
    return new Resuming(new RecordReader<>(pages, task.codecs()), forget);
  }

  private Iterator<T> computeAndStore() throws Exception {
    store.beginComputing(id);
    try {
      Block block = store.hold(id);
      if (block == null) {
        BlockBuilder.Outcome<T> outcome =
            new BlockBuilder(id.group(), level, task.scratch(), task.codecs(), task.cancellation())
                .build(compute.call());
        Block built = outcome.block();
        if (built == null) {
          return outcome.overflow();
        }
        block = store.put(id, built, task.session, level.useDisk());
        built.release();
        Iterator<T> records = read(block);
        announce(block);
        return records;
      }
      return read(block);
    } finally {
      store.endComputing(id);
    }
  }

  private void announce(Block block) {
    boolean wanted = false;
    try {
      wanted =
          link.ask(
              new DriverLink.Cached(
                  rdd, partition, store.id(), block.memoryBytes(), block.diskBytes()));
    } finally {
      // A block that the driver does not know of would never be looked for from elsewhere.
      if (!wanted) {
        store.remove(id);
      }
    }
    if (wanted && level.replication() > 1) {
      replicate(block);
    }
  }

  private void replicate(Block block) {
    int copies = 1;
    for (Iterator<StoreAddress> others =
            link.ask(new DriverLink.OtherStores(store.id(), partition)).iterator();
        copies < level.replication() && others.hasNext(); ) {
      StoreAddress other = others.next();
      try {
        if (task.node.network().peers().copy(other, id, level, block)) {
          copies++;
        }
      } catch (IOException e) {
        LOG.debug("Cannot copy {} to {}", id, other, e);
      }
    }
  }

  /** Reads a copy that may fail half-way, and then goes on from the same record of another. */
  private final class Resuming extends ComputingIterator<T> {
    private final Runnable discard;
    private Iterator<T> records;
    private boolean replaced;
    private long given;

    Resuming(Iterator<T> records, Runnable discard) {
      this.records = records;
      this.discard = discard;
    }

    @Override
    protected boolean advance() throws Exception {
      boolean more;
      try {
        more = records.hasNext();
      } catch (DamagedBlock | UncheckedIOException e) {
        task.cancellation().check();
        if (replaced) {
          throw e;
        }
        LOG.warn(
            "Partition {} of RDD {} cannot be read from the cache, and is replaced: {}",
            partition,
            rdd,
            Failures.describe(e));
        discard.run();
        replaced = true;
        records = open();
        for (long skipped = 0; skipped < given && records.hasNext(); skipped++) {
          records.next();
        }
        more = records.hasNext();
      }
      given++;
      return more && emit(records.next());
    }
  }
}
