package dev.kindling.objects.codec;

import dev.kindling.core.Tuple2;
import dev.kindling.fuse.Specializer;
import org.jspecify.annotations.Nullable;

/** Writes a {@link Tuple2}. A {@link Specializer} template. */
final class PairCodec extends Codec {
  private final Codec first;
  private final Codec second;

  PairCodec(Codec first, Codec second) {
    this.first = first;
    this.second = second;
  }

  @Override
  public boolean write(@Nullable Object value, Output out) {
    return value instanceof Tuple2<?, ?> pair
        && first.write(pair._1, out)
        && second.write(pair._2, out);
  }

  @Override
  public Object read(Input in) {
    Object key = first.read(in);
    Object value = second.read(in);
    return new Tuple2<>(key, value);
  }

  @Override
  public void skip(Input in) {
    first.skip(in);
    second.skip(in);
  }

  @Override
  public @Nullable Object readKey(Input in) {
    Object key = first.read(in);
    second.skip(in);
    return key;
  }

  @Override
  public @Nullable Object readValue(Input in) {
    first.skip(in);
    return second.read(in);
  }
}
