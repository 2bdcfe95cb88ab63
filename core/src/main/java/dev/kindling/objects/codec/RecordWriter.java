package dev.kindling.objects.codec;

import dev.kindling.lineage.Task;
import dev.kindling.objects.graph.SharedObjects;
import dev.kindling.util.OutOfLine;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Encodes records into pages, in any number of sections.
 *
 * <p>A page is a mark of the writer's choosing, the descriptor of a {@link Format}, and records in
 * that format up to its end. The format is that of the records seen so far. When one does not fit,
 * the open pages are closed and the next ones get a wider format. A page with an empty descriptor
 * holds one of the {@link SharedObjects}, which later pages of its section refer to.
 */
public final class RecordWriter {
  /** Small enough for a processor's cache, and for a collector to treat as an ordinary object. */
  public static final int PAGE_SIZE = 1 << 16;

  /** Records that keep bringing new shapes are written as graphs, which need no codec. */
  private static final int MOST_WIDENINGS = 24;

  private static final Format UNKNOWN =
      new Format(Shape.NOTHING, new ChoiceCodec(List.of(), List.of()), new byte[0]);

  private final Codecs codecs;
  private final PageSink sink;
  private final int pageSize;
  private final @Nullable Output[] open;
  private final WriteState state;
  private Format format = UNKNOWN;
  private Codec codec = UNKNOWN.codec();
  private int widenings;

  public RecordWriter(Codecs codecs, PageSink sink, int sections, int pageSize) {
    this.codecs = codecs;
    this.sink = sink;
    this.pageSize = pageSize;
    this.open = new Output[sections];
    this.state =
        new WriteState(codecs.serialization().classes(), Math.max(1 << 20, 256L * pageSize));
  }

  /** Returns a writer for a spool, whose open pages stay within the task's share of memory. */
  public static RecordWriter to(PageSink sink, int sections, Task task) {
    return new RecordWriter(task.codecs(), sink, sections, task.scratch().pageSize(sections));
  }

  /** Promises that no user's code runs between records, so that none of their objects changes. */
  public RecordWriter ofUnchangingRecords() {
    state.frozen = true;
    return this;
  }

  /** Lets each page be read by itself, at the price of a copy of what records share. */
  public RecordWriter withIndependentPages() {
    state.sharing = false;
    return this;
  }

  public void write(int section, @Nullable Object record) {
    Output out = beginRecord(section);
    int start = out.position();
    if (!codec.write(record, out)) {
      out.rewind(start);
      OutOfLine.run(() -> switchTo(wider(record)));
      write(section, record);
    } else if (out.position() >= pageSize || out.position() == start || state.shared != null) {
      finish(section, out, start);
    }
  }

  /** Writes a record and returns true, unless the shape that it needs would fail a test. */
  public boolean writeIf(Predicate<Shape> test, int section, @Nullable Object record) {
    while (true) {
      Output out = beginRecord(section);
      int start = out.position();
      if (codec.write(record, out)) {
        finish(section, out, start);
        return true;
      }
      out.rewind(start);
      Shape wider = wider(record);
      if (!test.test(wider)) {
        return false;
      }
      switchTo(wider);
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
      OutOfLine.run(() -> close(section));
    }
  }

  private Output begin(int section) {
    Output out = open[section];
    if (out == null) {
      // Doubling then ends just above a page, and not at twice that.
      out = new Output(open.length > 256 ? 65 : 130, state);
      open[section] = out;
    }
    writeHead(out, state.mark, format);
    return out;
  }

  static void writeHead(Output out, int mark, Format format) {
    out.writeByte(mark);
    out.writeSize(format.descriptor().length);
    out.writeBytes(format.descriptor(), 0, format.descriptor().length);
  }

  private void finish(int section, Output out, int start) {
    if (out.position() == start) {
      // The reader finds records by the bytes they take, so one that takes none is given one.
      out.writeByte(0);
    }
    SharedObjects shared = state.shared;
    if (shared != null) {
      shared.endRecord(section, sink);
    }
    endRecord(section, out);
    if (shared != null && shared.isFull()) {
      flush();
      shared.clear(state.mark);
    }
  }

  private Shape wider(@Nullable Object record) {
    Shape shape = format.shape();
    if (!state.unknown.isEmpty()) {
      return shape.knowing(state.unknown);
    }
    Shape wider =
        state.repeated || ++widenings > MOST_WIDENINGS ? shape : shape.merge(Shape.of(record));
    return wider.equals(shape) ? shape.asGraph() : wider;
  }

  private void switchTo(Shape wider) {
    flush();
    if (state.shared != null) {
      state.shared.forgetSightings();
    }
    state.unknown = List.of();
    state.repeated = false;
    format = codecs.of(wider);
    codec = format.codec();
  }

  /** Hands a section's open page to the sink, and lets go of its buffer. */
  public void endSection(int section) {
    close(section);
    open[section] = null;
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
    state.mark = newMark;
    state.shared = null;
    format = UNKNOWN;
    codec = UNKNOWN.codec();
    widenings = 0;
  }

  /** Hands the open pages to the sink. */
  public void flush() {
    for (int section = 0; section < open.length; section++) {
      close(section);
    }
  }
}
