package dev.kindling.objects.stored;

import static java.util.Objects.requireNonNull;

import dev.kindling.core.Optional;
import dev.kindling.core.Tuple2;
import dev.kindling.core.Tuple3;
import dev.kindling.core.Tuple4;
import dev.kindling.objects.codec.Output;
import dev.kindling.objects.codec.TaskList;
import dev.kindling.objects.serial.Classes;
import dev.kindling.util.Fields;
import dev.kindling.util.Refusal;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.lang.invoke.MethodType;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Writes the values of one block of an object file. Fields and enum constants go by name, and the
 * only class names are the user's and the JDK's, so a file outlives changes to the engine and most
 * changes to the user's classes.
 */
public final class StoredWriter {
  private static final Map<Class<?>, StoredTag> TAGS =
      Map.ofEntries(
          Map.entry(Boolean.class, StoredTag.BOOLEAN),
          Map.entry(Byte.class, StoredTag.BYTE),
          Map.entry(Short.class, StoredTag.SHORT),
          Map.entry(Character.class, StoredTag.CHAR),
          Map.entry(Integer.class, StoredTag.INT),
          Map.entry(Long.class, StoredTag.LONG),
          Map.entry(Float.class, StoredTag.FLOAT),
          Map.entry(Double.class, StoredTag.DOUBLE),
          Map.entry(String.class, StoredTag.STRING),
          Map.entry(byte[].class, StoredTag.BYTES),
          Map.entry(Tuple2.class, StoredTag.TUPLE2),
          Map.entry(Tuple3.class, StoredTag.TUPLE3),
          Map.entry(Tuple4.class, StoredTag.TUPLE4),
          Map.entry(Optional.class, StoredTag.OPTIONAL),
          Map.entry(java.util.Optional.class, StoredTag.JDK_OPTIONAL),
          Map.entry(ArrayList.class, StoredTag.ARRAY_LIST),
          Map.entry(List.of().getClass(), StoredTag.IMMUTABLE_LIST),
          Map.entry(List.of(0).getClass(), StoredTag.IMMUTABLE_LIST),
          Map.entry(HashSet.class, StoredTag.HASH_SET),
          Map.entry(LinkedHashSet.class, StoredTag.LINKED_HASH_SET),
          Map.entry(HashMap.class, StoredTag.HASH_MAP),
          Map.entry(LinkedHashMap.class, StoredTag.LINKED_HASH_MAP),
          Map.entry(LocalDate.class, StoredTag.LOCAL_DATE),
          Map.entry(Instant.class, StoredTag.INSTANT),
          Map.entry(UUID.class, StoredTag.UUID),
          Map.entry(BigDecimal.class, StoredTag.BIG_DECIMAL));

  private final Classes classes;
  private final Map<Class<?>, Integer> types = new HashMap<>();

  /** The plain objects of the record at hand, which may refer to each other in a cycle. */
  private IdentityHashMap<Object, Integer> objects = new IdentityHashMap<>();

  public StoredWriter(Classes classes) {
    this.classes = classes;
  }

  public void writeRecord(@Nullable Object record, Output out) throws IOException {
    if (!objects.isEmpty()) {
      objects = new IdentityHashMap<>();
    }
    write(record, out);
  }

  private StoredTag tagOf(Object value) {
    Class<?> type = value.getClass();
    StoredTag known = TAGS.get(type);
    if (known != null) {
      return known;
    }
    if (type.isArray()) {
      return StoredTag.ARRAY;
    }
    if (value instanceof Enum<?>) {
      return StoredTag.ENUM;
    }
    if (value instanceof TaskList) {
      return StoredTag.ARRAY_LIST;
    }
    if (Fields.areOpen(type) && !Fields.hasCustomSerialization(type) && !type.isHidden()) {
      return type.isRecord()
          ? StoredTag.RECORD
          : objects.containsKey(value) ? StoredTag.REFERENCE : StoredTag.OBJECT;
    }
    if (value instanceof Serializable) {
      return StoredTag.JAVA;
    }
    // The JDK's views, such as subList and keySet, stand for their elements.
    if (type.getClassLoader() == null && value instanceof Collection<?>) {
      return value instanceof Set<?> ? StoredTag.LINKED_HASH_SET : StoredTag.ARRAY_LIST;
    }
    if (type.getClassLoader() == null && value instanceof Map.Entry<?, ?>) {
      return StoredTag.ENTRY;
    }
    throw new Refusal(
        "A record holds a "
            + type.getName()
            + ", which cannot be stored. Keep such objects out of records, or in transient"
            + " fields.");
  }

  private void write(@Nullable Object value, Output out) throws IOException {
    if (value == null) {
      out.writeByte(StoredTag.NULL.number);
      return;
    }
    StoredTag tag = tagOf(value);
    out.writeByte(tag.number);
    switch (tag) {
      case BOOLEAN, BYTE, SHORT, CHAR, INT, LONG, FLOAT, DOUBLE -> writePrimitive(tag, value, out);
      case STRING -> out.writeString((String) value);
      case BYTES -> writeBytes((byte[]) value, out);
      case ARRAY -> writeArray(value, out);
      case TUPLE2, TUPLE3, TUPLE4, OPTIONAL -> writeFields(value, out);
      case JDK_OPTIONAL -> write(((java.util.Optional<?>) value).orElse(null), out);
      case ENUM -> {
        writeType(((Enum<?>) value).getDeclaringClass(), List.of(), out);
        out.writeString(((Enum<?>) value).name());
      }
      case RECORD, OBJECT -> {
        if (tag == StoredTag.OBJECT) {
          objects.put(value, objects.size());
        }
        writeType(value.getClass(), Fields.of(value.getClass()), out);
        writeFields(value, out);
      }
      case ARRAY_LIST, IMMUTABLE_LIST, HASH_SET, LINKED_HASH_SET -> {
        out.writeSize(((Collection<?>) value).size());
        for (Object element : (Collection<?>) value) {
          write(element, out);
        }
      }
      case HASH_MAP, LINKED_HASH_MAP -> {
        out.writeSize(((Map<?, ?>) value).size());
        for (Map.Entry<?, ?> entry : ((Map<?, ?>) value).entrySet()) {
          writeEntry(entry, out);
        }
      }
      case ENTRY -> writeEntry((Map.Entry<?, ?>) value, out);
      case LOCAL_DATE -> out.writeLong(((LocalDate) value).toEpochDay());
      case INSTANT -> {
        Instant instant = (Instant) value;
        out.writeLong(instant.getEpochSecond());
        out.writeInt(instant.getNano());
      }
      case UUID -> {
        out.writeLong(((UUID) value).getMostSignificantBits());
        out.writeLong(((UUID) value).getLeastSignificantBits());
      }
      case BIG_DECIMAL -> {
        writeBytes(((BigDecimal) value).unscaledValue().toByteArray(), out);
        out.writeInt(((BigDecimal) value).scale());
      }
      case REFERENCE -> out.writeSize(requireNonNull(objects.get(value)));
      default -> writeBytes(serialize(value), out);
    }
  }

  private static void writePrimitive(StoredTag tag, Object value, Output out) {
    switch (tag) {
      case BOOLEAN -> out.writeByte((Boolean) value ? 1 : 0);
      case BYTE -> out.writeByte((Byte) value);
      case SHORT -> out.writeChar((char) (short) (Short) value);
      case CHAR -> out.writeChar((Character) value);
      case INT -> out.writeInt((Integer) value);
      case LONG -> out.writeLong((Long) value);
      case FLOAT -> out.writeInt(Float.floatToRawIntBits((Float) value));
      default -> out.writeDouble((Double) value);
    }
  }

  /**
   * Returns the tag that all elements of an array of primitives have, and that is left out for
   * them.
   */
  static @Nullable StoredTag elementTag(Class<?> array) {
    return array.getComponentType().isPrimitive()
        ? TAGS.get(MethodType.methodType(array.getComponentType()).wrap().returnType())
        : null;
  }

  private void writeArray(Object array, Output out) throws IOException {
    writeType(array.getClass(), List.of(), out);
    out.writeSize(Array.getLength(array));
    if (array instanceof double[] numbers) {
      for (double number : numbers) {
        out.writeDouble(number);
      }
    } else if (array instanceof int[] numbers) {
      for (int number : numbers) {
        out.writeInt(number);
      }
    } else if (array instanceof Object[] elements) {
      for (Object element : elements) {
        write(element, out);
      }
    } else {
      StoredTag tag = requireNonNull(elementTag(array.getClass()));
      for (int i = 0; i < Array.getLength(array); i++) {
        writePrimitive(tag, Array.get(array, i), out);
      }
    }
  }

  private void writeFields(Object value, Output out) throws IOException {
    for (Field field : Fields.of(value.getClass())) {
      write(Fields.get(field, value), out);
    }
  }

  private void writeEntry(Map.Entry<?, ?> entry, Output out) throws IOException {
    write(entry.getKey(), out);
    write(entry.getValue(), out);
  }

  private static void writeBytes(byte[] bytes, Output out) {
    out.writeSize(bytes.length);
    out.writeBytes(bytes, 0, bytes.length);
  }

  /**
   * Writes a class's number in this block and, the first time, its name and those of its fields.
   */
  private void writeType(Class<?> type, List<Field> fields, Output out) {
    Integer known = types.putIfAbsent(type, types.size());
    out.writeSize(known == null ? types.size() - 1 : known);
    if (known == null) {
      classes.remember(type);
      out.writeString(type.getName());
      out.writeSize(fields.size());
      fields.forEach(field -> out.writeString(field.getName()));
    }
  }

  /** Java serialization, in which the user's records and plain objects are again in this format. */
  private byte[] serialize(Object value) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream java =
        new ObjectOutputStream(bytes) {
          {
            enableReplaceObject(true);
          }

          @Override
          protected void annotateClass(Class<?> type) {
            classes.remember(type);
          }

          @Override
          protected Object replaceObject(Object inner) throws IOException {
            boolean staysInJava =
                inner instanceof Serializable
                    && !(inner instanceof TaskList)
                    && (!Fields.areOpen(inner.getClass()) || tagOf(inner) == StoredTag.JAVA);
            if (staysInJava) {
              return inner;
            }
            Output nested = new Output(64);
            StoredWriter.this.write(inner, nested);
            return new AbstractMap.SimpleImmutableEntry<>(StoredTag.NESTED, nested.toArray());
          }
        }) {
      java.writeObject(value);
    }
    return bytes.toByteArray();
  }
}
