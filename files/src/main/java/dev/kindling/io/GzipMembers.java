package dev.kindling.io;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;

/**
 * Reads all members of a gzip file, and passes over the zeros with which tapes and block devices
 * pad them. The JDK's reader would take a damaged second member for the end of the file, in
 * silence.
 */
final class GzipMembers extends InputStream {
  private final BufferedInputStream raw;
  private InputStream member;

  GzipMembers(BufferedInputStream raw) throws IOException {
    this.raw = raw;
    this.member = new GzipCompressorInputStream(raw);
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return readNBytes(one, 0, 1) == 0 ? -1 : one[0] & 255;
  }

  @Override
  public int read(byte[] into, int at, int length) throws IOException {
    int read;
    while ((read = member.read(into, at, length)) < 0 && skipPadding()) {
      member = new GzipCompressorInputStream(raw);
    }
    return read;
  }

  /** Returns whether anything follows the zeros. */
  private boolean skipPadding() throws IOException {
    int next;
    do {
      raw.mark(1);
      next = raw.read();
    } while (next == 0);
    raw.reset();
    return next > 0;
  }

  @Override
  public void close() throws IOException {
    try (raw) {
      member.close();
    }
  }
}
