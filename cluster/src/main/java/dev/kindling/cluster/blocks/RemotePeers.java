package dev.kindling.cluster.blocks;

import static java.util.Objects.requireNonNull;

import dev.kindling.cluster.transport.BulkClient;
import dev.kindling.cluster.transport.BulkConnection;
import dev.kindling.core.StorageLevel;
import dev.kindling.executor.DriverLink;
import dev.kindling.objects.serial.Serialization;
import dev.kindling.protocol.Endpoint;
import dev.kindling.protocol.ShuffleId;
import dev.kindling.shuffle.MapLocations;
import dev.kindling.storage.Block;
import dev.kindling.storage.BlockGroup;
import dev.kindling.storage.BlockId;
import dev.kindling.storage.PageBlock;
import dev.kindling.storage.Peers;
import dev.kindling.storage.StoreAddress;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Asks other nodes' {@link BlockService} for blocks, and gives them copies. */
final class RemotePeers implements Peers {
  private final NodeNetwork network;
  private final Serialization engineOnly;
  private final Duration timeout;

  RemotePeers(NodeNetwork network, Serialization engineOnly, Duration timeout) {
    this.network = network;
    this.engineOnly = engineOnly;
    this.timeout = timeout;
  }

  /** A frozen node is given up as soon as the driver has given it up, not only at the timeout. */
  private BulkConnection.Patience patience(RemoteDriver driver, StoreAddress peer) {
    return silence -> silence.compareTo(timeout) < 0 && driver.countsOn(peer.id());
  }

  @Override
  public Peers.Stream fetch(StoreAddress from, BlockGroup group, int[] partitions, int section)
      throws IOException {
    RemoteDriver driver = network.known(group.driver());
    boolean shuffle = group.kind() == BlockGroup.Kind.SHUFFLE;
    Peers.Stream moved =
        shuffle && driver.vacated.contains(from.id())
            ? follow(driver, from, group, partitions, section)
            : null;
    try {
      return moved != null ? moved : open(driver, from, group, partitions, section);
    } catch (IOException e) {
      moved = shuffle ? follow(driver, from, group, partitions, section) : null;
      if (moved == null) {
        throw e;
      }
      driver.vacated.add(from.id());
      return moved;
    }
  }

  /**
   * A stage keeps the locations that it began with. This opens the maps' outputs where they are
   * now, or returns null unless all have left that store.
   */
  private Peers.@Nullable Stream follow(
      RemoteDriver driver, StoreAddress from, BlockGroup group, int[] maps, int section)
      throws IOException {
    MapLocations now = driver.ask(new DriverLink.WhereIsShuffle(new ShuffleId(group.id())));
    if (now == null) {
      return null;
    }
    List<StoreAddress> holders =
        Arrays.stream(maps).mapToObj(map -> now.stores().get(now.storeOfMap()[map])).toList();
    if (holders.contains(from)) {
      return null;
    }
    Scattered stream = new Scattered(holders);
    try {
      for (StoreAddress holder : Set.copyOf(holders)) {
        int[] held =
            IntStream.range(0, maps.length)
                .filter(i -> holders.get(i).equals(holder))
                .map(i -> maps[i])
                .toArray();
        stream.sources.put(holder, open(driver, holder, group, held, section));
      }
      return stream;
    } catch (IOException e) {
      stream.close();
      throw e;
    }
  }

  /** Blocks that come from several stores, in the order asked for. */
  private static final class Scattered implements Peers.Stream {
    final Map<StoreAddress, Peers.Stream> sources = new ConcurrentHashMap<>();
    private final List<StoreAddress> holders;
    private int position;

    Scattered(List<StoreAddress> holders) {
      this.holders = holders;
    }

    @Override
    public byte @Nullable [] next() throws IOException {
      byte[] page = requireNonNull(sources.get(holders.get(position))).next();
      position += page == null ? 1 : 0;
      return page;
    }

    @Override
    public void close() {
      sources.values().forEach(Peers.Stream::close);
    }
  }

  private Peers.Stream open(
      RemoteDriver driver, StoreAddress from, BlockGroup group, int[] partitions, int section)
      throws IOException {
    return driver.client.open(
        from.endpoint(),
        patience(driver, from),
        connection -> {
          connection.writeObject(
              new BlockService.Fetch(from.id(), group, partitions, section), engineOnly);
          connection.flush();
          int[] missing = (int[]) requireNonNull(connection.readObject(engineOnly));
          if (missing.length > 0) {
            throw new Missing("The blocks are gone", missing);
          }
          return new Fetching(driver.client, from.endpoint(), connection, partitions);
        });
  }

  @Override
  public boolean copy(StoreAddress to, BlockId id, StorageLevel level, Block block)
      throws IOException {
    RemoteDriver driver = network.known(id.group().driver());
    return driver.client.call(
        to.endpoint(),
        patience(driver, to),
        connection -> {
          connection.writeObject(new BlockService.Copy(driver.endpoint, id, level), engineOnly);
          write(block, 0, connection);
          connection.flush();
          return (Boolean) requireNonNull(connection.readObject(engineOnly));
        });
  }

  /** Sends a map task's output, and returns whether the other store kept it. */
  boolean copyOutput(StoreAddress to, BlockId id, PageBlock block) throws IOException {
    RemoteDriver driver = network.known(id.group().driver());
    int[] sections = block.sections();
    return driver.client.call(
        to.endpoint(),
        patience(driver, to),
        connection -> {
          connection.writeObject(
              new BlockService.CopyOutput(driver.endpoint, to.id(), id, sections), engineOnly);
          for (int section : sections) {
            write(block, section, connection);
          }
          connection.flush();
          return (Boolean) requireNonNull(connection.readObject(engineOnly));
        });
  }

  private static void write(Block block, int section, BulkConnection connection)
      throws IOException {
    for (Iterator<byte[]> pages = block.pages(section); pages.hasNext(); ) {
      byte[] page = pages.next();
      connection.writePage(page, page.length);
    }
    connection.writeEnd();
  }

  private static final class Fetching implements Peers.Stream {
    private final BulkClient client;
    private final Endpoint peer;
    private final BulkConnection connection;
    private final int[] partitions;
    private final AtomicBoolean finished = new AtomicBoolean();
    private int position;

    Fetching(BulkClient client, Endpoint peer, BulkConnection connection, int[] partitions) {
      this.client = client;
      this.peer = peer;
      this.connection = connection;
      this.partitions = partitions;
    }

    @Override
    public byte @Nullable [] next() throws IOException {
      try {
        byte[] page = connection.readPage();
        if (page == null
            && ++position == partitions.length
            && finished.compareAndSet(false, true)) {
          client.giveBack(peer, connection);
        }
        return page;
      } catch (BulkConnection.Declined e) {
        throw new Missing(String.valueOf(e.getMessage()), partitions[position]);
      }
    }

    @Override
    public void close() {
      if (finished.compareAndSet(false, true)) {
        client.discard(connection);
      }
    }
  }
}
