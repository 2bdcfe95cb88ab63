package dev.kindling.io.text;

import dev.kindling.io.CompressedFiles;
import dev.kindling.lineage.Task;
import dev.kindling.settings.Setting;
import dev.kindling.util.ComputingIterator;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/**
 * The records of a split, ended by a text that the user chose.
 *
 * <p>A delimiter such as two line feeds can overlap itself, and then only a reader that comes from
 * the left knows which occurrences count. One that no earlier occurrence overlaps always does. So a
 * split begins after the first such one in it, and runs to the first such one beyond it.
 */
final class DelimitedRecords extends ComputingIterator<String> {
  private final InputStream in;
  private final String path;
  private final Decoding decoding;
  private final Lines.Limit longest;
  private final byte[] delimiter;

  /** For each length matched, the longest end of it that also begins the delimiter. */
  private final int[] overlaps;

  private final long start;
  private final long end;
  private final byte[] buffer = new byte[1 << 16];
  private int position;
  private int limit;
  private long offset;
  private byte[] record = new byte[256];
  private int matched;
  private long lastOccurrenceEnd;
  private boolean begun;
  private boolean done;

  DelimitedRecords(FileSplit split, Task task, Decoding decoding, String text) throws IOException {
    this.path = split.path();
    this.decoding = decoding;
    this.longest = new Lines.Limit(Setting.LINE_LENGTH, task.settings().get(Setting.LINE_LENGTH));
    this.delimiter = text.getBytes(StandardCharsets.UTF_8);
    this.overlaps = new int[delimiter.length + 1];
    for (int i = 1; i < delimiter.length; i++) {
      overlaps[i + 1] = extend(overlaps[i], delimiter[i]);
    }
    CompressedFiles.Content content = split.content(task);
    PushbackInputStream raw = new PushbackInputStream(content.stream(), 4);
    Decoding.Start first = decoding.detect(raw, path);
    boolean utf8 = first.charset().equals(StandardCharsets.UTF_8);
    boolean whole = !utf8 || content.compressed() || split.fileLength() == 0;
    this.in = utf8 ? raw : new Transcoder(raw, first, decoding, path);
    this.start = split.start();
    this.end = whole ? Long.MAX_VALUE : split.end();
    this.begun = start == 0;
    this.done = whole && !begun;
    this.offset = Math.max(first.markLength(), done ? 0 : start - delimiter.length + 1);
    in.skipNBytes(offset - first.markLength());
  }

  private int extend(int length, byte next) {
    int fits = length == delimiter.length ? overlaps[length] : length;
    while (fits > 0 && delimiter[fits] != next) {
      fits = overlaps[fits];
    }
    return delimiter[fits] == next ? fits + 1 : 0;
  }

  @Override
  protected boolean advance() throws IOException {
    int length = 0;
    while (!done && (position < limit || refill())) {
      byte next = buffer[position++];
      offset++;
      if (begun) {
        if (length == record.length) {
          requireShort(length - delimiter.length);
          record = Arrays.copyOf(record, (int) Math.min(2L * length, roomForOne()));
        }
        record[length++] = next;
      }
      matched = extend(matched, next);
      if (matched == delimiter.length) {
        long at = offset - matched;
        boolean certain = at >= lastOccurrenceEnd;
        lastOccurrenceEnd = offset;
        done = certain && at >= end;
        if (length >= matched) {
          return emit(decode(length - matched, offset - length));
        }
        begun |= certain && at >= start;
      }
    }
    done = true;
    in.close();
    return length > 0 && emit(decode(length, offset - length));
  }

  private long roomForOne() {
    return longest.bytes() + delimiter.length + 1;
  }

  private boolean refill() {
    try {
      position = 0;
      limit =
          begun || offset < end + delimiter.length ? in.readNBytes(buffer, 0, buffer.length) : 0;
      return limit > 0;
    } catch (IOException e) {
      throw FileSplit.unreadable(path, e);
    }
  }

  private void requireShort(int length) {
    longest.require(length, path, offset - length);
  }

  private String decode(int length, long from) {
    requireShort(length);
    return decoding.decode(record, 0, length, StandardCharsets.UTF_8, path, from);
  }
}
