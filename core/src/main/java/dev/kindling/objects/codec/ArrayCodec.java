package dev.kindling.objects.codec;

import java.lang.reflect.Array;
import org.jspecify.annotations.Nullable;

/** Writes an array of objects. */
final class ArrayCodec extends Codec {
  private final Class<?> type;
  private final Codec elements;

  ArrayCodec(Class<?> type, Codec elements) {
    this.type = type;
    this.elements = elements;
  }

  @Override
  public boolean write(@Nullable Object value, Output out) {
    if (value == null || value.getClass() != type) {
      return false;
    }
    Object[] array = (Object[]) value;
    out.writeSize(array.length);
    for (Object element : array) {
      if (!elements.write(element, out)) {
        return false;
      }
    }
    return true;
  }

  @Override
  public Object read(Input in) {
    @Nullable Object[] array = (Object[]) Array.newInstance(type.getComponentType(), in.readSize());
    for (int i = 0; i < array.length; i++) {
      array[i] = elements.read(in);
    }
    return array;
  }
}
