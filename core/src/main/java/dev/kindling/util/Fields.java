package dev.kindling.util;

import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Modifier;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What reflection may see of a class, without any JVM flag. */
public final class Fields {
  private record Layout(List<Field> state, boolean open) {}

  private static final ClassValue<Layout> LAYOUTS =
      new ClassValue<>() {
        @Override
        protected Layout computeValue(Class<?> type) {
          return inspect(type);
        }
      };

  private Fields() {}

  /**
   * Returns the accessible fields that are neither static nor transient: a record's in the order of
   * its components, any other class's by name, those of superclasses first.
   */
  public static List<Field> of(Class<?> type) {
    return LAYOUTS.get(type).state();
  }

  /**
   * Returns whether {@link #of} is the whole state: neither the class nor a superclass is the
   * JDK's.
   */
  public static boolean areOpen(Class<?> type) {
    return LAYOUTS.get(type).open();
  }

  /** Returns whether the class is one that the JVM made for a lambda or a method reference. */
  public static boolean isLambda(Class<?> type) {
    return type.isHidden() && type.isSynthetic();
  }

  /** Reads one of the fields that {@link #of} gave. */
  public static @Nullable Object get(Field field, Object owner) {
    try {
      return field.get(owner);
    } catch (IllegalAccessException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }

  /** Returns a record's components, in order. */
  public static @Nullable Object[] components(Object record) {
    return of(record.getClass()).stream().map(field -> get(field, record)).toArray();
  }

  /** Returns a record's canonical constructor, made accessible. */
  public static Constructor<?> constructor(Class<?> record) {
    try {
      Constructor<?> canonical =
          record.getDeclaredConstructor(
              of(record).stream().map(Field::getType).toArray(Class<?>[]::new));
      canonical.setAccessible(true);
      return canonical;
    } catch (NoSuchMethodException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }

  /** Calls a constructor, passing on what it throws. */
  public static Object construct(Constructor<?> constructor, @Nullable Object... arguments) {
    try {
      return constructor.newInstance(arguments);
    } catch (InvocationTargetException e) {
      throw Failures.sneak(e.getTargetException());
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }

  private static Layout inspect(Class<?> type) {
    List<Field> state = new ArrayList<>();
    boolean open = type != Object.class && !type.isArray();
    for (Class<?> owner = type;
        owner != null && owner != Object.class && owner != Record.class;
        owner = owner.getSuperclass()) {
      if (owner == Number.class) {
        continue;
      }
      String module = String.valueOf(owner.getModule().getName());
      if (module.startsWith("java.")
          || module.startsWith("jdk.")
          || !owner.getModule().isOpen(owner.getPackageName(), Fields.class.getModule())) {
        open = false;
        continue;
      }
      state.addAll(0, declaredState(owner));
    }
    return new Layout(List.copyOf(state), open);
  }

  private static List<Field> declaredState(Class<?> owner) {
    List<Field> fields = new ArrayList<>();
    for (Field field : owner.getDeclaredFields()) {
      if ((field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) == 0) {
        field.setAccessible(true);
        fields.add(field);
      }
    }
    if (owner.isRecord()) {
      List<String> order =
          Arrays.stream(owner.getRecordComponents()).map(RecordComponent::getName).toList();
      fields.sort(Comparator.comparingInt(field -> order.indexOf(field.getName())));
    } else {
      fields.sort(Comparator.comparing(Field::getName));
    }
    return fields;
  }
}
