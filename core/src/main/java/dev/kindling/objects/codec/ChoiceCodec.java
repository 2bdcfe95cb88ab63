package dev.kindling.objects.codec;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes one of a few shapes, after a byte that says which. */
final class ChoiceCodec extends Codec {
  private final @Nullable Class<?>[] types;
  private final Codec[] codecs;

  ChoiceCodec(List<Shape> shapes, List<Codec> codecs) {
    this.types = new Class<?>[shapes.size()];
    this.codecs = codecs.toArray(Codec[]::new);
    for (int i = 0; i < types.length; i++) {
      types[i] = shapes.get(i).kind() == Shape.Kind.NULL ? null : shapes.get(i).type();
    }
  }

  @Override
  public boolean write(@Nullable Object value, Output out) {
    Class<?> type = value == null ? null : Shape.typeOf(value);
    for (int i = 0; i < types.length; i++) {
      if (types[i] == type) {
        out.writeByte(i);
        return codecs[i].write(value, out);
      }
    }
    return false;
  }

  @Override
  public @Nullable Object read(Input in) {
    return codecs[in.readByte()].read(in);
  }

  @Override
  public void skip(Input in) {
    codecs[in.readByte()].skip(in);
  }
}
