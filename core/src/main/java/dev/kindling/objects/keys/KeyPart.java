package dev.kindling.objects.keys;

import dev.kindling.objects.model.FieldModel;
import dev.kindling.util.Refusal;
import java.lang.reflect.Method;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Something that equal keys have in common: what a path of fields and getters leads to.
 *
 * @param path names of fields, and of methods followed by {@code ()}
 */
record KeyPart(List<String> path, Sameness sameness) {
  /** How {@code equals} compares the two values. */
  enum Sameness {
    EQUALS,
    IDENTITY,
    IGNORING_CASE
  }

  private static final ClassValue<Map<String, UnaryOperator<@Nullable Object>>> STEPS =
      new ClassValue<>() {
        @Override
        protected Map<String, UnaryOperator<@Nullable Object>> computeValue(Class<?> type) {
          return new ConcurrentHashMap<>();
        }
      };

  long digest(Object key, KeyRule.Use use) {
    Object value = key;
    for (int i = 0; value != null && i < path.size(); i++) {
      Class<?> type = value.getClass();
      value = STEPS.get(type).computeIfAbsent(path.get(i), name -> step(type, name)).apply(value);
    }
    if (value instanceof Double || value instanceof Float) {
      // Adding zero turns -0.0 into the 0.0 that it may have been found equal to.
      return Double.doubleToLongBits(((Number) value).doubleValue() + 0.0);
    }
    if (value instanceof String text && sameness == Sameness.IGNORING_CASE) {
      return text.codePoints()
          .mapToLong(point -> Character.toLowerCase(Character.toUpperCase(point)))
          .reduce(0, Keys::combine);
    }
    boolean unique = value instanceof Enum<?> || value instanceof Class<?>;
    return sameness == Sameness.IDENTITY && !unique ? 0 : Keys.digest(value, use, true);
  }

  /** A field's name follows that of its class and a dot, since a subclass may hide it. */
  private static UnaryOperator<@Nullable Object> step(Class<?> type, String name) {
    if (name.endsWith("()")) {
      Method getter = getter(type, name.substring(0, name.length() - 2));
      return owner -> {
        try {
          return getter.invoke(owner);
        } catch (ReflectiveOperationException e) {
          // Then equals would have thrown too, so this key equals only itself.
          return null;
        }
      };
    }
    int dot = name.lastIndexOf('.');
    Class<?> owner = type;
    while (owner != null && !owner.getName().equals(name.substring(0, dot))) {
      owner = owner.getSuperclass();
    }
    FieldModel field = owner == null ? null : FieldModel.find(owner, name.substring(dot + 1));
    return instance -> field == null || instance == null ? null : field.get(instance);
  }

  /** Finds the method where it may be called, which for the JDK's classes is often an interface. */
  private static Method getter(Class<?> type, String name) {
    Deque<Class<?>> open = new ArrayDeque<>(List.of(type));
    while (!open.isEmpty()) {
      Class<?> owner = open.remove();
      for (Method method : owner.getDeclaredMethods()) {
        if (method.getName().equals(name)
            && method.getParameterCount() == 0
            && method.trySetAccessible()) {
          return method;
        }
      }
      if (owner.getSuperclass() != null) {
        open.add(owner.getSuperclass());
      }
      open.addAll(List.of(owner.getInterfaces()));
    }
    throw new Refusal(
        "A key compares " + type.getName() + "." + name + "(), which is closed. Open its package.");
  }
}
