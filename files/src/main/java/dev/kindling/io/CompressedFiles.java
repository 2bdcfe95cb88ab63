package dev.kindling.io;

import static java.util.Objects.requireNonNull;

import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import com.github.luben.zstd.ZstdOutputStreamNoFinalizer;
import dev.kindling.lineage.Task;
import dev.kindling.util.Refusal;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorOutputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;

/**
 * Decompresses files by the ending of their names, and compresses parts. A compressed file is read
 * by one task.
 */
public final class CompressedFiles {
  private static final Pattern COMPRESSED =
      Pattern.compile("(?is).*\\.(gz|gzip|bz2|zst|zstd|xz|lz4|snappy|deflate|zip)");
  private static final int BUFFER = 1 << 16;

  private CompressedFiles() {}

  public static boolean isCompressed(String path) {
    return COMPRESSED.matcher(path).matches();
  }

  public static InputStream open(String path) throws IOException {
    InputStream raw = FileAccess.of(path).open(path);
    try {
      return isCompressed(path)
          ? Libraries.unpack(new BufferedInputStream(raw, BUFFER), path)
          : raw;
    } catch (IOException | RuntimeException e) {
      raw.close();
      throw e;
    }
  }

  /** How parts are compressed. The names are those of the public {@code Compression}. */
  public enum Packing {
    NONE,
    GZIP,
    BZIP2,
    ZSTD
  }

  /** Returns a writer of the same format whose files are compressed. */
  public static <T> Staging.PartWriter<T> packing(
      Staging.PartWriter<T> writer, Packing compression) {
    return requireNonNull(compression) == Packing.NONE ? writer : new Packer<>(writer, compression);
  }

  private record Packer<T>(Staging.PartWriter<T> writer, Packing compression)
      implements Staging.PartWriter<T> {
    @Override
    public void write(Staging.Records<T> records, OutputStream out, Task task) throws Exception {
      try (OutputStream packed = Libraries.pack(out, compression)) {
        writer.write(records, packed, task);
      }
    }

    @Override
    public String extension() {
      return writer.extension()
          + switch (compression) {
            case NONE -> "";
            case GZIP -> ".gz";
            case BZIP2 -> ".bz2";
            case ZSTD -> ".zst";
          };
    }
  }

  /** A class of its own, so that a program with plain files loads none of the libraries. */
  private static final class Libraries {
    static InputStream unpack(InputStream raw, String path) throws IOException {
      return switch (path.substring(path.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT)) {
        // The JDK's reader takes a damaged second member for the end of the file, in silence.
        case "gz", "gzip" ->
            GzipCompressorInputStream.builder()
                .setInputStream(raw)
                .setDecompressConcatenated(true)
                .get();
        case "bz2" -> new BZip2CompressorInputStream(raw, true);
        case "zst", "zstd" -> new ZstdInputStreamNoFinalizer(raw);
        default ->
            throw new Refusal(
                "The compression of "
                    + path
                    + " is not supported. Unpack it, or compress it with gzip, bzip2 or zstd.");
      };
    }

    static OutputStream pack(OutputStream out, Packing compression) throws IOException {
      return switch (compression) {
        case NONE -> out;
        case GZIP -> new GZIPOutputStream(out, BUFFER);
        case BZIP2 -> new BZip2CompressorOutputStream(out);
        case ZSTD -> new ZstdOutputStreamNoFinalizer(out).setChecksum(true);
      };
    }
  }
}
