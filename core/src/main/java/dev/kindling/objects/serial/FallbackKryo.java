package dev.kindling.objects.serial;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.Serializer;
import com.esotericsoftware.kryo.serializers.ClosureSerializer;
import com.esotericsoftware.kryo.serializers.FieldSerializer;
import com.esotericsoftware.kryo.util.DefaultClassResolver;
import com.esotericsoftware.kryo.util.DefaultInstantiatorStrategy;
import com.esotericsoftware.kryo.util.MapReferenceResolver;
import dev.kindling.core.Tuple2;
import dev.kindling.objects.codec.Input;
import dev.kindling.objects.codec.Output;
import dev.kindling.objects.codec.TaskList;
import dev.kindling.util.Fields;
import dev.kindling.util.Refusal;
import java.io.Serializable;
import java.lang.reflect.InvocationHandler;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Date;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.objenesis.strategy.StdInstantiatorStrategy;

/**
 * Kryo, held to what it copies faithfully. Left alone, it rebuilds any collection by adding to an
 * empty one, skips {@code readObject}, and needs JVM flags for the JDK's classes. Those cases go to
 * Java serialization instead.
 */
final class FallbackKryo extends Kryo {
  private static final int KEPT_BUFFER = 1 << 16;

  /** Not ZonedDateTime: Kryo drops its offset, and so moves a time in an hour that repeats. */
  private static final Set<Class<?>> TRUSTED =
      Set.of(
          ArrayList.class,
          LinkedList.class,
          ArrayDeque.class,
          HashMap.class,
          LinkedHashMap.class,
          TreeMap.class,
          HashSet.class,
          LinkedHashSet.class,
          TreeSet.class,
          BigDecimal.class,
          BigInteger.class,
          Date.class,
          Instant.class,
          Duration.class,
          LocalDate.class,
          LocalTime.class,
          LocalDateTime.class,
          OffsetDateTime.class,
          java.util.Optional.class,
          java.util.OptionalInt.class,
          java.util.OptionalLong.class,
          java.util.OptionalDouble.class,
          Map.of().getClass(),
          Map.of(1, 1).getClass(),
          Set.of().getClass(),
          Set.of(1).getClass(),
          Arrays.asList().getClass());

  /** Kryo would put null for an object that can only be made once its parts have been read. */
  private static final class FinishedReferences extends MapReferenceResolver {
    @Override
    public Object getReadObject(@SuppressWarnings("rawtypes") Class type, int id) {
      Object object = super.getReadObject(type, id);
      if (object == null) {
        throw new Refusal(
            "A record or an immutable collection contains itself, and so cannot be copied. Make one"
                + " class in the cycle a plain class, and start from that.");
      }
      return object;
    }
  }

  private final Serialization serialization;
  private final com.esotericsoftware.kryo.io.Output output =
      new com.esotericsoftware.kryo.io.Output(1024, -1);
  private final com.esotericsoftware.kryo.io.Input input = new com.esotericsoftware.kryo.io.Input();

  FallbackKryo(Serialization serialization) {
    super(
        new DefaultClassResolver() {
          @Override
          protected Class<?> getTypeByName(String name) {
            return serialization.classes().require(name);
          }
        },
        new FinishedReferences());
    this.serialization = serialization;
    setRegistrationRequired(false);
    setOptimizedGenerics(false);
    setInstantiatorStrategy(new DefaultInstantiatorStrategy(new StdInstantiatorStrategy()));
    register(ClosureSerializer.Closure.class, new KryoSerializers.ViaJava(serialization));
    register(InvocationHandler.class, new KryoSerializers.ViaJava(serialization));
    List.of(ArrayList.class, HashMap.class, HashSet.class, Tuple2.class).forEach(this::register);
  }

  @Override
  public Serializer<?> getDefaultSerializer(@SuppressWarnings("rawtypes") Class raw) {
    Class<?> type = raw;
    serialization.classes().remember(type);
    if (type.isArray()
        || Enum.class.isAssignableFrom(type)
        || Charset.class.isAssignableFrom(type)
        || TRUSTED.contains(type)) {
      return super.getDefaultSerializer(type);
    }
    if (type == List.of().getClass() || type == List.of(1).getClass()) {
      return new KryoSerializers.Copied(KryoSerializers::immutableList);
    }
    if (type == Path.of("").getClass()) {
      return new KryoSerializers.Paths();
    }
    if (ByteBuffer.class.isAssignableFrom(type)) {
      return new KryoSerializers.Buffers();
    }
    if (type == UUID.class) {
      return new KryoSerializers.Uuids();
    }
    if (Fields.areOpen(type) && !Fields.hasCustomSerialization(type) && type != SharedValue.class) {
      return type.isRecord() ? new KryoSerializers.Records(type) : fieldByField(type);
    }
    if (TaskList.class.isAssignableFrom(type)) {
      return new KryoSerializers.Copied(elements -> elements);
    }
    if (Serializable.class.isAssignableFrom(type)) {
      return new KryoSerializers.ViaJava(serialization);
    }
    // Views such as subList and keySet stand for their elements.
    if (type.getClassLoader() == null && Set.class.isAssignableFrom(type)) {
      return new KryoSerializers.Copied(LinkedHashSet::new);
    }
    if (type.getClassLoader() == null && Collection.class.isAssignableFrom(type)) {
      return new KryoSerializers.Copied(elements -> elements);
    }
    if (type.getClassLoader() == null && Map.Entry.class.isAssignableFrom(type)) {
      return new KryoSerializers.Entries();
    }
    return new KryoSerializers.Refusing();
  }

  /** No constructor runs, as in Java serialization: one with side effects would repeat them. */
  private Serializer<?> fieldByField(Class<?> type) {
    FieldSerializer.FieldSerializerConfig config = new FieldSerializer.FieldSerializerConfig();
    config.setIgnoreSyntheticFields(false);
    return new KryoSerializers.Plain<>(this, type, config);
  }

  void encode(@Nullable Object value, boolean withClass, Output out) {
    output.reset();
    if (withClass) {
      writeClassAndObject(output, value);
    } else {
      writeObject(output, value);
    }
    out.writeSize(output.position());
    out.writeBytes(output.getBuffer(), 0, output.position());
    if (output.getBuffer().length > KEPT_BUFFER) {
      output.setBuffer(new byte[1024], -1);
    }
  }

  @Nullable Object decode(@Nullable Class<?> type, Input in) {
    // A copy, since Kryo alters its buffer while it reads a string, and pages are shared.
    input.setBuffer(in.readBytes(in.readSize()));
    Object value = type == null ? readClassAndObject(input) : readObject(input, type);
    input.setBuffer(new byte[0]);
    return value;
  }
}
