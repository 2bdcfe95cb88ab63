package dev.kindling.lineage;

import static java.util.Objects.requireNonNull;

import dev.kindling.core.KindlingException;
import dev.kindling.core.Partitioner;
import dev.kindling.core.StorageLevel;
import dev.kindling.core.StorageLevels;
import dev.kindling.protocol.RddId;
import dev.kindling.settings.Settings;
import dev.kindling.util.Failures;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * One vertex of the lineage graph: what the public RDD classes wrap. It lives on the driver, and
 * any thread may use it.
 */
public final class RddVertex<T extends @Nullable Object> {
  /**
   * How the data set is computed and kept at one moment. It is replaced whole, so a job sees one
   * consistent version, and a finished checkpoint lets go of every ancestor.
   *
   * @param counter gives the number of partitions, once those of narrow parents are known
   * @param preparation runs jobs that the operator needs done first, or is null
   */
  public record Recipe<T extends @Nullable Object>(
      Operator<T> operator,
      List<Dependency> dependencies,
      LongSupplier counter,
      @Nullable Callable<Splits> lister,
      @Nullable Runnable preparation,
      StorageLevel level,
      @Nullable Checkpoint<T> checkpoint) {
    /** Returns the recipe of a data set that is computed from others. */
    public static <T> Recipe<T> derived(
        Operator<T> operator, List<Dependency> dependencies, LongSupplier counter) {
      return new Recipe<>(
          operator, List.copyOf(dependencies), counter, null, null, StorageLevels.NONE, null);
    }

    /** Returns the recipe of a source, whose partitions are listed when first needed. */
    public static <T> Recipe<T> source(Operator<T> operator, Callable<Splits> lister) {
      return derived(operator, List.of(), () -> 0).listing(lister);
    }

    /** Returns this recipe with a description for each partition, listed before the first job. */
    public Recipe<T> listing(Callable<Splits> splits) {
      return new Recipe<>(operator, dependencies, counter, splits, preparation, level, checkpoint);
    }

    /** Returns this recipe with work to do before each job that uses it. */
    public Recipe<T> preparedBy(Runnable work) {
      return new Recipe<>(operator, dependencies, counter, lister, work, level, checkpoint);
    }

    private Recipe<T> kept(StorageLevel newLevel, @Nullable Checkpoint<T> pending) {
      return new Recipe<>(operator, dependencies, counter, lister, preparation, newLevel, pending);
    }
  }

  private final RddId id;
  private final CallSite site;
  private final @Nullable Partitioner partitioner;
  private final Settings settings;
  private final ReentrantLock listing = new ReentrantLock();
  private volatile Recipe<T> recipe;
  private volatile int version;
  private volatile int partitions = -1;
  private volatile @Nullable Splits splits;
  private volatile @Nullable String name;
  private volatile boolean checkpointed;
  private volatile @Nullable String checkpointFile;

  public RddVertex(
      RddId id,
      CallSite site,
      Recipe<T> recipe,
      @Nullable Partitioner partitioner,
      Settings settings) {
    this.id = id;
    this.site = site;
    this.recipe = recipe;
    this.partitioner = partitioner;
    this.settings = settings;
  }

  public RddId id() {
    return id;
  }

  public CallSite site() {
    return site;
  }

  public @Nullable Partitioner partitioner() {
    return partitioner;
  }

  public Recipe<T> recipe() {
    return recipe;
  }

  /** Returns a number that grows after each change of the recipe. Read it before the recipe. */
  public int version() {
    return version;
  }

  public @Nullable String name() {
    return name;
  }

  public void setName(@Nullable String newName) {
    name = newName;
  }

  public boolean isCheckpointed() {
    return checkpointed;
  }

  public @Nullable String checkpointFile() {
    return checkpointFile;
  }

  /** Returns the number of partitions. It may list files, but never runs a job. */
  public int partitionCount() {
    if (partitions < 0) {
      Lineage.parentsFirst(
              this, on -> on instanceof Dependency.Narrow && on.parent().partitions < 0)
          .forEach(RddVertex::count);
    }
    return partitions;
  }

  private void count() {
    Recipe<T> current = recipe;
    boolean isSource = current.dependencies().isEmpty() && current.lister() != null;
    partitions =
        settings.checkPartitions(
            isSource ? requireNonNull(splits()).each().size() : current.counter().getAsLong());
  }

  /** Returns the partitions' descriptions, listing them on first use, or null if there are none. */
  public @Nullable Splits splits() {
    Callable<Splits> lister = recipe.lister();
    if (splits != null || lister == null) {
      return splits;
    }
    try {
      listing.lockInterruptibly();
      try {
        if (splits == null) {
          splits = lister.call();
        }
      } finally {
        listing.unlock();
      }
      return splits;
    } catch (RuntimeException e) {
      throw e;
    } catch (Exception e) {
      if (e instanceof InterruptedException) {
        Thread.currentThread().interrupt();
      }
      throw new KindlingException(
          "Cannot list the partitions of " + site + ": " + Failures.describe(e), e);
    }
  }

  public synchronized void setLevel(StorageLevel level) {
    replace(recipe.kept(level, recipe.checkpoint()));
  }

  /** Asks for a checkpoint, or withdraws the request with null. */
  public synchronized void setCheckpoint(@Nullable Checkpoint<T> checkpoint) {
    replace(recipe.kept(recipe.level(), checkpoint));
  }

  /** Replaces the lineage with the reader of a finished checkpoint. */
  public synchronized void cut(Operator<T> reader, @Nullable String location) {
    int count = partitionCount();
    replace(Recipe.derived(reader, List.of(), () -> count).kept(recipe.level(), null));
    splits = null;
    checkpointFile = location;
    checkpointed = true;
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // Every caller holds the lock.
  private void replace(Recipe<T> next) {
    recipe = next;
    version++;
  }
}
