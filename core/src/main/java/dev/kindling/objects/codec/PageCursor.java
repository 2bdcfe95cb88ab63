package dev.kindling.objects.codec;

import dev.kindling.fuse.Specializer;
import dev.kindling.lineage.Sink;
import dev.kindling.lineage.Task;
import java.lang.invoke.MethodHandles;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Reads the records of one page after another. */
public final class PageCursor {
  private static final Specializer.Template<Loop> LOOP =
      new Specializer.Template<>(MethodHandles.lookup(), PageLoop.class);

  private static final Specializer.Template<Loop> BATCH_LOOP =
      new Specializer.Template<>(MethodHandles.lookup(), BatchLoop.class);

  /** Pushes the rest of a page. */
  interface Loop {
    void run(PageCursor cursor) throws Exception;
  }

  private final Codecs codecs;
  private final Input in = new Input(new byte[0]);
  private byte[] descriptor = new byte[0];
  private Codec codec = new LeafCodecs.Nulls();
  private Shape shape = Shape.NOTHING;
  private int end;
  private int mark;
  private @Nullable Loop loop;
  private @Nullable Sink<?> loopsSink;

  public PageCursor(Codecs codecs) {
    this.codecs = codecs;
  }

  /** Moves to the first record of a page, if it has any. Pages are opened in their order. */
  public void open(byte[] page) {
    in.moveTo(page, 0);
    end = page.length;
    mark = in.readByte();
    int length = in.readSize();
    int start = in.skip(length);
    if (length == 0) {
      in.share(in.shared().with(page, start));
      in.moveTo(page, end);
    } else if (!Arrays.equals(page, start, start + length, descriptor, 0, descriptor.length)) {
      descriptor = Arrays.copyOfRange(page, start, start + length);
      Format format = codecs.described(descriptor);
      shape = format.shape();
      codec = format.codec();
      loop = null;
    }
  }

  public int mark() {
    return mark;
  }

  public Shape shape() {
    return shape;
  }

  public Codec codec() {
    return codec;
  }

  /** Returns the input, which stands at the next record. */
  public Input input() {
    return in;
  }

  public boolean hasNext() {
    return in.position() < end;
  }

  public @Nullable Object next() {
    int start = in.position();
    return passed(start, codec.read(in));
  }

  /** Returns a record that was read from {@code start}, after skipping its byte if it had none. */
  public @Nullable Object passed(int start, @Nullable Object record) {
    if (in.position() == start) {
      in.skip(1);
    }
    return record;
  }

  /** Pushes the rest of the page, in a loop compiled for this codec and this sink. */
  public void drain(Sink<?> sink, Task task) throws Exception {
    if (loop == null || loopsSink != sink) {
      loop =
          task.specializer()
              .create(
                  sink instanceof LookingAhead ? BATCH_LOOP : LOOP,
                  codec,
                  sink,
                  task.cancellation());
      loopsSink = sink;
    }
    loop.run(this);
  }
}
