package dev.kindling.io;

import java.nio.charset.StandardCharsets;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The kinds of compressed file and of archive that their first bytes give away. */
enum Signature {
  GZIP("compressed with gzip", "\\x1f\\x8b\\x08"),
  BZIP2("compressed with bzip2", "BZh[1-9](1AY&SY|\\x17rE8P\\x90)"),
  ZSTD("compressed with zstd", "\\x28\\xb5\\x2f\\xfd|[\\x50-\\x5f]\\x2a\\x4d\\x18"),
  XZ("compressed with xz", "\\xfd7zXZ\\x00"),
  LZ4("compressed with lz4", "\\x04\\x22\\x4d\\x18"),
  LZO("compressed with lzop", "\\x89LZO\\x00"),
  SNAPPY("compressed with snappy", "\\xff\\x06\\x00\\x00sNaPpY|\\x82SNAPPY\\x00"),
  COMPRESS("compressed with compress", "\\x1f\\x9d[\\x89-\\x90]"),
  ZIP("a zip archive or an Excel workbook", "PK(\\x03\\x04|\\x05\\x06|\\x07\\x08)"),
  SEVEN_ZIP("a 7z archive", "7z\\xbc\\xaf\\x27\\x1c"),
  RAR("a rar archive", "Rar!\\x1a\\x07"),
  // The oldest kind has no mark: a name padded with NULs, and then three numbers in octal.
  TAR("a tar archive", ".{257}ustar(\\x00|  \\x00)|[^\\x00].{98}\\x00([ 0-7]{7}\\x00){3}");

  /** How many bytes are enough to tell. */
  static final int LENGTH = 512;

  final String description;
  private final Pattern start;

  Signature(String description, String start) {
    this.description = description;
    this.start = Pattern.compile(start, Pattern.DOTALL);
  }

  static @Nullable Signature of(byte[] head) {
    String bytes = new String(head, StandardCharsets.ISO_8859_1);
    for (Signature kind : values()) {
      if (kind.start.matcher(bytes).lookingAt()) {
        return kind;
      }
    }
    return null;
  }
}
