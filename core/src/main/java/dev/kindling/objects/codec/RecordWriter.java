package dev.kindling.objects.codec;

import dev.kindling.lineage.Task;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Encodes records into pages, in any number of sections.
 *
 * <p>A page is a mark of the writer's choosing, the descriptor of a {@link Format}, and records in
 * that format up to its end. The format is that of the records seen so far. When one does not fit,
 * the open pages are closed and the next ones get a wider format.
 */
public final class RecordWriter {
  /** Small enough for a processor's cache, and for a collector to treat as an ordinary object. */
  public static final int PAGE_SIZE = 1 << 16;

  private static final Codec UNKNOWN = new ChoiceCodec(List.of(), List.of());

  private final Codecs codecs;
  private final PageSink sink;
  private final int pageSize;
  private final @Nullable Output[] open;
  private Format format = new Format(Shape.NOTHING, UNKNOWN, new byte[0]);
  private Codec codec = UNKNOWN;
  private int mark;

  public RecordWriter(Codecs codecs, PageSink sink, int sections, int pageSize) {
    this.codecs = codecs;
    this.sink = sink;
    this.pageSize = pageSize;
    this.open = new Output[sections];
  }

  /** Returns a writer for a spool, whose open pages stay within the task's share of memory. */
  public static RecordWriter to(PageSink sink, int sections, Task task) {
    return new RecordWriter(task.codecs(), sink, sections, task.scratch().pageSize(sections));
  }

  public void write(int section, @Nullable Object record) {
    Output out = beginRecord(section);
    int start = out.position();
    if (!codec.write(record, out)) {
      out.rewind(start);
      widen(section, record);
    } else if (out.position() >= pageSize || out.position() == start) {
      finish(section, out, start);
    }
  }

  /** Returns the shape of the open pages' records. */
  public Shape shape() {
    return format.shape();
  }

  /**
   * Returns where the section's next record goes. A caller that knows the encoding of {@link
   * #shape} may write one there, and then calls {@link #endRecord}.
   */
  public Output beginRecord(int section) {
    Output out = open[section];
    return out == null || out.position() == 0 ? begin(section) : out;
  }

  public void endRecord(int section, Output out) {
    if (out.position() >= pageSize) {
      close(section);
    }
  }

  private Output begin(int section) {
    Output out = open[section];
    if (out == null) {
      // Doubling then ends just above a page, and not at twice that.
      out = new Output(130);
      open[section] = out;
    }
    out.writeByte(mark);
    out.writeSize(format.descriptor().length);
    out.writeBytes(format.descriptor(), 0, format.descriptor().length);
    return out;
  }

  private void finish(int section, Output out, int start) {
    if (out.position() == start) {
      // The reader finds records by the bytes they take, so one that takes none is given one.
      out.writeByte(0);
    }
    endRecord(section, out);
  }

  private void widen(int section, @Nullable Object record) {
    flush();
    Shape wider = format.shape().merge(Shape.of(record));
    if (wider.equals(format.shape())) {
      throw new java.util.ConcurrentModificationException(
          "A record changed while it was being serialized");
    }
    format = codecs.of(wider);
    codec = format.codec();
    write(section, record);
  }

  private void close(int section) {
    Output out = open[section];
    if (out == null) {
      return;
    }
    int descriptor = format.descriptor().length;
    if (out.position() > descriptor + (descriptor < 255 ? 2 : 6)) {
      sink.append(section, out.toArray());
    }
    out.rewind(0);
    if (out.buffer().length > 4 * pageSize) {
      open[section] = null;
    }
  }

  /** Closes the open pages, and gives later ones a mark from 0 to 127 and a fresh format. */
  public void mark(int newMark) {
    flush();
    mark = newMark;
    format = new Format(Shape.NOTHING, UNKNOWN, new byte[0]);
    codec = UNKNOWN;
  }

  /** Hands the open pages to the sink. */
  public void flush() {
    for (int section = 0; section < open.length; section++) {
      close(section);
    }
  }
}
