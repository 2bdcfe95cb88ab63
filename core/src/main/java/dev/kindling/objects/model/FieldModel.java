package dev.kindling.objects.model;

import dev.kindling.util.Fields;
import dev.kindling.util.Refusal;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import org.jspecify.annotations.Nullable;

/** One field of a class, and the way to it. Nothing of the wrong type is ever put into it. */
public final class FieldModel {
  private static final long NO_OFFSET = -1;

  private final Class<?> owner;
  private final String name;
  private final Class<?> type;
  private final char code;
  private final int width;
  private final @Nullable Field field;
  private final long offset;

  FieldModel(Field field) {
    this(field.getDeclaringClass(), field.getName(), field.getType(), field);
  }

  /** The field is null for one that only a class's {@code serialPersistentFields} has. */
  FieldModel(Class<?> owner, String name, Class<?> type, @Nullable Field field) {
    this.owner = owner;
    this.name = name;
    this.type = type;
    this.code = Primitives.codeOf(type);
    this.width = Primitives.width(code);
    boolean hasOffset = field != null && !owner.isRecord() && !owner.isHidden();
    this.field = field != null && (hasOffset || field.trySetAccessible()) ? field : null;
    this.offset = field != null && hasOffset ? JvmAccess.offset(field) : NO_OFFSET;
  }

  /** Returns a field that the class or a superclass declares, or null. */
  public static @Nullable FieldModel find(Class<?> type, String name) {
    for (Class<?> owner = type; owner != null; owner = owner.getSuperclass()) {
      for (Field field : owner.getDeclaredFields()) {
        if (field.getName().equals(name) && !Modifier.isStatic(field.getModifiers())) {
          return new FieldModel(field);
        }
      }
    }
    return null;
  }

  public Class<?> owner() {
    return owner;
  }

  public String name() {
    return name;
  }

  public Class<?> type() {
    return type;
  }

  /** Returns its {@link Primitives} code. */
  public char code() {
    return code;
  }

  /** Returns where it lies in an object that is not a record. */
  public long offset() {
    return offset;
  }

  /** Returns null if the class has no such field, or keeps it closed. */
  public @Nullable Field field() {
    return field;
  }

  boolean isTransient() {
    return field != null && Modifier.isTransient(field.getModifiers());
  }

  /** Reads the field of an instance of its class, boxed if it is primitive. */
  public @Nullable Object get(Object instance) {
    if (code != Primitives.REFERENCE) {
      return Primitives.box(code, getBits(instance));
    }
    return offset != NO_OFFSET ? JvmAccess.get(instance, offset) : reflect(instance);
  }

  public long getBits(Object instance) {
    return offset != NO_OFFSET
        ? JvmAccess.getBits(instance, offset, width)
        : Primitives.bits(reflect(instance));
  }

  private @Nullable Object reflect(Object instance) {
    return field == null ? null : Fields.get(field, instance);
  }

  public void setBits(Object instance, long bits) {
    if (offset != NO_OFFSET) {
      JvmAccess.putBits(instance, offset, width, bits);
    }
  }

  public void set(Object instance, @Nullable Object value) {
    Object fitting = fit(value);
    if (code != Primitives.REFERENCE) {
      setBits(instance, Primitives.bits(fitting));
    } else if (offset != NO_OFFSET) {
      JvmAccess.put(instance, offset, fitting);
    }
  }

  /** Returns the value as the field's type, widened if it is primitive, or refuses it. */
  public @Nullable Object fit(@Nullable Object value) {
    if (code == Primitives.REFERENCE) {
      if (value == null || type.isInstance(value)) {
        return value;
      }
      throw unfit(value);
    }
    if (value != null && value.getClass() == Primitives.box(code, 0).getClass()) {
      return value;
    }
    try {
      Object cell = Array.newInstance(type, 1);
      Array.set(cell, 0, value);
      return Array.get(cell, 0);
    } catch (IllegalArgumentException e) {
      throw unfit(value);
    }
  }

  private Refusal unfit(@Nullable Object value) {
    return new Refusal(
        "The field "
            + this
            + " is a "
            + type.getTypeName()
            + ", but the copy of its value is "
            + (value == null ? "null" : "a " + value.getClass().getTypeName())
            + ". Give the field a type that takes both, such as List, Set or Map.");
  }

  @Override
  public String toString() {
    return owner.getName() + "." + name;
  }
}
