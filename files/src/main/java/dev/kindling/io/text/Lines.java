package dev.kindling.io.text;

import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import dev.kindling.util.Refusal;
import dev.kindling.util.Text;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.StandardCharsets;
import java.util.Iterator;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/**
 * The lines of a split, ended by LF, CR or CRLF. A split skips the line it begins in and finishes
 * the one it ends in, so any set of splits gives each line once.
 *
 * <p>Line ends are found in the bytes, eight at a time. Text in a charset where that is not
 * possible, such as UTF-16, is transcoded, and read whole by the split at the start of its file.
 */
public final class Lines implements Iterator<String>, Closeable {
  /** The longest line, and the setting that says so. */
  record Limit(Setting<Long> setting, long bytes) {}

  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long ONES = 0x0101010101010101L;
  private static final long HIGH_BITS = 0x8080808080808080L;

  private final InputStream in;
  private final Charset charset;
  private final Decoding decoding;
  private final String name;
  private final long lastStart;
  private final int longest;
  private final Setting<Long> setting;
  private byte[] buffer = new byte[1 << 16];

  /** The offset in the file of the buffer's first byte. */
  private long base;

  private int position;
  private int limit;
  private int lineStart;
  private int lineEnd;
  private boolean ready;
  private boolean ended;

  private Lines(
      InputStream in,
      Charset charset,
      Decoding decoding,
      String name,
      long offset,
      long lastStart,
      Limit longest) {
    this.in = in;
    this.charset = charset;
    this.decoding = decoding;
    this.name = name;
    this.base = offset;
    this.lastStart = lastStart;
    this.longest = (int) Math.min(1 << 30, longest.bytes());
    this.setting = longest.setting();
  }

  /** Reads all of a stream. */
  public static Iterator<String> of(
      InputStream raw, Decoding decoding, String name, Settings settings) throws IOException {
    return of(
        raw,
        decoding,
        name,
        0,
        Long.MAX_VALUE,
        new Limit(Setting.LINE_LENGTH, settings.get(Setting.LINE_LENGTH)));
  }

  /** Reads the lines of a range, from a stream that stands at the start of the file. */
  static Lines of(
      InputStream raw, Decoding decoding, String name, long start, long end, Limit longest)
      throws IOException {
    PushbackInputStream in = new PushbackInputStream(raw, 4);
    Decoding.Start first = decoding.detect(in, name);
    if (!Decoding.keepsLinesApart(first.charset())) {
      return new Lines(
          new Transcoder(in, first, decoding, name),
          StandardCharsets.UTF_8,
          decoding,
          name,
          0,
          start > 0 ? -1 : Long.MAX_VALUE,
          longest);
    }
    long offset = Math.max(start, first.markLength());
    in.skipNBytes(offset - first.markLength());
    // The first line begins at the mark, and so belongs to the first split however short that is.
    Lines lines =
        new Lines(
            in,
            first.charset(),
            decoding,
            name,
            offset,
            start == 0 ? Math.max(end, first.markLength()) : end,
            longest);
    if (start > 0) {
      lines.scan();
    }
    return lines;
  }

  @Override
  public boolean hasNext() {
    if (!ready && !ended) {
      try {
        ready = base + position <= lastStart && scan();
        ended = !ready;
        if (ended) {
          in.close();
        }
      } catch (IOException e) {
        throw FileSplit.unreadable(name, e);
      }
    }
    return ready;
  }

  @Override
  public String next() {
    if (!hasNext()) {
      throw new NoSuchElementException("The partition has no more lines");
    }
    ready = false;
    return decode();
  }

  /**
   * Returns the line after the one that was just read, even beyond the split, or null at the end of
   * the file.
   */
  public @Nullable String following() {
    try {
      return scan() ? decode() : null;
    } catch (IOException e) {
      throw FileSplit.unreadable(name, e);
    }
  }

  /** Returns what ended the line that was just read. */
  public String ending() {
    return new String(buffer, lineEnd, position - lineEnd, StandardCharsets.US_ASCII);
  }

  /** Counts the lines that are left, without decoding them. */
  public long count() {
    long count = 0;
    for (; hasNext(); ready = false) {
      count++;
    }
    return count;
  }

  @Override
  public void close() throws IOException {
    in.close();
  }

  private String decode() {
    String line = new String(buffer, lineStart, lineEnd - lineStart, charset);
    if (!decoding.replace() && line.indexOf('\uFFFD') >= 0) {
      requireDecodable();
    }
    return line;
  }

  /** Tells a replacement character that is in the file from one that stands for a bad byte. */
  private void requireDecodable() {
    ByteBuffer bytes = ByteBuffer.wrap(buffer, lineStart, lineEnd - lineStart);
    CharsetDecoder decoder = decoding.decoder(charset);
    if (decoder
        .decode(
            bytes,
            CharBuffer.allocate((int) (bytes.remaining() * decoder.maxCharsPerByte()) + 1),
            true)
        .isError()) {
      throw decoding.undecodable(name, charset, base + bytes.position(), bytes.get());
    }
  }

  /** Finds the next line and moves past its end, or returns false at the end of the file. */
  private boolean scan() throws IOException {
    int at = findEnd(position);
    // A CR that is the buffer's last byte may have its LF in the next read.
    while (at == limit || (at == limit - 1 && buffer[at] == '\r')) {
      int scanned = at - position;
      requireShort(scanned);
      boolean more = refill();
      at = findEnd(position + scanned);
      if (!more) {
        break;
      }
    }
    requireShort(at - position);
    lineStart = position;
    lineEnd = at;
    position =
        at == limit
            ? at
            : at + 1 < limit && buffer[at] == '\r' && buffer[at + 1] == '\n' ? at + 2 : at + 1;
    return position > lineStart;
  }

  private void requireShort(int length) {
    if (length > longest) {
      throw new Refusal(
          "The line of "
              + name
              + " near offset "
              + (base + position)
              + " is longer than the "
              + Text.bytes(longest)
              + " that "
              + setting
              + " allows. Check that it is a text file, or raise that setting.");
    }
  }

  private int findEnd(int from) {
    byte[] bytes = buffer;
    int at = from;
    while (at + Long.BYTES <= limit) {
      long word = (long) WORDS.get(bytes, at);
      // Marks the bytes below 14; the lowest mark is always a true one.
      long small = (word - 14 * ONES) & ~word & HIGH_BITS;
      if (small == 0) {
        at += Long.BYTES;
      } else {
        at += Long.numberOfTrailingZeros(small) >>> 3;
        if (bytes[at] == '\n' || bytes[at] == '\r') {
          return at;
        }
        at++;
      }
    }
    while (at < limit && bytes[at] != '\n' && bytes[at] != '\r') {
      at++;
    }
    return at;
  }

  private boolean refill() throws IOException {
    int kept = limit - position;
    if (position > 0 || kept == buffer.length) {
      byte[] target =
          kept == buffer.length ? new byte[(int) Math.min(2L * kept, longest + 16L)] : buffer;
      System.arraycopy(buffer, position, target, 0, kept);
      buffer = target;
      base += position;
      position = 0;
      limit = kept;
    }
    int read = in.read(buffer, limit, buffer.length - limit);
    limit += Math.max(0, read);
    return read >= 0;
  }
}
