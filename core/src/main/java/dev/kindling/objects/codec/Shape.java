package dev.kindling.objects.codec;

import dev.kindling.core.Optional;
import dev.kindling.core.Tuple2;
import dev.kindling.core.Tuple3;
import dev.kindling.core.Tuple4;
import dev.kindling.objects.serial.Classes;
import dev.kindling.util.Fields;
import java.lang.reflect.Field;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The structure of the values seen so far, from which a {@link Codec} is built. When a value does
 * not fit, its shape is {@linkplain #merge merged} in. Shapes only widen, and only so far: beyond
 * eight alternatives or eight levels, Kryo takes anything.
 *
 * @param type the exact class that the kind needs, or {@code Object}
 */
public record Shape(Kind kind, Class<?> type, List<Shape> parts) {
  /** What a shape's type and parts mean. */
  public enum Kind {
    /** Null and nothing else. */
    NULL,
    /** A boxed primitive, a string or an array of primitives. */
    LEAF,
    ENUM,
    /** A {@link Tuple2}; the parts are its fields. */
    PAIR,
    /**
     * A record, a longer tuple or a plain class; the parts are its fields that are not primitive.
     */
    FIELDS,
    /** An {@link ArrayList}; the part is its elements. */
    LIST,
    /** An array of objects; the part is its elements. */
    ARRAY,
    /** Any one of the parts, after a byte that says which. With no parts, nothing. */
    CHOICE,
    /** An instance of the type, written by Kryo. */
    OPAQUE,
    /** Anything, written by Kryo. */
    ANY
  }

  static final Shape NOTHING = new Shape(Kind.CHOICE, Object.class, List.of());
  private static final Shape NULL = new Shape(Kind.NULL, Object.class, List.of());
  private static final Shape ANY = new Shape(Kind.ANY, Object.class, List.of());
  private static final int MOST_CHOICES = 8;
  private static final int MOST_LEVELS = 8;
  private static final Set<Class<?>> IMMUTABLE =
      Set.of(
          BigDecimal.class,
          BigInteger.class,
          UUID.class,
          Instant.class,
          Duration.class,
          LocalDate.class,
          LocalTime.class,
          LocalDateTime.class);

  /** Returns the narrowest shape that the value has. */
  public static Shape of(@Nullable Object value) {
    return of(value, new ArrayList<>());
  }

  private static Shape of(@Nullable Object value, List<Class<?>> enclosing) {
    if (value == null) {
      return NULL;
    }
    Class<?> type = typeOf(value);
    if (LeafCodecs.has(type)) {
      return new Shape(Kind.LEAF, type, List.of());
    }
    if (value instanceof Enum<?>) {
      return new Shape(Kind.ENUM, type, List.of());
    }
    if (type.isHidden()
        || java.lang.reflect.Proxy.isProxyClass(type)
        || enclosing.size() == MOST_LEVELS) {
      return ANY;
    }
    enclosing.add(type);
    Shape shape;
    if (value instanceof Tuple2<?, ?> pair) {
      shape = new Shape(Kind.PAIR, type, List.of(of(pair._1, enclosing), of(pair._2, enclosing)));
    } else if (type == ArrayList.class) {
      shape = new Shape(Kind.LIST, type, List.of(ofAll((List<?>) value, enclosing)));
    } else if (value instanceof Object[] array) {
      shape = new Shape(Kind.ARRAY, type, List.of(ofAll(Arrays.asList(array), enclosing)));
    } else if (isTree(type)
        && !(type.isRecord() && enclosing.indexOf(type) < enclosing.size() - 1)) {
      shape =
          new Shape(
              Kind.FIELDS,
              type,
              Fields.of(type).stream()
                  .filter(field -> !field.getType().isPrimitive())
                  .map(field -> of(Fields.get(field, value), enclosing))
                  .toList());
    } else {
      shape = new Shape(Kind.OPAQUE, type, List.of());
    }
    enclosing.remove(enclosing.size() - 1);
    return shape;
  }

  private static Shape ofAll(List<?> elements, List<Class<?>> enclosing) {
    Shape all = NOTHING;
    for (Object element : elements) {
      all = all.merge(of(element, enclosing));
    }
    return all;
  }

  /** Returns the class by which a choice tells its parts apart. */
  static Class<?> typeOf(@Nullable Object value) {
    if (value instanceof Enum<?> constant) {
      return constant.getDeclaringClass();
    }
    if (value instanceof AbstractList<?> && value instanceof TaskList) {
      return ArrayList.class;
    }
    return value == null ? Object.class : value.getClass();
  }

  /**
   * Returns whether copying field by field is faithful: nothing inside can lead back to the object.
   */
  private static boolean isTree(Class<?> type) {
    if (!Fields.areOpen(type)
        || Fields.hasCustomSerialization(type)
        || Fields.of(type).size() > 100) {
      return false;
    }
    return type.isRecord()
        || type == Tuple3.class
        || type == Tuple4.class
        || type == Optional.class
        || Fields.of(type).stream()
            .map(Field::getType)
            .allMatch(
                held ->
                    held.isPrimitive()
                        || held.isEnum()
                        || LeafCodecs.has(held)
                        || IMMUTABLE.contains(held));
  }

  /** Returns the narrowest shape that has the values of both. */
  public Shape merge(Shape other) {
    if (equals(other) || kind == Kind.ANY) {
      return this;
    }
    if (other.kind == Kind.ANY) {
      return other;
    }
    List<Shape> choices = new ArrayList<>(choices());
    for (Shape added : other.choices()) {
      int same = 0;
      while (same < choices.size() && !choices.get(same).hasSameHead(added)) {
        same++;
      }
      if (same == choices.size()) {
        choices.add(added);
      } else {
        choices.set(same, choices.get(same).mergeParts(added));
      }
    }
    if (choices.size() > MOST_CHOICES) {
      return ANY;
    }
    return choices.size() == 1
        ? choices.get(0)
        : new Shape(Kind.CHOICE, Object.class, List.copyOf(choices));
  }

  private List<Shape> choices() {
    return kind == Kind.CHOICE ? parts : List.of(this);
  }

  private boolean hasSameHead(Shape other) {
    return type == other.type && (kind == Kind.NULL) == (other.kind == Kind.NULL);
  }

  private Shape mergeParts(Shape other) {
    if (kind != other.kind) {
      return new Shape(Kind.OPAQUE, type, List.of());
    }
    return new Shape(
        kind,
        type,
        IntStream.range(0, parts.size())
            .mapToObj(i -> parts.get(i).merge(other.parts.get(i)))
            .toList());
  }

  void write(Output out) {
    out.writeByte(kind.ordinal());
    int leaf = LeafCodecs.numberOf(type);
    out.writeByte(leaf);
    if (leaf < 0) {
      out.writeString(type.getName());
    }
    out.writeSize(parts.size());
    parts.forEach(part -> part.write(out));
  }

  static Shape read(Input in, Classes classes) {
    Kind kind = Kind.values()[in.readByte()];
    int leaf = in.readByte();
    Class<?> type = leaf < 0 ? classes.require(in.readString()) : LeafCodecs.typeOf(leaf);
    Shape[] parts = new Shape[in.readSize()];
    Arrays.setAll(parts, i -> read(in, classes));
    return new Shape(kind, type, List.of(parts));
  }

  // Written out because the generated ones cost a bootstrap on every start, and run slowly cold.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Shape that
        && kind == that.kind
        && type == that.type
        && parts.equals(that.parts);
  }

  @Override
  public int hashCode() {
    return (kind.ordinal() * 31 + type.hashCode()) * 31 + parts.hashCode();
  }
}
