package dev.kindling.objects.codec;

import dev.kindling.fuse.Specializer;
import dev.kindling.objects.model.Container;
import dev.kindling.util.Casts;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/** Writes a {@link Container} that is a collection, or a group. A {@link Specializer} template. */
final class CollectionCodec extends Codec {
  private final Container container;
  private final Class<?> type;
  private final Codec elements;

  CollectionCodec(Specializer.Fixed kind, Class<?> type, Codec elements) {
    this.container = Container.values()[kind.value()];
    this.type = type;
    this.elements = elements;
  }

  @Override
  public boolean write(@Nullable Object value, Output out) {
    if (value == null || (value.getClass() != type && Shape.typeOf(value) != type)) {
      return false;
    }
    int header = container.header(value);
    int start = out.position();
    Collection<?> all = (Collection<?>) value;
    out.writeByte(header);
    out.writeSize(all.size());
    for (Object element : all) {
      if (!elements.write(element, out)) {
        return false;
      }
    }
    return header != Container.UNFIT && out.isFirstCopy(value, start);
  }

  @Override
  public Object read(Input in) {
    int header = in.readByte();
    int size = in.readSize();
    Collection<@Nullable Object> all = Casts.to(container.create(size, header));
    for (int i = 0; i < size; i++) {
      all.add(elements.read(in));
    }
    return container.finish(all, header);
  }

  @Override
  public void skip(Input in) {
    in.skip(1);
    for (int left = in.readSize(); left > 0; left--) {
      elements.skip(in);
    }
  }
}
