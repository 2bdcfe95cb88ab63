package dev.kindling.io;

import dev.kindling.util.Refusal;
import java.io.IOException;
import java.io.InputStream;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;

/** Decompresses files by the ending of their names. A compressed file is read by one task. */
public final class Compression {
  private static final Pattern COMPRESSED =
      Pattern.compile("(?is).*\\.(gz|bz2|zst|xz|lz4|snappy|deflate|zip)");

  private Compression() {}

  public static boolean isCompressed(String path) {
    return COMPRESSED.matcher(path).matches();
  }

  public static InputStream open(String path) throws IOException {
    if (isCompressed(path) && !path.toLowerCase(Locale.ROOT).endsWith(".gz")) {
      throw new Refusal(
          "The compression of " + path + " is not supported. Unpack it, or compress it with gzip.");
    }
    InputStream raw = FileAccess.of(path).open(path);
    try {
      return isCompressed(path) ? gunzip(raw) : raw;
    } catch (IOException e) {
      raw.close();
      throw e;
    }
  }

  private static InputStream gunzip(InputStream raw) throws IOException {
    // The JDK looks for another member only while the stream says that bytes are available.
    return new GZIPInputStream(
        new java.io.FilterInputStream(raw) {
          @Override
          public int available() {
            return 1;
          }
        },
        1 << 16);
  }
}
