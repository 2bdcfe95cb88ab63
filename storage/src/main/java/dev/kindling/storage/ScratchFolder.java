package dev.kindling.storage;

import dev.kindling.core.KindlingException;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import dev.kindling.util.FileTrees;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A folder that only its owner can enter, made when first needed and deleted on close. It holds a
 * locked file for as long as its process lives, by which the next start tells that it was
 * abandoned.
 */
public final class ScratchFolder implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ScratchFolder.class);
  private static final String PREFIX = "kindling-scratch-";
  private static final String LOCK = "lock";

  private final Path parent;

  /** Closing any channel to a file drops the whole process's lock, so its own are never probed. */
  private final String ownPrefix =
      PREFIX
          + ProcessHandle.current().pid()
          + "-"
          + ProcessHandle.current().info().startInstant().map(Instant::getEpochSecond).orElse(0L)
          + "-";

  private @Nullable Path folder;
  private @Nullable RandomAccessFile lock;
  private boolean closed;

  /** Checks the place that the settings name, and clears it of the folders of dead processes. */
  public ScratchFolder(Settings settings) {
    String given = settings.get(Setting.SCRATCH_FOLDER);
    parent =
        Path.of(given.isEmpty() ? System.getProperty("java.io.tmpdir") : given).toAbsolutePath();
    try {
      if (!Files.isDirectory(parent)) {
        Files.createDirectories(parent);
      }
      try (DirectoryStream<Path> others =
          Files.newDirectoryStream(
              parent, entry -> entry.getFileName().toString().startsWith(PREFIX))) {
        others.forEach(this::removeIfAbandoned);
      }
    } catch (IOException e) {
      throw new KindlingException(
          "The scratch folder "
              + parent
              + " cannot be used ("
              + e
              + "). Set "
              + Setting.SCRATCH_FOLDER
              + " to a folder that can be written.",
          e);
    }
  }

  /** Returns the folder in which the private one is made. */
  public Path parent() {
    return parent;
  }

  /** Returns the folder, making it anew if a cleaner of temporary files has removed it. */
  public synchronized Path path() throws IOException {
    if (closed) {
      throw new IOException("its context is closed");
    }
    if (folder == null || !Files.isDirectory(folder)) {
      unlock();
      Path made = Files.createTempDirectory(Files.createDirectories(parent), ownPrefix);
      folder = made;
      // Locked under another name first, so that nobody finds it unlocked.
      Path unnamed = made.resolve("unlocked");
      lock = new RandomAccessFile(unnamed.toFile(), "rw");
      lock.getChannel().tryLock();
      Files.move(unnamed, made.resolve(LOCK));
    }
    return folder;
  }

  private void removeIfAbandoned(Path other) {
    if (other.getFileName().toString().startsWith(ownPrefix)
        || !Files.isDirectory(other, LinkOption.NOFOLLOW_LINKS)) {
      return;
    }
    try (FileChannel channel =
        FileChannel.open(
            other.resolve(LOCK), StandardOpenOption.WRITE, LinkOption.NOFOLLOW_LINKS)) {
      if (channel.tryLock() != null && isOurs(other)) {
        FileTrees.delete(other);
      }
    } catch (IOException | OverlappingFileLockException e) {
      LOG.debug("Leaving {}, which is another's or still being made", other, e);
    }
  }

  /** Compares with a new file's owner, since a container's user often has a number and no name. */
  private boolean isOurs(Path other) throws IOException {
    Path probe = Files.createTempFile(parent, "kindling-owner-", "");
    try {
      return Files.getOwner(other, LinkOption.NOFOLLOW_LINKS).equals(Files.getOwner(probe));
    } finally {
      Files.delete(probe);
    }
  }

  private void unlock() throws IOException {
    if (lock != null) {
      lock.close();
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    try {
      unlock();
      if (folder != null) {
        FileTrees.delete(folder);
      }
    } catch (IOException e) {
      LOG.warn("Cannot delete the scratch folder {}: {}", folder, e.toString());
    }
  }
}
