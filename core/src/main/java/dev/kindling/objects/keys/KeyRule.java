package dev.kindling.objects.keys;

import dev.kindling.core.Optional;
import dev.kindling.core.Tuple3;
import dev.kindling.core.Tuple4;
import dev.kindling.util.ClassFiles;
import dev.kindling.util.Failures;
import dev.kindling.util.Fields;
import dev.kindling.util.Handles;
import dev.kindling.util.Refusal;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Currency;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.ToIntFunction;

/** How the instances of one class hash and compare as keys. */
abstract class KeyRule {
  private static final ClassValue<KeyRule> RULES =
      new ClassValue<>() {
        @Override
        protected KeyRule computeValue(Class<?> type) {
          return choose(type);
        }
      };

  static KeyRule of(Class<?> type) {
    return RULES.get(type);
  }

  abstract int hash(Object key);

  /** Returns a hash that every JVM agrees on. */
  int place(Object key) {
    return hash(key);
  }

  boolean equal(Object left, Object right) {
    return left.equals(right);
  }

  private static KeyRule choose(Class<?> type) {
    if (Enum.class.isAssignableFrom(type)) {
      return hashedBy(key -> ((Enum<?>) key).name().hashCode());
    }
    if (type == Class.class || type == Currency.class) {
      return hashedBy(key -> key.toString().hashCode());
    }
    if (type.isArray()) {
      return type.getComponentType().isPrimitive()
          ? new PrimitiveArrays()
          : new Sequences(Object[].class, key -> Arrays.asList((Object[]) key));
    }
    if (type == Tuple3.class || type == Tuple4.class || type == Optional.class) {
      return new FieldByField(type);
    }
    if (type == java.util.Optional.class) {
      return new Sequences(type, key -> ((java.util.Optional<?>) key).stream().toList());
    }
    if (List.class.isAssignableFrom(type) && !hasUsersEquals(type)) {
      return new Sequences(List.class, key -> (List<?>) key);
    }
    if (Set.class.isAssignableFrom(type) && !hasUsersEquals(type)) {
      return new Unordered(Set.class, key -> (Set<?>) key);
    }
    if (Map.class.isAssignableFrom(type) && !hasUsersEquals(type)) {
      return new Unordered(Map.class, key -> ((Map<?, ?>) key).entrySet());
    }
    if (Map.Entry.class.isAssignableFrom(type) && !hasUsersEquals(type)) {
      return new Sequences(
          Map.Entry.class,
          key ->
              Arrays.asList(((Map.Entry<?, ?>) key).getKey(), ((Map.Entry<?, ?>) key).getValue()));
    }
    boolean byIdentity = equalsOf(type).getDeclaringClass() == Object.class;
    if (byIdentity && Collection.class.isAssignableFrom(type)) {
      return new Sequences(type, key -> (Collection<?>) key);
    }
    if (Fields.areOpen(type) && (byIdentity || (type.isRecord() && !hasOwnEquals(type)))) {
      return new FieldByField(type);
    }
    if (byIdentity) {
      throw new Refusal(
          type.getName()
              + " cannot be a key: it is equal only to itself, and keys are copied. Use a key with"
              + " equals and hashCode, such as a string or a record.");
    }
    if (methodOf(type, "hashCode").getDeclaringClass() == Object.class) {
      throw new Refusal(
          type.getName()
              + " cannot be a key: it has equals but no hashCode, so equal keys would not meet."
              + " Give it both, or make it a record.");
    }
    return OwnHash.mayDependOnIdentity(type) ? new OwnHash(type) : hashedBy(Object::hashCode);
  }

  private static Method equalsOf(Class<?> type) {
    return methodOf(type, "equals", Object.class);
  }

  static Method methodOf(Class<?> type, String name, Class<?>... parameters) {
    try {
      return type.getMethod(name, parameters);
    } catch (NoSuchMethodException e) {
      throw new LinkageError("Every class has " + name, e);
    }
  }

  private static boolean hasUsersEquals(Class<?> type) {
    return equalsOf(type).getDeclaringClass().getClassLoader() != null;
  }

  /** The compiler's {@code equals} for a record is final, which one written by hand seldom is. */
  private static boolean hasOwnEquals(Class<?> record) {
    return !Modifier.isFinal(equalsOf(record).getModifiers())
        || ClassFiles.hasWrittenEquals(record);
  }

  private static KeyRule hashedBy(ToIntFunction<Object> function) {
    return new KeyRule() {
      @Override
      int hash(Object key) {
        return function.applyAsInt(key);
      }
    };
  }

  private interface Elements {
    Collection<?> of(Object key);
  }

  private static final class PrimitiveArrays extends KeyRule {
    @Override
    int hash(Object key) {
      return Arrays.deepHashCode(new Object[] {key});
    }

    @Override
    boolean equal(Object left, Object right) {
      return Objects.deepEquals(left, right);
    }
  }

  private static final class Sequences extends KeyRule {
    private final Class<?> kind;
    private final Elements elements;

    Sequences(Class<?> kind, Elements elements) {
      this.kind = kind;
      this.elements = elements;
    }

    @Override
    int hash(Object key) {
      int hash = 0;
      for (Object element : elements.of(key)) {
        hash = Keys.combine(hash, Keys.hash(element));
      }
      return hash;
    }

    @Override
    int place(Object key) {
      int hash = 0;
      for (Object element : elements.of(key)) {
        hash = Keys.combine(hash, Keys.place(element));
      }
      return hash;
    }

    @Override
    boolean equal(Object left, Object right) {
      if (!kind.isInstance(right)) {
        return false;
      }
      Iterator<?> others = elements.of(right).iterator();
      for (Object element : elements.of(left)) {
        if (!others.hasNext() || !Keys.equal(element, others.next())) {
          return false;
        }
      }
      return !others.hasNext();
    }
  }

  private static final class Unordered extends KeyRule {
    private final Class<?> kind;
    private final Elements elements;

    Unordered(Class<?> kind, Elements elements) {
      this.kind = kind;
      this.elements = elements;
    }

    @Override
    int hash(Object key) {
      int hash = 0;
      for (Object element : elements.of(key)) {
        hash += Keys.combine(Keys.hash(element), 0);
      }
      return hash;
    }

    @Override
    int place(Object key) {
      int hash = 0;
      for (Object element : elements.of(key)) {
        hash += Keys.combine(Keys.place(element), 0);
      }
      return hash;
    }

    @Override
    boolean equal(Object left, Object right) {
      return kind.isInstance(right) && counts(left).equals(counts(right));
    }

    private Map<ByValue<Object>, Integer> counts(Object key) {
      Map<ByValue<Object>, Integer> counts = new HashMap<>();
      for (Object element : elements.of(key)) {
        counts.merge(new ByValue<>(element), 1, Integer::sum);
      }
      return counts;
    }
  }

  /** Composes one handle over all the fields, which the JIT compiles as if written by hand. */
  private static final class FieldByField extends KeyRule {
    private static final MethodHandle HASH =
        Handles.ofStatic(Keys.class, "hash", int.class, Object.class);
    private static final MethodHandle PLACE =
        Handles.ofStatic(Keys.class, "place", int.class, Object.class);
    private static final MethodHandle COMBINE =
        Handles.ofStatic(Keys.class, "combine", int.class, int.class, int.class);
    private static final MethodHandle EQUAL =
        Handles.ofStatic(Keys.class, "equal", boolean.class, Object.class, Object.class);

    private final Class<?> type;
    private final MethodHandle hash;
    private final MethodHandle place;
    private final MethodHandle equal;

    FieldByField(Class<?> type) {

      List<MethodHandle> tests = new ArrayList<>();
      for (Field field : Fields.of(type)) {
        MethodHandle value = Handles.getter(field, Object.class);

        tests.add(MethodHandles.filterArguments(EQUAL, 0, value, value));
      }
      this.type = type;
      this.hash = overFields(type, HASH);
      this.place = overFields(type, PLACE);
      this.equal = Handles.all(tests, Object.class, Object.class);
    }

    private static MethodHandle overFields(Class<?> type, MethodHandle ofField) {
      MethodHandle hashes =
          MethodHandles.dropArguments(MethodHandles.constant(int.class, 0), 0, Object.class);
      for (Field field : Fields.of(type)) {
        MethodHandle next =
            MethodHandles.filterReturnValue(Handles.getter(field, Object.class), ofField);
        hashes =
            MethodHandles.foldArguments(MethodHandles.filterArguments(COMBINE, 1, next), hashes);
      }
      return hashes;
    }

    @Override
    int place(Object key) {
      try {
        return (int) place.invokeExact(key);
      } catch (Throwable e) {
        throw Failures.sneak(e);
      }
    }

    @Override
    int hash(Object key) {
      try {
        return (int) hash.invokeExact(key);
      } catch (Throwable e) {
        throw Failures.sneak(e);
      }
    }

    @Override
    boolean equal(Object left, Object right) {
      try {
        return right.getClass() == type && (boolean) equal.invokeExact(left, right);
      } catch (Throwable e) {
        throw Failures.sneak(e);
      }
    }
  }
}
