package dev.kindling.objects.codec;

import dev.kindling.fuse.Specializer;
import dev.kindling.objects.graph.IdentityTable;
import org.jspecify.annotations.Nullable;

/**
 * Writes an object that its record may hold twice: the second time as a number. Only a finished
 * object has one, so a cycle fits no shape. A {@link Specializer} template.
 */
final class TrackingCodec extends Codec {
  private final Codec inner;

  TrackingCodec(Codec inner) {
    this.inner = inner;
  }

  @Override
  public boolean write(@Nullable Object value, Output out) {
    if (value == null) {
      return false;
    }
    IdentityTable tracked = out.state().tracked();
    int number = tracked.get(value);
    out.writeSize(number + 1);
    if (number < 0) {
      if (!inner.write(value, out)) {
        return false;
      }
      tracked.add(value, tracked.size());
    }
    return true;
  }

  @Override
  public @Nullable Object read(Input in) {
    int number = in.readSize() - 1;
    if (number >= 0) {
      return in.tracked.get(number);
    }
    Object value = inner.read(in);
    in.tracked.add(value);
    return value;
  }

  @Override
  public void skip(Input in) {
    if (in.readSize() == 0) {
      inner.skip(in);
    }
  }
}
