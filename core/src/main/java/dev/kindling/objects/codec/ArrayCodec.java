package dev.kindling.objects.codec;

import dev.kindling.fuse.Specializer;
import java.lang.reflect.Array;
import org.jspecify.annotations.Nullable;

/** Writes an array of objects. A {@link Specializer} template. */
final class ArrayCodec extends Codec {
  private final Class<?> type;
  private final Class<?> component;
  private final Codec elements;

  ArrayCodec(Class<?> type, Codec elements) {
    this.type = type;
    this.component = type.getComponentType();
    this.elements = elements;
  }

  @Override
  public boolean write(@Nullable Object value, Output out) {
    if (value == null || value.getClass() != type) {
      return false;
    }
    Object[] array = (Object[]) value;
    int start = out.position();
    out.writeSize(array.length);
    for (Object element : array) {
      if (!elements.write(element, out)) {
        return false;
      }
    }
    return out.isFirstCopy(value, start);
  }

  @Override
  public Object read(Input in) {
    @Nullable Object[] array = (Object[]) Array.newInstance(component, in.readSize());
    for (int i = 0; i < array.length; i++) {
      array[i] = elements.read(in);
    }
    return array;
  }

  @Override
  public void skip(Input in) {
    for (int left = in.readSize(); left > 0; left--) {
      elements.skip(in);
    }
  }
}
