package dev.kindling.storage;

import dev.kindling.core.KindlingException;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import dev.kindling.util.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicLong;

/** Counts what a node keeps on disk, and asks its store for room when there is too little. */
final class ScratchDisk {
  private static final long CHECK_EVERY = 8 << 20;

  /** Deletes shuffle output that lineage can rebuild. */
  interface Reclaimer {
    /** Frees that many bytes if it can, and also whatever has been unread for too long. */
    void reclaimDisk(long bytes);
  }

  private final ScratchFolder folder;
  private final Reclaimer reclaimer;
  private final long limit;
  private final long keepFree;
  private final AtomicLong used = new AtomicLong();

  /** The bytes of writes that are under way. */
  private final AtomicLong promised = new AtomicLong();

  private final AtomicLong files = new AtomicLong();
  private final AtomicLong sinceCheck = new AtomicLong(CHECK_EVERY);

  ScratchDisk(ScratchFolder folder, Settings settings, Reclaimer reclaimer) {
    this.folder = folder;
    this.reclaimer = reclaimer;
    this.limit =
        settings.get(Setting.SCRATCH_LIMIT) == 0
            ? Long.MAX_VALUE
            : settings.get(Setting.SCRATCH_LIMIT);
    this.keepFree = settings.get(Setting.SCRATCH_KEEP_FREE);
  }

  long used() {
    return used.get();
  }

  Path newFile() {
    try {
      return folder.path().resolve("pages-" + files.incrementAndGet());
    } catch (IOException e) {
      throw cannotWrite(e);
    }
  }

  /** Makes room, if it can, for up to that many bytes, and writes. The caller must hold no lock. */
  void withRoomFor(long bytes, Runnable write) {
    promised.addAndGet(bytes);
    try {
      makeRoom(bytes);
      write.run();
    } finally {
      promised.addAndGet(-bytes);
    }
  }

  /** One thread at a time, or two would each count on the room that one deletion makes. */
  private synchronized void makeRoom(long bytes) {
    long underWay = promised.get();
    long shortfall = underWay + used.get() - limit;
    if (sinceCheck.addAndGet(bytes) >= CHECK_EVERY) {
      sinceCheck.set(0);
      shortfall =
          Math.max(shortfall, keepFree + underWay - folder.parent().toFile().getUsableSpace());
      // On a disk that is nearly full, every write checks.
      if (shortfall > 0) {
        sinceCheck.set(CHECK_EVERY);
      }
    } else if (shortfall <= 0) {
      return;
    }
    reclaimer.reclaimDisk(shortfall);
  }

  /** Counts bytes that were written, or deleted if negative. */
  void claim(long bytes) {
    if (used.addAndGet(bytes) > limit && bytes > 0) {
      used.addAndGet(-bytes);
      throw new KindlingException(
          "The scratch folder in "
              + folder.parent()
              + " is full: it may hold "
              + Text.bytes(limit)
              + ". Raise "
              + Setting.SCRATCH_LIMIT
              + ", or unpersist what is not needed.");
    }
  }

  KindlingException cannotWrite(IOException cause) {
    return new KindlingException(
        "Cannot write to the scratch folder in "
            + folder.parent()
            + ": "
            + cause.getMessage()
            + ". Free some space there, or set "
            + Setting.SCRATCH_FOLDER
            + " to a larger disk.",
        cause);
  }
}
