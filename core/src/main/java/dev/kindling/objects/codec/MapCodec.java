package dev.kindling.objects.codec;

import dev.kindling.fuse.Specializer;
import dev.kindling.objects.model.Container;
import dev.kindling.util.Casts;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes a {@link Container} that is a map. A {@link Specializer} template. */
final class MapCodec extends Codec {
  private final Container container;
  private final Class<?> type;
  private final Codec keys;
  private final Codec values;

  MapCodec(Specializer.Fixed kind, Class<?> type, Codec keys, Codec values) {
    this.container = Container.values()[kind.value()];
    this.type = type;
    this.keys = keys;
    this.values = values;
  }

  @Override
  public boolean write(@Nullable Object value, Output out) {
    if (value == null || value.getClass() != type) {
      return false;
    }
    int header = container.header(value);
    int start = out.position();
    Map<?, ?> map = (Map<?, ?>) value;
    out.writeByte(header);
    out.writeSize(map.size());
    for (Map.Entry<?, ?> entry : map.entrySet()) {
      if (!keys.write(entry.getKey(), out) || !values.write(entry.getValue(), out)) {
        return false;
      }
    }
    return header != Container.UNFIT && out.isFirstCopy(value, start);
  }

  @Override
  public Object read(Input in) {
    int header = in.readByte();
    int size = in.readSize();
    Map<@Nullable Object, @Nullable Object> map = Casts.to(container.create(size, header));
    for (int i = 0; i < size; i++) {
      map.put(keys.read(in), values.read(in));
    }
    return container.finish(map, header);
  }

  @Override
  public void skip(Input in) {
    in.skip(1);
    for (int left = in.readSize(); left > 0; left--) {
      keys.skip(in);
      values.skip(in);
    }
  }
}
