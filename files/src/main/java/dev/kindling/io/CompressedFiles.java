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
import java.io.PushbackInputStream;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorOutputStream;

/**
 * Decompresses files, which it knows by their first bytes, and compresses parts. A compressed file
 * is read by one task.
 */
public final class CompressedFiles {
  private static final Pattern COMPRESSED =
      Pattern.compile("(?is).*\\.(gz|gzip|bz2|zst|zstd|xz|lz4|snappy|deflate|zip)");
  private static final int BUFFER = 1 << 16;
  private static final int MOST_LAYERS = 3;

  /** The base-2 logarithm of the largest window, that of {@code zstd --long=31}. */
  private static final int ZSTD_WINDOW = 31;

  private CompressedFiles() {}

  /**
   * What a file holds, and whether it had to be decompressed, so that offsets in it mean nothing.
   */
  public record Content(InputStream stream, boolean compressed) {}

  /** Returns whether the name says that the file is compressed. */
  public static boolean isCompressed(String path) {
    return COMPRESSED.matcher(path).matches();
  }

  /** Opens a file of text, whatever its name. An archive is refused. */
  public static Content open(String path) throws IOException {
    InputStream in = FileAccess.of(path).open(path);
    try {
      for (int layer = 0; layer <= MOST_LAYERS; layer++) {
        byte[] head = in.readNBytes(Signature.LENGTH);
        Signature kind = Signature.of(head);
        PushbackInputStream whole = new PushbackInputStream(in, Signature.LENGTH);
        whole.unread(head);
        if (kind == null && layer == 0 && isCompressed(path)) {
          // A browser may have decompressed it and kept the name. Otherwise it is damaged.
          Signature named = named(path);
          kind = isText(head) ? null : named;
        }
        if (kind == null) {
          return new Content(whole, layer > 0);
        }
        in = Libraries.unpack(whole, kind, path);
      }
      throw unsupported(path, "compressed over and over");
    } catch (IOException | RuntimeException e) {
      in.close();
      throw e;
    }
  }

  /** Opens a file that may begin with any bytes, so that only its name can tell. */
  public static InputStream openBinary(String path) throws IOException {
    InputStream raw = FileAccess.of(path).open(path);
    try {
      return isCompressed(path) ? Libraries.unpack(raw, named(path), path) : raw;
    } catch (IOException | RuntimeException e) {
      raw.close();
      throw e;
    }
  }

  private static Signature named(String path) {
    String ending = path.substring(path.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT);
    return switch (ending) {
      case "gz", "gzip" -> Signature.GZIP;
      case "bz2" -> Signature.BZIP2;
      case "zst", "zstd" -> Signature.ZSTD;
      default -> throw unsupported(path, "named as a " + ending + " file");
    };
  }

  /** A file too short for any signature may be a compressed one that was cut. */
  private static boolean isText(byte[] head) {
    String bytes = new String(head, StandardCharsets.ISO_8859_1);
    return bytes.matches("(?!BZh|\\(\\xb5)[\\t\\r\\n\\x20-\\xff]{3,}");
  }

  private static Refusal unsupported(String path, String what) {
    return new Refusal(
        path
            + " is "
            + what
            + ", which is not supported. Unpack it. Single files may be compressed with gzip, bzip2"
            + " or zstd.");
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
    static InputStream unpack(InputStream in, Signature kind, String path) throws IOException {
      BufferedInputStream raw = new BufferedInputStream(in, BUFFER);
      return switch (kind) {
        case GZIP -> new GzipMembers(raw);
        case BZIP2 -> new BZip2CompressorInputStream(raw, true);
        case ZSTD -> new ZstdInputStreamNoFinalizer(raw).setLongMax(ZSTD_WINDOW);
        default -> throw unsupported(path, kind.description);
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
