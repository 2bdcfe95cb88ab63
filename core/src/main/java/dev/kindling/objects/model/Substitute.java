package dev.kindling.objects.model;

import dev.kindling.objects.serial.PlainLambda;
import dev.kindling.util.Casts;
import dev.kindling.util.Fields;
import java.io.IOException;
import java.io.Serializable;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Objects that Java serialization does not take field by field, as parts to rebuild them from. */
public enum Substitute {
  // Stored files name these by position, so new ones go at the end.
  OPTIONAL,
  OPTIONAL_INT,
  OPTIONAL_LONG,
  OPTIONAL_DOUBLE,
  PATH,
  CHARSET,
  /** The copy is on the heap, with the same position, limit and byte order. */
  BYTE_BUFFER,
  /** This and the next four are views, such as {@code subList}, which stand for their elements. */
  ENTRY,
  SORTED_SET_VIEW,
  SET_VIEW,
  COLLECTION_VIEW,
  MAP_VIEW,
  PROXY,
  PLAIN_LAMBDA;

  static @Nullable Substitute of(Class<?> type) {
    boolean serializable = Serializable.class.isAssignableFrom(type);
    if (Proxy.isProxyClass(type)) {
      return PROXY;
    }
    if (Fields.isLambda(type)) {
      return serializable ? null : PLAIN_LAMBDA;
    }
    if (serializable || !ClassModel.isJdks(type)) {
      return null;
    }
    List<Class<?>> kinds =
        List.of(
            java.util.Optional.class,
            OptionalInt.class,
            OptionalLong.class,
            OptionalDouble.class,
            Path.of("").getClass(),
            Charset.class,
            ByteBuffer.class,
            Map.Entry.class,
            SortedSet.class,
            Set.class,
            Collection.class,
            Map.class);
    for (int i = 0; i < kinds.size(); i++) {
      if (kinds.get(i).isAssignableFrom(type)) {
        return values()[i];
      }
    }
    return null;
  }

  public @Nullable Object[] parts(Object value) throws IOException {
    return switch (this) {
      case OPTIONAL -> ((java.util.Optional<?>) value).stream().toArray();
      case OPTIONAL_INT -> ((OptionalInt) value).stream().boxed().toArray();
      case OPTIONAL_LONG -> ((OptionalLong) value).stream().boxed().toArray();
      case OPTIONAL_DOUBLE -> ((OptionalDouble) value).stream().boxed().toArray();
      case PATH, CHARSET -> new Object[] {value.toString()};
      case BYTE_BUFFER -> {
        ByteBuffer buffer = (ByteBuffer) value;
        byte[] bytes = new byte[buffer.capacity()];
        buffer.duplicate().clear().get(bytes);
        yield new Object[] {
          bytes, buffer.limit(), buffer.position(), buffer.order() == ByteOrder.BIG_ENDIAN
        };
      }
      case ENTRY ->
          new Object[] {((Map.Entry<?, ?>) value).getKey(), ((Map.Entry<?, ?>) value).getValue()};
      case SORTED_SET_VIEW ->
          new Object[] {((SortedSet<?>) value).comparator(), ((SortedSet<?>) value).toArray()};
      case SET_VIEW, COLLECTION_VIEW -> ((Collection<?>) value).toArray();
      case MAP_VIEW -> new Object[] {new LinkedHashMap<>((Map<?, ?>) value)};
      case PROXY ->
          new Object[] {value.getClass().getInterfaces(), Proxy.getInvocationHandler(value)};
      case PLAIN_LAMBDA -> new Object[] {PlainLambda.describe(value)};
    };
  }

  public Object build(Object[] parts, ClassLoader loader) {
    boolean none = parts.length == 0;
    return switch (this) {
      case OPTIONAL -> none ? java.util.Optional.empty() : java.util.Optional.of(parts[0]);
      case OPTIONAL_INT -> none ? OptionalInt.empty() : OptionalInt.of((Integer) parts[0]);
      case OPTIONAL_LONG -> none ? OptionalLong.empty() : OptionalLong.of((Long) parts[0]);
      case OPTIONAL_DOUBLE -> none ? OptionalDouble.empty() : OptionalDouble.of((Double) parts[0]);
      case PATH -> Path.of((String) parts[0]);
      case CHARSET -> Charset.forName((String) parts[0]);
      case BYTE_BUFFER ->
          ByteBuffer.wrap((byte[]) parts[0])
              .limit((Integer) parts[1])
              .position((Integer) parts[2])
              .order((Boolean) parts[3] ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
      case ENTRY -> new AbstractMap.SimpleEntry<>(parts[0], parts[1]);
      case SORTED_SET_VIEW -> {
        Set<Object> sorted = new TreeSet<>(Casts.<Comparator<Object>>to(parts[0]));
        sorted.addAll(Arrays.asList((Object[]) parts[1]));
        yield sorted;
      }
      case SET_VIEW -> new LinkedHashSet<>(Arrays.asList(parts));
      case COLLECTION_VIEW -> new ArrayList<>(Arrays.asList(parts));
      case MAP_VIEW -> parts[0];
      case PROXY -> proxy((Class<?>[]) parts[0], (InvocationHandler) parts[1], loader);
      case PLAIN_LAMBDA -> PlainLambda.rebuild((PlainLambda.Description) parts[0]);
    };
  }

  /** Makes a proxy in a loader that sees its interfaces. */
  public static Object proxy(Class<?>[] interfaces, InvocationHandler handler, ClassLoader usual) {
    ClassLoader loader = usual;
    for (Class<?> each : interfaces) {
      if (!Modifier.isPublic(each.getModifiers())) {
        loader = each.getClassLoader();
      }
    }
    return Proxy.newProxyInstance(loader, interfaces, handler);
  }
}
