package dev.kindling.io.stored;

import static java.util.Objects.requireNonNull;

import dev.kindling.core.KindlingException;
import dev.kindling.fuse.Loops;
import dev.kindling.io.FileAccess;
import dev.kindling.io.Staging;
import dev.kindling.io.text.FileSplit;
import dev.kindling.lineage.Checkpoint;
import dev.kindling.lineage.CheckpointWriter;
import dev.kindling.lineage.Inputs;
import dev.kindling.lineage.Operator;
import dev.kindling.lineage.RddVertex;
import java.io.IOException;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A context's checkpoint folder. A checkpoint is a folder of object files, one for each partition.
 */
public final class Checkpoints implements AutoCloseable {
  private final Set<Staging> unfinished = ConcurrentHashMap.newKeySet();
  private volatile @Nullable String folder;

  /** Makes a folder within the given one, so that contexts can share that. */
  public void setFolder(String parent) {
    FileAccess files = FileAccess.of(parent);
    try {
      String own = FileAccess.child(files.qualify(parent), UUID.randomUUID().toString());
      files.makeFolders(own);
      folder = own;
    } catch (IOException e) {
      throw new KindlingException("The checkpoint folder " + parent + " cannot be made: " + e, e);
    }
  }

  public @Nullable String folder() {
    return folder;
  }

  public <T> Checkpoint<T> begin(RddVertex<T> vertex) {
    String within = folder;
    if (within == null) {
      throw new KindlingException(
          "There is no folder for checkpoints. Call setCheckpointDir on the context first, or use"
              + " localCheckpoint.");
    }
    try {
      Staging staging = Staging.forCheckpoint(FileAccess.child(within, "rdd-" + vertex.id()));
      staging.begin();
      unfinished.add(staging);
      return new Pending<>(vertex, staging, unfinished);
    } catch (IOException e) {
      throw new KindlingException("Cannot write to the checkpoint folder " + within + ": " + e, e);
    }
  }

  /** Deletes the checkpoints that were never completed. Complete ones are the user's to delete. */
  @Override
  public void close() {
    unfinished.forEach(Staging::discard);
  }

  private record Pending<T>(RddVertex<T> vertex, Staging staging, Set<Staging> unfinished)
      implements Checkpoint<T> {
    @Override
    public CheckpointWriter<T> tap() {
      return new Saver<>(staging);
    }

    @Override
    public int[] unsaved() throws IOException {
      // Under the lock that a commit holds, so that the folder is not renamed half-way.
      synchronized (vertex) {
        if (vertex.isCheckpointed()) {
          return new int[0];
        }
        Set<String> saved = Set.copyOf(staging.files().names(staging.folder()));
        return IntStream.range(0, vertex.partitionCount())
            .filter(partition -> !saved.contains(Staging.partName(partition)))
            .toArray();
      }
    }

    @Override
    public Operator<T> commit() throws IOException {
      staging.commit();
      unfinished.remove(staging);
      return new Reader<>(staging.target());
    }

    @Override
    public String location() {
      return staging.target();
    }
  }

  /** Every reader gets the records from the one file that stands, so the job sees what is kept. */
  private record Saver<T>(Staging staging) implements CheckpointWriter<T> {
    @Override
    public Iterator<T> open(Inputs in, Callable<Iterator<T>> compute) throws Exception {
      Iterator<T> saved = saved(in);
      if (saved != null) {
        return saved;
      }
      String name = Staging.partName(in.partition());
      try {
        staging.accept(
            staging.<T>write(
                name,
                sink -> Loops.drain(compute.call(), sink, in.task()),
                new ObjectFiles.Writer<>(),
                in.task()),
            name);
      } catch (IOException | KindlingException e) {
        // Another job may have committed the checkpoint meanwhile, which takes the folder away.
        if (!staging.isCommitted()) {
          throw e;
        }
      }
      return requireNonNull(saved(in), "A checkpoint's part file has vanished");
    }

    private @Nullable Iterator<T> saved(Inputs in) throws IOException {
      for (String within : List.of(staging.folder(), staging.target())) {
        String path = FileAccess.child(within, Staging.partName(in.partition()));
        try {
          return ObjectFiles.readWhole(path, in.task());
        } catch (java.io.FileNotFoundException e) {
          // It is in the next place, or not saved yet.
        }
      }
      return null;
    }
  }

  private record Reader<T>(String folder) implements Operator<T> {
    @Override
    public Iterator<T> open(Inputs in) {
      String path = FileAccess.child(folder, Staging.partName(in.partition()));
      try {
        return ObjectFiles.readWhole(path, in.task());
      } catch (IOException e) {
        throw FileSplit.unreadable(path, e);
      }
    }
  }
}
