package dev.kindling.storage;

import java.io.DataInput;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;
import net.jpountz.lz4.LZ4Factory;

/**
 * Pages as they lie on disk and cross the network: the page's length, the stored length, a CRC-32C
 * of both and of the stored bytes, and those bytes, which are LZ4 if the lengths differ.
 */
public final class Frames {
  /** The bytes before a frame's content. */
  public static final int HEADER = 12;

  /** The pure Java one: the native one unpacks a library into the temporary folder. */
  private static final LZ4Factory LZ4 = LZ4Factory.safeInstance();

  private static final int LARGEST_COMPRESSED = 64 << 20;
  private static final int PAUSE_AFTER_POOR_RESULT = 31;

  private final boolean compress;
  private int pause;

  /**
   * Makes a writer, which stops compressing for a while whenever that saves less than a quarter.
   */
  public Frames(boolean compress) {
    this.compress = compress;
  }

  /** Writes a frame, and returns its length. */
  public long write(byte[] page, int length, OutputStream out) throws IOException {
    byte[] stored = page;
    int storedLength = length;
    if (compress && length > 64 && length <= LARGEST_COMPRESSED && pause-- <= 0) {
      byte[] packed = new byte[LZ4.fastCompressor().maxCompressedLength(length)];
      int packedLength = LZ4.fastCompressor().compress(page, 0, length, packed, 0, packed.length);
      pause = packedLength < length - length / 4 ? 0 : PAUSE_AFTER_POOR_RESULT;
      if (pause == 0) {
        stored = packed;
        storedLength = packedLength;
      }
    }
    out.write(
        ByteBuffer.allocate(HEADER)
            .putInt(length)
            .putInt(storedLength)
            .putInt(checksum(length, stored, storedLength))
            .array());
    out.write(stored, 0, storedLength);
    return (long) HEADER + storedLength;
  }

  /** Reads a frame that is known to store at most {@code limit} bytes. */
  public static byte[] read(DataInput in, long limit) throws IOException {
    byte[] bytes = new byte[HEADER];
    in.readFully(bytes);
    ByteBuffer header = ByteBuffer.wrap(bytes);
    int length = header.getInt();
    int storedLength = header.getInt();
    if (storedLength < 0 || storedLength > length || storedLength > limit) {
      throw new IOException("A page has a damaged header");
    }
    byte[] stored = new byte[storedLength];
    in.readFully(stored);
    if (header.getInt() != checksum(length, stored, storedLength)) {
      throw new IOException("A page does not match its checksum");
    }
    return storedLength == length ? stored : LZ4.safeDecompressor().decompress(stored, length);
  }

  private static int checksum(int length, byte[] stored, int storedLength) {
    CRC32C crc = new CRC32C();
    crc.update(ByteBuffer.allocate(8).putInt(length).putInt(storedLength).array());
    crc.update(stored, 0, storedLength);
    return (int) crc.getValue();
  }
}
