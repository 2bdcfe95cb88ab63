package dev.kindling.cluster.blocks;

import static java.util.Objects.requireNonNull;

import dev.kindling.cluster.shipping.DriverClassLoader;
import dev.kindling.cluster.shipping.DriverConnection;
import dev.kindling.cluster.transport.BulkClient;
import dev.kindling.core.KindlingException;
import dev.kindling.executor.DriverLink;
import dev.kindling.executor.DriverSession;
import dev.kindling.objects.serial.Classes;
import dev.kindling.objects.serial.Serialization;
import dev.kindling.protocol.DriverId;
import dev.kindling.protocol.Endpoint;
import dev.kindling.protocol.Payload;
import dev.kindling.settings.Settings;
import dev.kindling.storage.BlockStore;
import dev.kindling.storage.StoreId;
import dev.kindling.util.Casts;
import dev.kindling.util.FileTrees;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Everything that a node keeps for one driver, and that goes when the driver does. */
final class RemoteDriver implements DriverLink, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(RemoteDriver.class);

  /** A batch of reports with results this small still fits one actor message. */
  private static final int LARGEST_INLINE = 1000;

  final Endpoint endpoint;
  final BulkClient client;

  /** Stores whose shuffle output was found elsewhere. Trying one that has left may take long. */
  final Set<StoreId> vacated = ConcurrentHashMap.newKeySet();

  private final DriverId id;
  private final BlockStore store;
  private final DriverConnection connection;
  private final ReentrantLock opening = new ReentrantLock();
  private volatile @Nullable DriverSession session;
  private volatile @Nullable DriverClassLoader loader;
  private volatile @Nullable Path folder;

  RemoteDriver(
      DriverId id,
      Endpoint endpoint,
      BulkClient client,
      BlockStore store,
      Serialization engineOnly) {
    this.id = id;
    this.endpoint = endpoint;
    this.client = client;
    this.store = store;
    this.connection = new DriverConnection(id, endpoint, client, engineOnly);
  }

  @Nullable DriverSession sessionIfOpen() {
    return session;
  }

  /** Fetches the driver's settings and jars the first time. */
  DriverSession session() throws IOException, InterruptedException {
    if (session == null) {
      opening.lockInterruptibly();
      try {
        if (session == null) {
          session = open();
        }
      } finally {
        opening.unlock();
      }
    }
    return requireNonNull(session);
  }

  private DriverSession open() throws IOException {
    Settings settings = Settings.load(connection.settings());
    DriverClassLoader classes = loader;
    if (classes == null) {
      Path own = Files.createTempDirectory(store.folder().path(), "driver-");
      folder = own;
      classes = new DriverClassLoader(connection, own);
      loader = classes;
    }
    classes.catchUp();
    return new DriverSession(id, settings, new Classes(classes), this, store::id, true);
  }

  private Serialization serialization() {
    return requireNonNull(session).codecs().serialization();
  }

  @Override
  public <R> R ask(Request<R> request) {
    return Casts.to(connection.ask(request, serialization()));
  }

  @Override
  public Payload send(Object value) {
    if (value instanceof List<?> pages
        && pages.size() == 1
        && pages.get(0) instanceof byte[] page
        && page.length <= LARGEST_INLINE) {
      return new Payload(0, serialization().toBytes(value));
    }
    return DriverLink.super.send(value);
  }

  /** Returns whether the driver still counts on a store. If it cannot say, it is taken to. */
  boolean countsOn(StoreId other) {
    try {
      return ask(new OtherStores(store.id(), 0)).stream()
          .anyMatch(address -> address.id().equals(other));
    } catch (KindlingException e) {
      return true;
    }
  }

  @Override
  public void close() {
    client.close();
    DriverClassLoader classes = loader;
    Path own = folder;
    try {
      if (classes != null) {
        classes.release();
      }
      DriverSession opened = session;
      if (opened != null) {
        opened.files().delete();
      }
      if (own != null) {
        FileTrees.delete(own);
      }
    } catch (IOException e) {
      LOG.warn("Cannot delete the jars of the driver {}: {}", id, e.toString());
    }
  }
}
