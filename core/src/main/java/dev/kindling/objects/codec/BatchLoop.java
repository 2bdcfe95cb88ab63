package dev.kindling.objects.codec;

import dev.kindling.fuse.Specializer;
import dev.kindling.lineage.Cancellation;
import dev.kindling.lineage.Sink;
import dev.kindling.util.Casts;

/** Decodes a page into a {@link LookingAhead} sink. A {@link Specializer} template. */
final class BatchLoop implements PageCursor.Loop {
  private final Codec codec;
  private final Sink<Object> sink;
  private final Cancellation cancellation;

  BatchLoop(Codec codec, Sink<Object> sink, Cancellation cancellation) {
    this.codec = codec;
    this.sink = sink;
    this.cancellation = cancellation;
  }

  @Override
  public void run(PageCursor cursor) throws Exception {
    Input in = cursor.input();
    LookingAhead ahead = (LookingAhead) sink;
    // New for each page, so that it is young and storing into it costs the collector nothing.
    Object[] batch = new Object[LookingAhead.BATCH];
    while (cursor.hasNext()) {
      cancellation.check();
      int count = 0;
      for (; count < batch.length && cursor.hasNext(); count++) {
        int start = in.position();
        batch[count] = Casts.to(cursor.passed(start, codec.read(in)));
      }
      if (ahead.wantsLookAhead()) {
        ahead.lookAhead(batch, count);
      }
      for (int i = 0; i < count; i++) {
        sink.accept(batch[i]);
      }
    }
  }
}
