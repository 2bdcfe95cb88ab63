package dev.kindling.objects.codec;

import dev.kindling.objects.serial.Serialization;
import org.jspecify.annotations.Nullable;

/** Writes the instances of one class, or anything at all, with Kryo. */
final class KryoCodec extends Codec {
  private final @Nullable Class<?> type;
  private final Serialization serialization;

  KryoCodec(@Nullable Class<?> type, Serialization serialization) {
    this.type = type;
    this.serialization = serialization;
  }

  @Override
  public boolean write(@Nullable Object value, Output out) {
    if (type != null && (value == null || value.getClass() != type)) {
      return false;
    }
    serialization.encode(value, type == null, out);
    return true;
  }

  @Override
  public @Nullable Object read(Input in) {
    return serialization.decode(type, in);
  }

  @Override
  public void skip(Input in) {
    in.skip(in.readSize());
  }
}
