package dev.kindling.cluster.blocks;

import static java.util.Objects.requireNonNull;

import dev.kindling.cluster.transport.BulkClient;
import dev.kindling.cluster.transport.BulkConnection;
import dev.kindling.core.StorageLevel;
import dev.kindling.objects.serial.Serialization;
import dev.kindling.protocol.Endpoint;
import dev.kindling.storage.Block;
import dev.kindling.storage.BlockGroup;
import dev.kindling.storage.BlockId;
import dev.kindling.storage.Peers;
import dev.kindling.storage.StoreAddress;
import java.io.IOException;
import java.time.Duration;
import java.util.Iterator;
import java.util.concurrent.atomic.AtomicBoolean;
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
          for (Iterator<byte[]> pages = block.pages(0); pages.hasNext(); ) {
            byte[] page = pages.next();
            connection.writePage(page, page.length);
          }
          connection.writeEnd();
          connection.flush();
          return (Boolean) requireNonNull(connection.readObject(engineOnly));
        });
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
