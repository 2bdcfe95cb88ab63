package dev.kindling.objects.serial;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.Serializer;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import com.esotericsoftware.kryo.serializers.FieldSerializer;
import dev.kindling.util.Casts;
import dev.kindling.util.Fields;
import dev.kindling.util.Refusal;
import java.lang.reflect.Constructor;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.objenesis.instantiator.ObjectInstantiator;
import org.objenesis.strategy.StdInstantiatorStrategy;

/** The serializers that {@link FallbackKryo} uses in place of Kryo's own. */
final class KryoSerializers {
  private KryoSerializers() {}

  static Object immutableList(List<Object> elements) {
    // Of the JDK's immutable lists, this kind may hold nulls and be asked for them.
    return elements.stream().toList();
  }

  private static List<Object> readAll(Kryo kryo, Input in, int count) {
    List<Object> values = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      values.add(kryo.readClassAndObject(in));
    }
    return values;
  }

  static final class Plain<T> extends FieldSerializer<T> {
    private @Nullable ObjectInstantiator<T> instantiator;

    Plain(Kryo kryo, Class<T> type, FieldSerializerConfig config) {
      super(kryo, type, config);
    }

    @Override
    protected T create(Kryo kryo, Input in, Class<? extends T> type) {
      if (instantiator == null) {
        instantiator = Casts.to(new StdInstantiatorStrategy().newInstantiatorOf(type));
      }
      return instantiator.newInstance();
    }
  }

  static final class ViaJava extends Serializer<Object> {
    private final Serialization serialization;

    ViaJava(Serialization serialization) {
      this.serialization = serialization;
    }

    @Override
    public void write(Kryo kryo, Output out, Object value) {
      byte[] bytes = serialization.toBytes(value);
      out.writeVarInt(bytes.length, true);
      out.writeBytes(bytes);
    }

    @Override
    public @Nullable Object read(Kryo kryo, Input in, Class<?> type) {
      return serialization.fromBytes(in.readBytes(in.readVarInt(true)));
    }
  }

  static final class Records extends Serializer<Object> {
    private final Constructor<?> constructor;

    Records(Class<?> type) {
      constructor = Fields.constructor(type);
    }

    @Override
    public void write(Kryo kryo, Output out, Object value) {
      for (Object component : Fields.components(value)) {
        kryo.writeClassAndObject(out, component);
      }
    }

    @Override
    public Object read(Kryo kryo, Input in, Class<?> type) {
      return Fields.construct(
          constructor, readAll(kryo, in, constructor.getParameterCount()).toArray());
    }
  }

  static final class Copied extends Serializer<Object> {
    private final Function<List<Object>, Object> finish;

    Copied(Function<List<Object>, Object> finish) {
      this.finish = finish;
    }

    @Override
    public void write(Kryo kryo, Output out, Object value) {
      Collection<?> elements = (Collection<?>) value;
      out.writeVarInt(elements.size(), true);
      elements.forEach(element -> kryo.writeClassAndObject(out, element));
    }

    @Override
    public Object read(Kryo kryo, Input in, Class<?> type) {
      return finish.apply(readAll(kryo, in, in.readVarInt(true)));
    }
  }

  static final class Entries extends Serializer<Map.Entry<?, ?>> {
    @Override
    public void write(Kryo kryo, Output out, Map.Entry<?, ?> entry) {
      kryo.writeClassAndObject(out, entry.getKey());
      kryo.writeClassAndObject(out, entry.getValue());
    }

    @Override
    public Map.Entry<?, ?> read(Kryo kryo, Input in, Class<? extends Map.Entry<?, ?>> type) {
      return new AbstractMap.SimpleEntry<>(
          kryo.readClassAndObject(in), kryo.readClassAndObject(in));
    }
  }

  static final class Uuids extends Serializer<UUID> {
    @Override
    public void write(Kryo kryo, Output out, UUID id) {
      out.writeLong(id.getMostSignificantBits());
      out.writeLong(id.getLeastSignificantBits());
    }

    @Override
    public UUID read(Kryo kryo, Input in, Class<? extends UUID> type) {
      return new UUID(in.readLong(), in.readLong());
    }
  }

  static final class Paths extends Serializer<Path> {
    @Override
    public void write(Kryo kryo, Output out, Path path) {
      out.writeString(path.toString());
    }

    @Override
    public Path read(Kryo kryo, Input in, Class<? extends Path> type) {
      return Path.of(in.readString());
    }
  }

  /** A copy is on the heap, with the same position, limit and byte order. */
  static final class Buffers extends Serializer<ByteBuffer> {
    @Override
    public void write(Kryo kryo, Output out, ByteBuffer buffer) {
      byte[] bytes = new byte[buffer.capacity()];
      buffer.duplicate().clear().get(bytes);
      out.writeVarInt(bytes.length, true);
      out.writeBytes(bytes);
      out.writeVarInt(buffer.limit(), true);
      out.writeVarInt(buffer.position(), true);
      out.writeBoolean(buffer.order() == ByteOrder.BIG_ENDIAN);
    }

    @Override
    public ByteBuffer read(Kryo kryo, Input in, Class<? extends ByteBuffer> type) {
      return ByteBuffer.wrap(in.readBytes(in.readVarInt(true)))
          .limit(in.readVarInt(true))
          .position(in.readVarInt(true))
          .order(in.readBoolean() ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
    }
  }

  /** Fails only on an actual value: a field of such a type that holds null does no harm. */
  static final class Refusing extends Serializer<Object> {
    @Override
    public void write(Kryo kryo, Output out, Object value) {
      throw new Refusal(
          "it holds a "
              + value.getClass().getName()
              + ", which cannot be copied. Keep such objects out of records, or in transient"
              + " fields.");
    }

    @Override
    public Object read(Kryo kryo, Input in, Class<?> type) {
      throw new IllegalStateException("Nothing writes a " + type.getName());
    }
  }
}
