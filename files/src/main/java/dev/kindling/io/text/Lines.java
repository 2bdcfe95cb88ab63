package dev.kindling.io.text;

import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import dev.kindling.util.Refusal;
import dev.kindling.util.Text;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.nio.charset.Charset;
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
  record Limit(Setting<Long> setting, long bytes) {
    Limit {
      bytes = Math.min(1 << 30, bytes);
    }

    void require(long length, String name, long offset) {
      if (length > bytes) {
        throw new Refusal(
            place(name, offset)
                + " is longer than the "
                + Text.bytes(bytes)
                + " that "
                + setting
                + " allows. Check that it is a text file, or raise that setting.");
      }
    }
  }

  /** Opens all lines of the same file once more. */
  interface Opener {
    Lines open() throws IOException;
  }

  /** A record beyond this size is measured before it is kept, so that refusing it takes no heap. */
  public static final int LARGE = 1 << 20;

  private static final int BUFFER = 1 << 16;

  /** The bytes at a buffer's end that hold nothing, so that a word can be read at any index. */
  private static final int SLACK = Long.BYTES;

  private final InputStream in;
  private final Charset charset;
  private final boolean asciiBased;
  private final Decoding decoding;
  private final String name;
  private final long lastStart;
  private final Limit longest;
  private final @Nullable Opener again;
  private @Nullable Lines scout;
  private byte[] buffer = new byte[BUFFER + SLACK];

  /** The offset in the file of the buffer's first byte. */
  private long base;

  private int position;
  private int limit;

  /** The index after the buffer's last LF, or at most {@link #position} if it has none. */
  private int wholeLinesEnd;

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
      Limit longest,
      @Nullable Opener again) {
    this.in = in;
    this.charset = charset;
    this.asciiBased = charset.name().matches("UTF-8|US-ASCII|ISO-8859-\\d+|windows-125\\d");
    this.decoding = decoding;
    this.name = name;
    this.base = offset;
    this.lastStart = lastStart;
    this.longest = longest;
    this.again = again;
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
        new Limit(Setting.LINE_LENGTH, settings.get(Setting.LINE_LENGTH)),
        null);
  }

  /**
   * Reads the lines of a range, from a stream that stands at the start of the file. An end of
   * {@code Long.MAX_VALUE} says that the file cannot be split, and so is all the first split's.
   */
  static Lines of(
      InputStream raw,
      Decoding decoding,
      String name,
      long start,
      long end,
      Limit longest,
      @Nullable Opener again)
      throws IOException {
    PushbackInputStream in = new PushbackInputStream(raw, 4);
    Decoding.Start first = decoding.detect(in, name);
    if (!Decoding.keepsLinesApart(first.charset()) || (start > 0 && end == Long.MAX_VALUE)) {
      return new Lines(
          new Transcoder(in, first, decoding, name),
          StandardCharsets.UTF_8,
          decoding,
          name,
          0,
          start > 0 ? -1 : Long.MAX_VALUE,
          longest,
          again);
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
            longest,
            again);
    if (start > 0) {
      lines.skipLine(end - offset);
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
    for (; hasNext(); skip()) {
      count++;
    }
    return count;
  }

  /**
   * Passes over the lines that are in the buffer and the split, if they hold no quotation mark and
   * no lone CR, and none can be too long. Returns how many they were.
   */
  public int skipUnquoted() {
    if (!isBuffered()
        || base + wholeLinesEnd > lastStart
        || wholeLinesEnd - position > longest.bytes()) {
      return 0;
    }
    int count = Words.countUnquotedLines(buffer, position, wholeLinesEnd);
    position = count > 0 ? wholeLinesEnd : position;
    return count;
  }

  /** Passes over the line that {@link #hasNext} found. */
  public void skip() {
    ready = false;
  }

  /** Returns the length in bytes of the line that {@link #hasNext} found. */
  public int length() {
    return lineEnd - lineStart;
  }

  /** Returns false only if the line that {@link #hasNext} found has no quotation mark. */
  public boolean mayHoldQuote() {
    long found = 0;
    for (int at = lineStart; at < lineEnd; at += Long.BYTES) {
      found |= Words.equal(Words.at(buffer, at), '"');
    }
    return found != 0 || !asciiBased;
  }

  /** Returns whether this split reads all of its file, so that any others are empty. */
  public boolean isWholeFile() {
    return lastStart == Long.MAX_VALUE;
  }

  public Charset charset() {
    return charset;
  }

  /**
   * Returns whether a parser may take the next line straight from {@link #buffer}: it begins at
   * {@link #position}, an LF follows with a word's room after it, and bytes below 128 are ASCII.
   */
  public boolean isBuffered() {
    if (ready || ended || !asciiBased || base + position > lastStart) {
      return false;
    }
    if (position >= wholeLinesEnd && limit - position < BUFFER / 8) {
      try {
        refill();
      } catch (IOException e) {
        throw FileSplit.unreadable(name, e);
      }
    }
    return position < wholeLinesEnd;
  }

  public byte[] buffer() {
    return buffer;
  }

  public int position() {
    return position;
  }

  /**
   * Returns where the following line begins, if the one at {@link #position} ends at an index with
   * LF or CRLF and is within the limit. Otherwise returns -1.
   */
  public int after(int end) {
    int feed = buffer[end] == '\r' ? end + 1 : end;
    return buffer[feed] == '\n' && end - position <= longest.bytes() ? feed + 1 : -1;
  }

  /** Moves to an index that {@link #after} gave. */
  public void moveTo(int next) {
    position = next;
  }

  /**
   * Returns a second reader that stands where this one does, to look ahead with. It only moves
   * forward, so the result is null if it has been beyond here before, or if the file is a pipe.
   */
  public @Nullable Lines scout() {
    try {
      if (scout == null && again != null) {
        scout = again.open();
      }
      return scout != null && scout.skipTo(base + position) ? scout : null;
    } catch (IOException e) {
      throw FileSplit.unreadable(name, e);
    }
  }

  private boolean skipTo(long offset) throws IOException {
    if (offset < base + position) {
      return false;
    }
    if (offset > base + limit) {
      in.skipNBytes(offset - base - limit);
      base = offset;
      limit = 0;
    }
    position = (int) (offset - base);
    return true;
  }

  @Override
  public void close() throws IOException {
    try (in) {
      if (scout != null) {
        scout.close();
      }
    }
  }

  /**
   * Returns the refusal of a record that is within its limit, but for which the heap has no room.
   */
  public static Refusal beyondHeap(String place, Setting<Long> setting) {
    return new Refusal(
        place
            + " is within "
            + setting
            + ", but too large for what is free of a heap of "
            + Text.bytes(Runtime.getRuntime().maxMemory())
            + ". Check the file, or give the JVM more memory.");
  }

  private static String place(String name, long offset) {
    return "The line of " + name + " near offset " + offset;
  }

  private String decode() {
    try {
      return decoding.decode(buffer, lineStart, lineEnd, charset, name, base);
    } catch (OutOfMemoryError e) {
      if (length() < LARGE) {
        throw e;
      }
      throw beyondHeap(place(name, base + lineStart), longest.setting());
    }
  }

  /** Moves past a line without keeping it, and returns its length. It gives up beyond a length. */
  private long skipLine(long most) throws IOException {
    long begin = base + position;
    position = findEnd(position);
    while (position == limit && base + position - begin <= most && refill()) {
      position = findEnd(position);
    }
    long length = base + position - begin;
    if (length <= most) {
      scan();
    }
    return length;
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

  private void requireShort(long length) {
    longest.require(length, name, base + position);
  }

  private int findEnd(int from) {
    byte[] bytes = buffer;
    int at = from;
    while (at + Long.BYTES <= limit) {
      long small = Words.below(Words.at(bytes, at), '\r' + 1);
      if (small == 0) {
        at += Long.BYTES;
      } else {
        at += Words.first(small);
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
    boolean full = kept == buffer.length - SLACK;
    if (position > 0 || full) {
      byte[] target = full ? larger(kept) : buffer;
      System.arraycopy(buffer, position, target, 0, kept);
      buffer = target;
      base += position;
      position = 0;
      limit = kept;
    }
    int read = in.read(buffer, limit, buffer.length - SLACK - limit);
    limit += Math.max(0, read);
    int last = limit;
    while (last > kept && buffer[last - 1] != '\n') {
      last--;
    }
    wholeLinesEnd = last > kept ? last : 0;
    return read >= 0;
  }

  /** Returns a buffer for a line of which so many bytes have filled the present one. */
  private byte[] larger(int kept) throws IOException {
    long size = Math.min(2L * kept, longest.bytes() + 16);
    Lines ahead = kept < LARGE ? null : scout();
    if (ahead != null) {
      long length = ahead.skipLine(longest.bytes());
      requireShort(length);
      size = Math.max(length, kept) + BUFFER;
    }
    try {
      return new byte[(int) size + SLACK];
    } catch (OutOfMemoryError e) {
      if (size < LARGE) {
        throw e;
      }
      throw beyondHeap(place(name, base + position), longest.setting());
    }
  }
}
