package dev.kindling.executor;

import dev.kindling.core.Broadcast;
import dev.kindling.fuse.Specializer;
import dev.kindling.objects.codec.Codecs;
import dev.kindling.objects.codec.RecordReader;
import dev.kindling.objects.serial.Classes;
import dev.kindling.objects.serial.Serialization;
import dev.kindling.protocol.DriverId;
import dev.kindling.protocol.RddId;
import dev.kindling.protocol.ShuffleId;
import dev.kindling.protocol.StageId;
import dev.kindling.settings.Settings;
import dev.kindling.storage.BlockId;
import dev.kindling.storage.BlockOwner;
import dev.kindling.storage.StoreId;
import dev.kindling.util.Casts;
import dev.kindling.util.Iterators;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What a node keeps for one driver: its classes, its codecs, its broadcasts and the way to it. */
public final class DriverSession implements BlockOwner {
  private static final Logger LOG = LoggerFactory.getLogger(DriverSession.class);

  private final DriverId driver;
  private final Settings settings;
  private final DriverLink link;
  private final Specializer specializer = new Specializer();
  private final FetchedFiles files = new FetchedFiles();
  private final Codecs codecs;
  private final Supplier<StoreId> store;
  private final @Nullable LoadingCache<Long, List<Object>> broadcasts;
  private final LoadingCache<Object, Object> recent;

  /**
   * With {@code remote}, what the driver answers is fetched once and kept, not asked for each time.
   */
  public DriverSession(
      DriverId driver,
      Settings settings,
      Classes classes,
      DriverLink link,
      Supplier<StoreId> store,
      boolean remote) {
    this.driver = driver;
    this.settings = settings;
    this.link = link;
    this.store = store;
    this.codecs = new Codecs(new Serialization(classes, this::broadcast), specializer);
    this.broadcasts = remote ? new LoadingCache<>(Integer.MAX_VALUE) : null;
    this.recent = new LoadingCache<>(remote ? 64 : 0);
  }

  /** Returns whether the driver is in another process. */
  boolean isRemote() {
    return broadcasts != null;
  }

  public DriverId driver() {
    return driver;
  }

  public Settings settings() {
    return settings;
  }

  public DriverLink link() {
    return link;
  }

  public FetchedFiles files() {
    return files;
  }

  public Codecs codecs() {
    return codecs;
  }

  public Specializer specializer() {
    return specializer;
  }

  private @Nullable Object broadcast(long id) {
    if (broadcasts == null) {
      return ((Broadcast<?>) link.ask(new DriverLink.BroadcastValue(id, false))).value();
    }
    return broadcasts
        .get(
            id,
            () -> {
              List<byte[]> pages = Casts.to(link.ask(new DriverLink.BroadcastValue(id, true)));
              return Iterators.toList(new RecordReader<>(pages.iterator(), codecs));
            })
        .get(0);
  }

  public void dropBroadcast(long id) {
    if (broadcasts != null) {
      broadcasts.remove(id);
    }
  }

  private record Asked(StageId stage, int round, DriverLink.Request<?> request) {}

  /** Asks for something that stays the same for one round of a stage. */
  <R> R askOnce(Executor.Stage stage, DriverLink.Request<R> request) {
    return Casts.to(
        recent.get(new Asked(stage.id(), stage.round(), request), () -> link.ask(request)));
  }

  /** Lets go of what was kept for stages, when none is running. */
  public void idle() {
    recent.clear();
  }

  @Override
  public boolean needs(ShuffleId shuffle) {
    try {
      return link.ask(new DriverLink.NeedsShuffle(shuffle));
    } catch (RuntimeException e) {
      LOG.debug("The driver {} does not say whether it needs shuffle {}", driver, shuffle, e);
      return false;
    }
  }

  @Override
  public void evicted(BlockId block, long bytesOnDisk, boolean kept) {
    RddId rdd = new RddId((int) block.group().id());
    try {
      link.ask(
          kept
              ? new DriverLink.Cached(rdd, block.partition(), store.get(), 0, bytesOnDisk)
              : new DriverLink.Evicted(rdd, block.partition(), store.get()));
    } catch (RuntimeException e) {
      // The driver learns of it when a task misses the block.
      LOG.debug("Cannot tell the driver {} that {} was evicted", driver, block, e);
    }
  }
}
