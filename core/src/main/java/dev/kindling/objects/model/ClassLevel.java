package dev.kindling.objects.model;

import java.io.ObjectStreamClass;
import java.io.ObjectStreamField;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What one class of a hierarchy adds to an object's copy.
 *
 * @param fields the primitive ones first, as Java serialization has them
 * @param optional whether Java serialization would leave these fields to a constructor
 */
public record ClassLevel(
    Class<?> type,
    List<FieldModel> fields,
    @Nullable MethodHandle writeObject,
    @Nullable MethodHandle readObject,
    boolean optional) {
  private static final MethodType HOOK =
      MethodType.methodType(void.class, Object.class, Object.class);

  /** Describes a class by the fields that it declares and does not mark transient. */
  static ClassLevel plain(Class<?> type, List<FieldModel> declared, boolean optional) {
    List<FieldModel> fields = new ArrayList<>();
    for (FieldModel field : declared) {
      if (!field.isTransient()) {
        fields.add(field);
      }
    }
    return new ClassLevel(type, List.copyOf(fields), null, null, optional);
  }

  /** Describes a serializable class as Java serialization sees it. */
  static ClassLevel serial(Class<?> type, List<FieldModel> declared) {
    List<FieldModel> fields = plain(type, declared, false).fields();
    if (constant(type, "serialPersistentFields") != null) {
      fields = new ArrayList<>();
      for (ObjectStreamField listed : ObjectStreamClass.lookup(type).getFields()) {
        FieldModel match = new FieldModel(type, listed.getName(), listed.getType(), null);
        for (FieldModel field : declared) {
          if (field.name().equals(listed.getName()) && field.type() == listed.getType()) {
            match = field;
          }
        }
        fields.add(match);
      }
    }
    return new ClassLevel(
        type,
        List.copyOf(fields),
        hook("writeObjectForSerialization", type),
        hook("readObjectForSerialization", type),
        false);
  }

  private static @Nullable MethodHandle hook(String question, Class<?> type) {
    return JvmAccess.serialization(question, type) instanceof MethodHandle hook
        ? hook.asType(HOOK)
        : null;
  }

  private static @Nullable Field constant(Class<?> type, String name) {
    for (Field field : type.getDeclaredFields()) {
      if (field.getName().equals(name) && Modifier.isStatic(field.getModifiers())) {
        return field;
      }
    }
    return null;
  }

  /** Returns whether the class writes or reads itself. */
  public boolean hasHooks() {
    return writeObject != null || readObject != null;
  }

  /** Returns the {@code serialVersionUID} that a class with hooks declares, or 0. */
  public long version() {
    return hasHooks() && constant(type, "serialVersionUID") != null
        ? ObjectStreamClass.lookup(type).getSerialVersionUID()
        : 0;
  }
}
