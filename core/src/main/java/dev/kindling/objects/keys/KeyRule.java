package dev.kindling.objects.keys;

import dev.kindling.objects.model.ClassModel;
import dev.kindling.objects.model.ValueTypes;
import dev.kindling.util.ClassFiles;
import dev.kindling.util.Fields;
import dev.kindling.util.Refusal;
import java.lang.reflect.Array;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Currency;
import java.util.Objects;
import java.util.UUID;
import java.util.function.ToIntFunction;

/**
 * How the instances of one class hash and compare as keys.
 *
 * <p>Keys that Java calls equal are always equal here. Beyond that, what Java compares by identity
 * is compared by content, since a copy would never be the same object.
 */
public abstract class KeyRule {
  /** What a hash is for, when a key's own {@code hashCode} will not do. */
  enum Use {
    /** A table that gets keys from other JVMs. A hash that this JVM works out anew is enough. */
    TABLE,
    /** A partition, which every JVM has to agree on. */
    PLACEMENT,
    /** Counting distinct keys within one JVM: different keys must seldom get the same hash. */
    ESTIMATE,
    /** Both of the last two. */
    CLUSTER_ESTIMATE
  }

  KeyRule() {}

  static KeyRule of(Class<?> type) {
    return ClassModel.of(type).keyRule();
  }

  /** Returns a hash for a table, or for a partition. */
  abstract int hash(Object key, boolean placing);

  /**
   * Returns a hash of 64 bits.
   *
   * @param byJava whether the key is part of another, whose own {@code equals} compares it
   */
  abstract long digest(Object key, Use use, boolean byJava);

  boolean equal(Object left, Object right) {
    return left.equals(right);
  }

  /** Returns whether the key has a part that Java compares by identity, and this by content. */
  boolean widensEquals(Object key) {
    return false;
  }

  public static KeyRule choose(ClassModel model) {
    Class<?> type = model.type();
    if (Enum.class.isAssignableFrom(type)) {
      return new Stable(key -> ((Enum<?>) key).name().hashCode());
    }
    if (type == Class.class || type == Currency.class) {
      return new Stable(key -> key.toString().hashCode());
    }
    if (type.isArray() && type.getComponentType().isPrimitive()) {
      return new PrimitiveArrays();
    }
    if (ValueTypes.hashesByValue(type)) {
      return new Stable(Object::hashCode);
    }
    Class<?> declaresEquals = declarer(type, "equals", Object.class);
    boolean byIdentity = declaresEquals == Object.class;
    CollectionRule collection = CollectionRule.of(type, declaresEquals);
    if (collection != null) {
      return collection;
    }
    if (model.isValueHolder() && !(type.isRecord() && hasOwnEquals(type))) {
      return new FieldsRule(model, false);
    }
    if (byIdentity) {
      return Fields.areOpen(type) && !model.hidesState()
          ? new FieldsRule(model, true)
          : new Refused(
              type.getName()
                  + " cannot be a key: it is equal only to itself, and keys are copied. Use a key"
                  + " with equals and hashCode, such as a string or a record.");
    }
    return declarer(type, "hashCode") == Object.class
        ? new Refused(
            type.getName()
                + " cannot be a key: it has equals but no hashCode, so equal keys would not meet."
                + " Give it both, or make it a record.")
        : new OwnEqualsRule(model);
  }

  static Class<?> declarer(Class<?> type, String name, Class<?>... parameters) {
    return methodOf(type, name, parameters).getDeclaringClass();
  }

  private static Method methodOf(Class<?> type, String name, Class<?>... parameters) {
    try {
      return type.getMethod(name, parameters);
    } catch (NoSuchMethodException e) {
      throw new LinkageError("Every class has " + name, e);
    }
  }

  /** The compiler's {@code equals} for a record is final, which one written by hand seldom is. */
  private static boolean hasOwnEquals(Class<?> record) {
    return !Modifier.isFinal(methodOf(record, "equals", Object.class).getModifiers())
        || ClassFiles.hasWrittenEquals(record);
  }

  /** A class whose hash is known to be the same in every JVM. */
  private static final class Stable extends KeyRule {
    private final ToIntFunction<Object> hash;

    Stable(ToIntFunction<Object> hash) {
      this.hash = hash;
    }

    @Override
    int hash(Object key, boolean placing) {
      return hash.applyAsInt(key);
    }

    @Override
    long digest(Object key, Use use, boolean byJava) {
      return key instanceof UUID id
          ? Keys.scramble(id.getMostSignificantBits()) + id.getLeastSignificantBits()
          : hash.applyAsInt(key);
    }
  }

  private static final class PrimitiveArrays extends KeyRule {
    @Override
    int hash(Object key, boolean placing) {
      return Arrays.deepHashCode(new Object[] {key});
    }

    @Override
    long digest(Object key, Use use, boolean byJava) {
      long digest = 0;
      for (int i = Array.getLength(key) - 1; i >= 0; i--) {
        digest = Keys.combine(digest, Keys.digest(Array.get(key, i), use, byJava));
      }
      return digest;
    }

    @Override
    boolean equal(Object left, Object right) {
      return Objects.deepEquals(left, right);
    }

    @Override
    boolean widensEquals(Object key) {
      return true;
    }
  }

  private static final class Refused extends KeyRule {
    private final String reason;

    Refused(String reason) {
      this.reason = reason;
    }

    @Override
    int hash(Object key, boolean placing) {
      throw new Refusal(reason);
    }

    @Override
    long digest(Object key, Use use, boolean byJava) {
      return byJava ? 0 : hash(key, false);
    }

    @Override
    boolean equal(Object left, Object right) {
      throw new Refusal(reason);
    }

    @Override
    boolean widensEquals(Object key) {
      return true;
    }
  }
}
