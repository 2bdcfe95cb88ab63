package dev.kindling.objects.codec;

import dev.kindling.fuse.Specializer;
import dev.kindling.lineage.Cancellation;
import dev.kindling.lineage.Sink;
import dev.kindling.util.Casts;
import org.jspecify.annotations.Nullable;

/** Decodes a page into a sink. A {@link Specializer} template. */
final class PageLoop implements PageCursor.Loop {
  private final Codec codec;
  private final Sink<@Nullable Object> sink;
  private final Cancellation cancellation;

  PageLoop(Codec codec, Sink<@Nullable Object> sink, Cancellation cancellation) {
    this.codec = codec;
    this.sink = sink;
    this.cancellation = cancellation;
  }

  @Override
  public void run(PageCursor cursor) throws Exception {
    Input in = cursor.input();
    while (cursor.hasNext()) {
      cancellation.check();
      int start = in.position();
      sink.accept(Casts.to(cursor.passed(start, codec.read(in))));
    }
  }
}
