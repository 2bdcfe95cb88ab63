package dev.kindling.storage;

import java.io.BufferedOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.IntFunction;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A scratch file of {@link Frames}. It is open only during a call, so a merge of any width, or a
 * store of any size, holds at most one file per thread.
 */
final class PageFile {
  private static final Logger LOG = LoggerFactory.getLogger(PageFile.class);

  private final ScratchDisk disk;
  private final Path path;
  private final Frames frames = new Frames(true);
  private volatile long length;

  PageFile(ScratchDisk disk) {
    this.disk = disk;
    this.path = disk.newFile();
  }

  long length() {
    return length;
  }

  /** Appends pages and returns their offsets. After a failure the file is as it was. */
  long[] append(int count, IntFunction<byte[]> pages) {
    long[] offsets = new long[count];
    long end = length;
    // Not a channel, which an interrupt would close while this thread spills another task's block.
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
      file.seek(end);
      try {
        OutputStream out = new BufferedOutputStream(new FileOutputStream(file.getFD()), 1 << 15);
        for (int i = 0; i < count; i++) {
          byte[] page = pages.apply(i);
          offsets[i] = end;
          end += frames.write(page, page.length, out);
        }
        out.flush();
        disk.claim(end - length);
      } catch (IOException | RuntimeException e) {
        file.setLength(length);
        throw e;
      }
    } catch (IOException e) {
      throw disk.cannotWrite(e);
    }
    length = end;
    return offsets;
  }

  byte[] read(long offset) {
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "r")) {
      file.seek(offset);
      return Frames.read(file, length - offset);
    } catch (IOException e) {
      throw new DamagedBlock(path, e);
    }
  }

  void delete() {
    disk.claim(-length);
    try {
      Files.deleteIfExists(path);
    } catch (IOException e) {
      LOG.warn("Cannot delete the scratch file {}: {}", path, e.toString());
    }
  }
}
