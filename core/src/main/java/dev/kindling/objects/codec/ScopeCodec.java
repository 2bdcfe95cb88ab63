package dev.kindling.objects.codec;

import dev.kindling.fuse.Specializer;
import org.jspecify.annotations.Nullable;

/**
 * Begins each record's numbering for its {@link TrackingCodec}s. A {@link Specializer} template.
 */
final class ScopeCodec extends Codec {
  private final Codec inner;

  ScopeCodec(Codec inner) {
    this.inner = inner;
  }

  @Override
  public boolean write(@Nullable Object value, Output out) {
    out.state().tracked().clear();
    return inner.write(value, out);
  }

  @Override
  public @Nullable Object read(Input in) {
    in.tracked.clear();
    return inner.read(in);
  }

  @Override
  public void skip(Input in) {
    inner.skip(in);
  }

  @Override
  public @Nullable Object readKey(Input in) {
    in.tracked.clear();
    return inner.readKey(in);
  }
}
