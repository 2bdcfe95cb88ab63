package dev.kindling.objects.model;

import dev.kindling.core.Tuple2;
import dev.kindling.core.Tuple3;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import org.jspecify.annotations.Nullable;

/**
 * Tells whether objects can never change, quickly while they are of a few classes. One thread uses
 * it.
 */
public final class Immutables {
  private static final int DEEPEST = 4;

  private static final ClassValue<Boolean> PROVEN =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          try {
            return isProven(type, 0);
          } catch (NoClassDefFoundError ofAFieldsType) {
            return false;
          }
        }
      };

  private Class<?> lastProven = String.class;
  private Class<?> earlierProven = String.class;
  private Class<?> lastUnproven = Object.class;

  /** Returns true only if neither the value nor anything that it holds can change. */
  public boolean contains(@Nullable Object value) {
    if (value instanceof Tuple2<?, ?> pair) {
      return containsPart(pair._1) && containsPart(pair._2);
    }
    if (value instanceof Tuple3<?, ?, ?> three) {
      return containsPart(three._1) && containsPart(three._2) && containsPart(three._3);
    }
    return containsPart(value);
  }

  private boolean containsPart(@Nullable Object value) {
    if (value == null
        || value instanceof String
        || value instanceof Long
        || value instanceof Integer
        || value instanceof Double) {
      return true;
    }
    Class<?> type = value.getClass();
    return type == lastProven || type == earlierProven || (type != lastUnproven && learn(type));
  }

  private boolean learn(Class<?> type) {
    if (!PROVEN.get(type)) {
      lastUnproven = type;
      return false;
    }
    earlierProven = lastProven;
    lastProven = type;
    return true;
  }

  /**
   * Goes by the fields' declared types, so that it holds for every instance of exactly this class.
   */
  private static boolean isProven(Class<?> type, int depth) {
    if (type.isPrimitive() || ValueTypes.isImmutable(type) || Enum.class.isAssignableFrom(type)) {
      return true;
    }
    if (depth == DEEPEST || type.isArray() || ClassModel.isJdks(type)) {
      return false;
    }
    for (Class<?> owner = type;
        owner != null && owner != Object.class && owner != Record.class;
        owner = owner.getSuperclass()) {
      if (ClassModel.isJdks(owner)) {
        return false;
      }
      for (Field field : owner.getDeclaredFields()) {
        if (!Modifier.isStatic(field.getModifiers()) && !isProven(field, depth)) {
          return false;
        }
      }
    }
    return true;
  }

  private static boolean isProven(Field field, int depth) {
    Class<?> type = field.getType();
    return Modifier.isFinal(field.getModifiers())
        && (Modifier.isFinal(type.getModifiers()) || type.isEnum())
        && isProven(type, depth + 1);
  }
}
