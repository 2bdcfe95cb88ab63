package dev.kindling.objects.codec;

import static java.util.Objects.requireNonNull;

import dev.kindling.fuse.Specializer;
import dev.kindling.objects.model.Surrogate;
import org.jspecify.annotations.Nullable;

/** Writes a value as its {@link Surrogate}. A {@link Specializer} template. */
final class SurrogateCodec extends Codec {
  private final Surrogate<Object, Object> surrogate;
  private final Codec inner;

  SurrogateCodec(Surrogate<Object, Object> surrogate, Codec inner) {
    this.surrogate = surrogate;
    this.inner = inner;
  }

  @Override
  public boolean write(@Nullable Object value, Output out) {
    if (value == null || value.getClass() != surrogate.type()) {
      return false;
    }
    int start = out.position();
    Object plain = surrogate.to().apply(value);
    return plain != null && inner.write(plain, out) && out.isFirstCopy(value, start);
  }

  @Override
  public Object read(Input in) {
    return surrogate.from().apply(requireNonNull(inner.read(in)));
  }

  @Override
  public void skip(Input in) {
    inner.skip(in);
  }
}
