package dev.kindling.objects.stored;

import dev.kindling.core.Optional;
import dev.kindling.core.Tuple2;
import dev.kindling.core.Tuple3;
import dev.kindling.core.Tuple4;
import dev.kindling.objects.codec.Input;
import dev.kindling.objects.model.ClassModel;
import dev.kindling.objects.serial.Classes;
import dev.kindling.util.Casts;
import dev.kindling.util.Fields;
import dev.kindling.util.Refusal;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectStreamClass;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Instant;
import java.time.LocalDate;
import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Reads the values of one block of an object file of version 1. A field that the class has gained
 * since gets its default, and one that it has lost is an error, since dropping it would lose data.
 */
public final class Version1Reader {
  /** A class, and for each stored field its position among the fields that the class has now. */
  private static final class Type {
    final Class<?> type;
    final int[] positions;
    @Nullable Constructor<?> constructor;

    Type(Class<?> type, int[] positions) {
      this.type = type;
      this.positions = positions;
    }
  }

  private final Classes classes;
  private final List<Type> types = new ArrayList<>();
  private final List<Object> objects = new ArrayList<>();

  public Version1Reader(Classes classes) {
    this.classes = classes;
  }

  public @Nullable Object readRecord(Input in) throws IOException {
    objects.clear();
    return read(in);
  }

  private @Nullable Object read(Input in) throws IOException {
    return read(Version1Tag.of(in.readByte()), in);
  }

  private @Nullable Object read(Version1Tag tag, Input in) throws IOException {
    return switch (tag) {
      case NULL -> null;
      case BOOLEAN -> (Object) (in.readByte() != 0);
      case BYTE -> (Object) in.readByte();
      case SHORT -> (Object) (short) in.readChar();
      case CHAR -> (Object) in.readChar();
      case INT -> (Object) in.readInt();
      case LONG -> (Object) in.readLong();
      case FLOAT -> (Object) Float.intBitsToFloat(in.readInt());
      case DOUBLE -> (Object) in.readDouble();
      case STRING -> in.readString();
      case BYTES -> in.readBytes(in.readSize());
      case ARRAY -> readArray(in);
      case TUPLE2 -> new Tuple2<>(read(in), read(in));
      case TUPLE3 -> new Tuple3<>(read(in), read(in), read(in));
      case TUPLE4 -> new Tuple4<>(read(in), read(in), read(in), read(in));
      case OPTIONAL -> Optional.ofNullable(read(in));
      case JDK_OPTIONAL -> java.util.Optional.ofNullable(read(in));
      case ENUM -> constant(Casts.to(readType(in).type), in.readString());
      case RECORD, OBJECT -> readFields(readType(in), tag == Version1Tag.OBJECT, in);
      case ARRAY_LIST -> readAll(new ArrayList<>(), in);
      case IMMUTABLE_LIST -> readAll(new ArrayList<>(), in).stream().toList();
      case HASH_SET -> readAll(new HashSet<>(), in);
      case LINKED_HASH_SET -> readAll(new LinkedHashSet<>(), in);
      case HASH_MAP -> readAll(new HashMap<>(), in);
      case LINKED_HASH_MAP -> readAll(new LinkedHashMap<>(), in);
      case ENTRY -> new AbstractMap.SimpleEntry<>(read(in), read(in));
      case LOCAL_DATE -> LocalDate.ofEpochDay(in.readLong());
      case INSTANT -> Instant.ofEpochSecond(in.readLong(), in.readInt());
      case UUID -> new UUID(in.readLong(), in.readLong());
      case BIG_DECIMAL -> new BigDecimal(new BigInteger(in.readBytes(in.readSize())), in.readInt());
      case JAVA -> deserialize(in.readBytes(in.readSize()));
      case REFERENCE -> objects.get(in.readSize());
    };
  }

  private static <E extends Enum<E>> Object constant(Class<E> type, String name) {
    return Enum.valueOf(type, name);
  }

  private Collection<@Nullable Object> readAll(Collection<@Nullable Object> into, Input in)
      throws IOException {
    for (int left = in.readSize(); left > 0; left--) {
      into.add(read(in));
    }
    return into;
  }

  private Object readAll(Map<@Nullable Object, @Nullable Object> into, Input in)
      throws IOException {
    for (int left = in.readSize(); left > 0; left--) {
      into.put(read(in), read(in));
    }
    return into;
  }

  private Object readArray(Input in) throws IOException {
    Class<?> type = readType(in).type;
    Object array = Array.newInstance(type.getComponentType(), in.readSize());
    if (array instanceof double[] numbers) {
      Arrays.setAll(numbers, i -> in.readDouble());
    } else if (array instanceof int[] numbers) {
      Arrays.setAll(numbers, i -> in.readInt());
    } else {
      Version1Tag tag = Version1Tag.ofElements(type.getComponentType());
      for (int i = 0; i < Array.getLength(array); i++) {
        Array.set(array, i, tag == null ? read(in) : read(tag, in));
      }
    }
    return array;
  }

  /** A class may have become a record since it was stored, or the reverse. */
  private Object readFields(Type stored, boolean numbered, Input in) throws IOException {
    List<Field> fields = Fields.of(stored.type);
    int number = objects.size();
    if (stored.type.isRecord()) {
      if (numbered) {
        objects.add(stored);
      }
      @Nullable Object[] components = new Object[fields.size()];
      for (int i = 0; stored.positions.length < components.length && i < components.length; i++) {
        components[i] = Array.get(Array.newInstance(fields.get(i).getType(), 1), 0);
      }
      for (int position : stored.positions) {
        components[position] = read(in);
      }
      if (stored.constructor == null) {
        stored.constructor = Fields.constructor(stored.type);
      }
      Object record = Fields.construct(stored.constructor, components);
      if (numbered) {
        objects.set(number, record);
      }
      return record;
    }
    Object object = ClassModel.of(stored.type).allocate();
    if (numbered) {
      objects.add(object);
    }
    try {
      for (int position : stored.positions) {
        fields.get(position).set(object, read(in));
      }
    } catch (IllegalAccessException e) {
      throw new IOException(e);
    }
    return object;
  }

  private Type readType(Input in) {
    int number = in.readSize();
    if (number == types.size()) {
      Class<?> type = classes.require(in.readString());
      // A subclass may hide a field, so each name is used up as it is matched.
      List<String> names = new ArrayList<>(Fields.of(type).stream().map(Field::getName).toList());
      int[] positions = new int[in.readSize()];
      for (int i = 0; i < positions.length; i++) {
        String name = in.readString();
        positions[i] = names.indexOf(name);
        if (positions[i] < 0) {
          throw new Refusal(
              type.getName()
                  + " no longer has the field "
                  + name
                  + ". Put it back to read the file.");
        }
        names.set(positions[i], "");
      }
      types.add(new Type(type, positions));
    }
    return types.get(number);
  }

  private Object deserialize(byte[] bytes) throws IOException {
    try (ObjectInputStream java =
        new ObjectInputStream(new ByteArrayInputStream(bytes)) {
          {
            enableResolveObject(true);
          }

          @Override
          protected Class<?> resolveClass(ObjectStreamClass description)
              throws IOException, ClassNotFoundException {
            return description.getName().contains(".") || !description.getName().matches("[a-z]+")
                ? classes.load(description.getName())
                : super.resolveClass(description);
          }

          @Override
          protected @Nullable Object resolveObject(Object inner) throws IOException {
            return inner instanceof AbstractMap.SimpleImmutableEntry<?, ?> entry
                    && Version1Tag.NESTED.equals(entry.getKey())
                    && entry.getValue() instanceof byte[] nested
                ? Version1Reader.this.read(new Input(nested))
                : inner;
          }
        }) {
      return java.readObject();
    } catch (ClassNotFoundException e) {
      throw Classes.missing(e);
    }
  }
}
