package dev.kindling.executor;

import dev.kindling.storage.ScratchFolder;
import dev.kindling.util.FileTrees;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** A node's copies of the files that were added to one context. Any thread may use it. */
public final class FetchedFiles {
  /** A file or a folder, by its path below the root. A folder comes before what it holds. */
  public record Entry(String path, boolean folder, long length) implements Serializable {}

  /** The driver's own root, and all below it. Later listings only add to its end. */
  public record Listing(String root, List<Entry> entries) implements Serializable {}

  private final ReentrantLock fetching = new ReentrantLock();
  private volatile @Nullable Path root;
  private int fetched;

  /** Fetches what is missing, and returns the root of the copies. */
  Path catchUp(Listing listing, DriverLink driver, ScratchFolder scratch)
      throws IOException, InterruptedException {
    fetching.lockInterruptibly();
    try {
      Path folder = root;
      if (folder == null || !Files.isDirectory(folder)) {
        folder = Files.createTempDirectory(scratch.path(), "files-");
        root = folder;
        fetched = 0;
      }
      for (; fetched < listing.entries().size(); fetched++) {
        Entry entry = listing.entries().get(fetched);
        Path copy = folder.resolve(entry.path());
        if (entry.folder()) {
          Files.createDirectories(copy);
        } else {
          fetch(fetched, entry.length(), driver, copy);
        }
      }
      return folder;
    } finally {
      fetching.unlock();
    }
  }

  private static void fetch(int index, long length, DriverLink driver, Path copy)
      throws IOException {
    try (OutputStream out = Files.newOutputStream(copy)) {
      for (long offset = 0; offset < length; ) {
        byte[] bytes = driver.ask(new DriverLink.ReadFile(index, offset));
        out.write(bytes);
        offset += bytes.length;
      }
    }
    // It may be a script for pipe.
    boolean unused = copy.toFile().setExecutable(true);
  }

  public void delete() throws IOException {
    Path folder = root;
    if (folder != null) {
      FileTrees.delete(folder);
    }
  }
}
