package dev.kindling.objects.codec;

import dev.kindling.fuse.Specializer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes an {@link ArrayList} or a group. A {@link Specializer} template. */
final class ListCodec extends Codec {
  private final Codec elements;

  ListCodec(Codec elements) {
    this.elements = elements;
  }

  @Override
  public boolean write(@Nullable Object value, Output out) {
    if (value == null || Shape.typeOf(value) != ArrayList.class) {
      return false;
    }
    List<?> list = (List<?>) value;
    out.writeSize(list.size());
    for (Object element : list) {
      if (!elements.write(element, out)) {
        return false;
      }
    }
    return true;
  }

  @Override
  public Object read(Input in) {
    int size = in.readSize();
    List<@Nullable Object> list = new ArrayList<>(size);
    for (int i = 0; i < size; i++) {
      list.add(elements.read(in));
    }
    return list;
  }
}
