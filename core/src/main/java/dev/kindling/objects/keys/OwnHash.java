package dev.kindling.objects.keys;

import static java.util.Objects.requireNonNull;

import dev.kindling.util.Fields;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.AbstractMap;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Currency;
import java.util.Deque;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.objenesis.instantiator.ObjectInstantiator;
import org.objenesis.strategy.StdInstantiatorStrategy;

/**
 * The rule for a class with a {@code hashCode} of its own, whose fields may hold an enum or a
 * class.
 *
 * <p>Those hash by identity, and so differently in each JVM. Tables use the key's own hash, but it
 * is placed by that of a copy in which such fields are null. If the class cannot stand that, all
 * those keys go to one partition, which is slow and right.
 */
final class OwnHash extends KeyRule {
  private final Class<?> type;
  private final List<Field> suspects;
  private final int lastResort;
  private final @Nullable Constructor<?> canonical;
  private final @Nullable ObjectInstantiator<?> allocator;

  OwnHash(Class<?> type) {
    this.type = type;
    this.suspects =
        Fields.of(type).stream()
            .filter(field -> mayHold(field.getGenericType(), new HashSet<>()))
            .toList();
    this.lastResort = methodOf(type, "hashCode").getDeclaringClass().getName().hashCode();
    this.canonical = type.isRecord() && Fields.areOpen(type) ? Fields.constructor(type) : null;
    this.allocator =
        !type.isRecord() && Fields.areOpen(type)
            ? new StdInstantiatorStrategy().newInstantiatorOf(type)
            : null;
  }

  /** Returns false if the declared types rule that out, so that such a class pays nothing. */
  static boolean mayDependOnIdentity(Class<?> type) {
    return isContainer(type) || fieldsMayHold(type, new HashSet<>());
  }

  private static boolean fieldsMayHold(Class<?> type, Set<Class<?>> seen) {
    return seen.add(type)
        && Fields.of(type).stream().anyMatch(field -> mayHold(field.getGenericType(), seen));
  }

  private static boolean mayHold(Type declared, Set<Class<?>> seen) {
    if (declared instanceof ParameterizedType generic
        && generic.getRawType() instanceof Class<?> raw) {
      return isContainer(raw)
          ? Arrays.stream(generic.getActualTypeArguments())
              .anyMatch(argument -> mayHold(argument, seen))
          : mayHold(raw, seen);
    }
    if (!(declared instanceof Class<?> type)) {
      return true;
    }
    if (type.isArray()) {
      return mayHold(type.getComponentType(), seen);
    }
    if (type == Object.class
        || type == Record.class
        || type.isInterface()
        || hashesByIdentity(type)
        || isContainer(type)) {
      return true;
    }
    return type.getClassLoader() != null
        && (!Modifier.isFinal(type.getModifiers()) || fieldsMayHold(type, seen));
  }

  private static boolean hashesByIdentity(Class<?> type) {
    return Enum.class.isAssignableFrom(type) || type == Class.class || type == Currency.class;
  }

  private static boolean isContainer(Class<?> type) {
    return Collection.class.isAssignableFrom(type)
        || Map.class.isAssignableFrom(type)
        || Map.Entry.class.isAssignableFrom(type)
        || type == java.util.Optional.class;
  }

  @Override
  int hash(Object key) {
    return key.hashCode();
  }

  @Override
  int place(Object key) {
    if (canonical == null && allocator == null) {
      return holdsIdentity(key) ? lastResort : key.hashCode();
    }
    List<Field> emptied = new ArrayList<>(0);
    for (Field field : suspects) {
      if (holdsIdentity(Fields.get(field, key))) {
        emptied.add(field);
      }
    }
    try {
      return (emptied.isEmpty() ? key : copyWithout(emptied, key)).hashCode();
    } catch (RuntimeException | IllegalAccessException | AssertionError needsTheField) {
      return lastResort;
    }
  }

  private Object copyWithout(List<Field> emptied, Object key) throws IllegalAccessException {
    List<Field> fields = Fields.of(type);
    @Nullable Object[] values = new Object[fields.size()];
    for (int i = 0; i < values.length; i++) {
      values[i] = emptied.contains(fields.get(i)) ? null : fields.get(i).get(key);
    }
    if (canonical != null) {
      return Fields.construct(canonical, values);
    }
    Object copy = requireNonNull(allocator).newInstance();
    for (int i = 0; i < values.length; i++) {
      fields.get(i).set(copy, values[i]);
    }
    return copy;
  }

  private static boolean holdsIdentity(@Nullable Object value) {
    if (value == null || value instanceof String || value instanceof Number) {
      return false;
    }
    return value instanceof Enum<?>
        || leaves(value).stream().anyMatch(leaf -> hashesByIdentity(leaf.value().getClass()));
  }

  /** Hashes everything that the key holds, whether or not its {@code equals} looks at it. */
  static long ofContents(Object key) {
    long sum = 0;
    for (Part leaf : leaves(key)) {
      sum += Keys.scramble(Keys.scramble(leaf.path()) + leaf.bits());
    }
    return sum;
  }

  /** Something that a key holds, with a hash of the way to it. */
  private record Part(Object value, int path) {
    long bits() {
      boolean stable =
          value.getClass().isArray()
              || hashesByIdentity(value.getClass())
              || value instanceof Comparable<?>
              || value instanceof Number;
      return stable && !(value instanceof StringBuilder) ? Keys.wideHash(value) : 0;
    }
  }

  private static List<Part> leaves(Object root) {
    List<Part> leaves = new ArrayList<>();
    Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>(4));
    Deque<Part> open = new ArrayDeque<>(List.of(new Part(root, 0)));
    while (!open.isEmpty()) {
      Part part = open.pop();
      Collection<?> inside = partsOf(part.value());
      if (inside == null) {
        leaves.add(part);
      } else if (seen.add(part.value())) {
        int index = 0;
        for (Object value : inside) {
          index += inside instanceof List<?> ? 1 : 0;
          if (value != null) {
            open.push(new Part(value, Keys.combine(part.path(), index)));
          }
        }
      }
    }
    return leaves;
  }

  private static @Nullable Collection<?> partsOf(Object value) {
    if (value instanceof Object[] array) {
      return Arrays.asList(array);
    }
    if (value instanceof Collection<?> elements) {
      return elements;
    }
    if (value instanceof Map<?, ?> map) {
      return map.entrySet().stream()
          .map(AbstractMap.SimpleEntry::new)
          .collect(Collectors.toCollection(ArrayDeque::new));
    }
    if (value instanceof Map.Entry<?, ?> entry) {
      return Arrays.asList(entry.getKey(), entry.getValue());
    }
    if (value instanceof java.util.Optional<?> optional) {
      return optional.stream().toList();
    }
    return Fields.areOpen(value.getClass()) ? Arrays.asList(Fields.components(value)) : null;
  }
}
