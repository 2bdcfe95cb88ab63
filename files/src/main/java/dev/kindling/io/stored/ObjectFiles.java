package dev.kindling.io.stored;

import dev.kindling.io.Staging;
import dev.kindling.io.text.FileSources;
import dev.kindling.io.text.FileSplit;
import dev.kindling.lineage.Task;
import dev.kindling.objects.codec.Input;
import dev.kindling.objects.codec.Output;
import dev.kindling.objects.codec.StoredReader;
import dev.kindling.objects.codec.StoredWriter;
import dev.kindling.objects.serial.Classes;
import dev.kindling.objects.stored.Version1Reader;
import dev.kindling.util.Casts;
import dev.kindling.util.ComputingIterator;
import dev.kindling.util.Failures;
import dev.kindling.util.Refusal;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Iterator;
import java.util.concurrent.Callable;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * The framing of object files and checkpoints: a header, checksummed blocks of {@link StoredWriter}
 * values, and an end mark. Users keep these files, so the format, which docs/file-formats.md
 * describes, changes only with a new version number and a reader for the old one.
 */
public final class ObjectFiles {
  private static final byte[] MAGIC = "KINDLING".getBytes(StandardCharsets.US_ASCII);
  private static final int VERSION = 2;
  private static final int FILE_HEADER = MAGIC.length + 4;
  private static final int BLOCK_HEADER = 24;
  private static final int BLOCK_SIZE = 1 << 18;

  private ObjectFiles() {}

  public record Writer<T>() implements Staging.PartWriter<T> {
    @Override
    public void write(Staging.Records<T> records, OutputStream out, Task task) throws Exception {
      out.write(view(new byte[FILE_HEADER]).put(MAGIC).putInt(VERSION).array());
      BlockWriter blocks = new BlockWriter(out, new StoredWriter(task.codecs()));
      records.push(blocks::add);
      blocks.finish();
    }
  }

  public record Reader<T>() implements FileSources.SplitReader<T> {
    @Override
    public Iterator<T> read(FileSplit split, Task task) throws IOException {
      return new BlockReader<>(
          split.open(task),
          split.path(),
          split.start(),
          split.end() == split.fileLength() ? Long.MAX_VALUE : split.end(),
          task);
    }
  }

  static <T> Iterator<T> readWhole(String path, Task task) throws IOException {
    return new Reader<T>().read(new FileSplit(path, 0, 0, 0), task);
  }

  private static ByteBuffer view(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  private static int checksum(byte[] bytes, int length) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, 0, length);
    return (int) crc.getValue();
  }

  private static final class BlockWriter {
    private final OutputStream out;
    private final StoredWriter values;
    private final Output block;
    private int count;
    private long before;

    BlockWriter(OutputStream out, StoredWriter values) {
      this.out = out;
      this.values = values;
      this.block = values.block();
    }

    void add(@Nullable Object record) throws IOException {
      values.write(record);
      count++;
      if (block.position() >= BLOCK_SIZE) {
        flush();
      }
    }

    private void flush() throws IOException {
      byte[] bytes = new byte[BLOCK_HEADER];
      ByteBuffer header =
          view(bytes)
              .putInt(block.position())
              .putInt(count)
              .putLong(before)
              .putInt(checksum(block.buffer(), block.position()));
      header.putInt(checksum(bytes, BLOCK_HEADER - 4));
      out.write(bytes);
      out.write(block.buffer(), 0, block.position());
      before += count;
      count = 0;
      values.beginBlock();
    }

    /**
     * An empty block marks the end, so that a file cut between two blocks is not taken for whole.
     */
    void finish() throws IOException {
      if (count > 0) {
        flush();
      }
      flush();
      out.flush();
    }
  }

  /** Reads the blocks that begin in a range, and skips from header to header to reach them. */
  private static final class BlockReader<T> extends ComputingIterator<T> {
    private final InputStream in;
    private final String path;
    private final long start;
    private final long end;
    private final Classes classes;
    private final StoredReader stored;
    private long offset = FILE_HEADER;
    private long before;
    private final int version;
    private Callable<@Nullable Object> values = () -> null;
    private int left;

    BlockReader(InputStream in, String path, long start, long end, Task task) throws IOException {
      this.in = in;
      this.path = path;
      this.start = start;
      this.end = end;
      this.classes = task.codecs().serialization().classes();
      this.stored = new StoredReader(task.codecs());
      byte[] header = in.readNBytes(FILE_HEADER);
      if (header.length < FILE_HEADER
          || !Arrays.equals(header, 0, MAGIC.length, MAGIC, 0, MAGIC.length)) {
        throw new Refusal(
            path
                + " is not an object file, or its header is damaged. Only files from Kindling's"
                + " saveAsObjectFile or checkpoint can be read.");
      }
      version = view(header).getInt(MAGIC.length);
      if (version < 1 || version > VERSION) {
        throw new Refusal(
            path
                + " has format version "
                + version
                + ", but this Kindling reads versions 1 to "
                + VERSION
                + ". Use a newer one, unless the file is damaged.");
      }
    }

    @Override
    protected boolean advance() {
      try {
        while (left == 0) {
          if (offset >= end || !nextBlock()) {
            in.close();
            return false;
          }
        }
      } catch (IOException e) {
        throw FileSplit.unreadable(path, e);
      }
      left--;
      try {
        return emit(Casts.to(values.call()));
      } catch (Exception e) {
        throw new Refusal(
            "A record of " + path + " does not fit this program's classes: " + Failures.describe(e),
            e);
      }
    }

    private boolean nextBlock() throws IOException {
      ByteBuffer header = ByteBuffer.wrap(read(BLOCK_HEADER)).order(ByteOrder.LITTLE_ENDIAN);
      int length = header.getInt();
      int count = header.getInt();
      if (header.getInt(BLOCK_HEADER - 4) != checksum(header.array(), BLOCK_HEADER - 4)
          || header.getLong() != before) {
        throw damaged("a block's header is wrong");
      }
      if (count == 0) {
        if (in.read() >= 0) {
          throw damaged("bytes follow its end");
        }
        return false;
      }
      if (offset < start) {
        in.skipNBytes(length);
      } else {
        byte[] bytes = read(length);
        if (header.getInt() != checksum(bytes, length)) {
          throw damaged("a block does not match its checksum");
        }
        if (version == 1) {
          Input block = new Input(bytes);
          Version1Reader reader = new Version1Reader(classes);
          values = () -> reader.readRecord(block);
        } else {
          stored.beginBlock(bytes);
          values = stored::read;
        }
        left = count;
      }
      before += count;
      offset += BLOCK_HEADER + (long) length;
      return true;
    }

    private byte[] read(int length) throws IOException {
      byte[] bytes = new byte[length];
      if (in.readNBytes(bytes, 0, length) < length) {
        throw damaged("it was cut short");
      }
      return bytes;
    }

    private Refusal damaged(String how) {
      return new Refusal(
          path
              + " is damaged at offset "
              + offset
              + ": "
              + how
              + ". Restore it, or write it again.");
    }
  }
}
