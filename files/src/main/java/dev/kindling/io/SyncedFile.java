package dev.kindling.io;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A local file that is on disk once it is closed. A large one is synced in the background while it
 * is written, so that closing waits only for its last part.
 */
final class SyncedFile extends OutputStream {
  private static final int SYNC_EVERY = 2 << 20;

  private final FileOutputStream file;
  private CompletableFuture<@Nullable IOException> syncing =
      CompletableFuture.completedFuture(null);
  private long unsynced;
  private boolean closed;

  SyncedFile(String path) throws IOException {
    file = new FileOutputStream(path);
  }

  @Override
  public void write(int value) throws IOException {
    file.write(value);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    file.write(bytes, offset, length);
    unsynced += length;
    if (unsynced >= SYNC_EVERY && syncing.isDone()) {
      awaitSync();
      unsynced = 0;
      syncing = CompletableFuture.supplyAsync(this::sync, SyncedFile::inBackground);
    }
  }

  private static void inBackground(Runnable work) {
    Thread thread = new Thread(work, "kindling-sync");
    thread.setDaemon(true);
    thread.start();
  }

  private @Nullable IOException sync() {
    try {
      file.getChannel().force(false);
      return null;
    } catch (IOException e) {
      return e;
    }
  }

  /** The system reports a lost write to one sync only, so no failure may be passed over. */
  private void awaitSync() throws IOException {
    IOException failure = syncing.join();
    if (failure != null) {
      throw new IOException(failure.getMessage(), failure);
    }
  }

  @Override
  public void close() throws IOException {
    if (!closed) {
      closed = true;
      try (file) {
        awaitSync();
        file.getChannel().force(true);
      }
    }
  }
}
