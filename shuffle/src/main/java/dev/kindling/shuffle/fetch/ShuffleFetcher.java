package dev.kindling.shuffle.fetch;

import static java.util.Objects.requireNonNull;

import dev.kindling.lineage.Cancellation;
import dev.kindling.lineage.ShuffleInput;
import dev.kindling.protocol.DriverId;
import dev.kindling.protocol.ShuffleId;
import dev.kindling.shuffle.MapLocations;
import dev.kindling.storage.Block;
import dev.kindling.storage.BlockGroup;
import dev.kindling.storage.BlockStore;
import dev.kindling.storage.DamagedBlock;
import dev.kindling.storage.PageBlock;
import dev.kindling.storage.Peers;
import dev.kindling.storage.StoreAddress;
import dev.kindling.storage.StoreId;
import dev.kindling.util.Failures;
import java.io.IOException;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads one partition of a shuffle in the order of its map tasks. Local pages are read in place.
 * Each other store streams its maps over one connection, so memory does not grow with the shuffle's
 * size.
 */
public final class ShuffleFetcher implements ShuffleInput, AutoCloseable {
  /** Where a task fetches from, and whom it tells of a loss before a user's code can swallow it. */
  public record Surroundings(
      DriverId driver,
      BlockStore store,
      Peers peers,
      Cancellation cancellation,
      Consumer<FetchFailure> onLoss) {}

  private interface Source extends AutoCloseable {
    /** Returns the map's next page, or null at its end. Maps are asked for in order. */
    byte @Nullable [] next(int map) throws IOException;

    @Override
    void close();
  }

  private static final int PREFETCH = 32;

  private final ShuffleId shuffle;
  private final BlockGroup group;
  private final int partition;
  private final MapLocations locations;
  private final Surroundings around;
  private final List<Source> sources = new CopyOnWriteArrayList<>();
  private int reading;
  private int map;
  private byte @Nullable [] ready;

  public ShuffleFetcher(
      ShuffleId shuffle, int partition, MapLocations locations, Surroundings around) {
    this.shuffle = shuffle;
    this.group = BlockGroup.of(around.driver(), shuffle);
    this.partition = partition;
    this.locations = locations;
    this.around = around;
  }

  private void open() {
    int[] counts = new int[locations.stores().size()];
    for (int store : locations.storeOfMap()) {
      counts[store]++;
    }
    int[][] maps = new int[counts.length][];
    Arrays.setAll(maps, store -> new int[counts[store]]);
    for (int each = locations.storeOfMap().length - 1; each >= 0; each--) {
      int store = locations.storeOfMap()[each];
      maps[store][--counts[store]] = each;
    }
    for (int store = 0; store < maps.length; store++) {
      StoreAddress address = locations.stores().get(store);
      try {
        sources.add(
            address.id().equals(around.store().id())
                ? new Local(maps[store])
                : new Remote(address, maps[store]));
      } catch (IOException e) {
        throw lost(store, e);
      }
    }
  }

  @Override
  public boolean hasNext() {
    int[] storeOfMap = locations.storeOfMap();
    if (reading == 0 && sources.isEmpty()) {
      open();
    }
    while (ready == null && reading < storeOfMap.length) {
      around.cancellation().check();
      try {
        ready = sources.get(storeOfMap[reading]).next(reading);
      } catch (IOException e) {
        throw lost(storeOfMap[reading], e);
      }
      if (ready == null && ++reading == storeOfMap.length) {
        close();
      }
    }
    return ready != null;
  }

  @Override
  public byte[] next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    byte[] page = requireNonNull(ready);
    ready = null;
    map = reading;
    return page;
  }

  @Override
  public int map() {
    return map;
  }

  private FetchFailure lost(int store, IOException cause) {
    around.cancellation().check();
    StoreId id = locations.stores().get(store).id();
    FetchFailure failure =
        new FetchFailure(
            shuffle,
            id,
            cause instanceof Peers.Missing missing ? missing.partitions() : new int[0],
            locations.generation(),
            "reading from " + id + " failed: " + cause);
    around.onLoss().accept(failure);
    return failure;
  }

  @Override
  public void close() {
    sources.forEach(Source::close);
    sources.clear();
  }

  private final class Local implements Source {
    private final @Nullable Block[] blocks;
    private int position;
    private @Nullable Iterator<byte[]> pages;

    @SuppressWarnings("unused") // It gives prefetching an effect.
    private int touched;

    Local(int[] maps) throws Peers.Missing {
      blocks = around.store().hold(group, maps);
      if (Arrays.asList(blocks).contains(null)) {
        int[] missing =
            IntStream.range(0, maps.length)
                .filter(i -> blocks[i] == null)
                .map(i -> maps[i])
                .toArray();
        close();
        throw new Peers.Missing("The blocks are gone", missing);
      }
    }

    @Override
    public byte @Nullable [] next(int current) throws Peers.Missing {
      try {
        if (pages == null) {
          if (position % PREFETCH == 0) {
            int end = Math.min(blocks.length, position + PREFETCH);
            touched = PageBlock.prefetch(blocks, position, end, partition);
          }
          pages = requireNonNull(blocks[position]).pages(partition);
        }
        if (pages.hasNext()) {
          return pages.next();
        }
      } catch (DamagedBlock e) {
        around.store().remove(group.block(current));
        throw new Peers.Missing(Failures.describe(e), current);
      }
      pages = null;
      position++;
      return null;
    }

    @Override
    public void close() {
      for (Block block : blocks) {
        if (block != null) {
          block.release();
        }
      }
    }
  }

  private final class Remote implements Source {
    private final Peers.Stream stream;
    private final Runnable abort;

    Remote(StoreAddress address, int[] maps) throws IOException {
      stream = around.peers().fetch(address, group, maps, partition);
      abort = stream::close;
      around.cancellation().onCancel(abort);
    }

    @Override
    public byte @Nullable [] next(int current) throws IOException {
      return stream.next();
    }

    @Override
    public void close() {
      around.cancellation().remove(abort);
      stream.close();
    }
  }
}
