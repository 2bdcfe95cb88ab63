package dev.kindling.objects.keys;

import dev.kindling.objects.model.ClassModel;
import dev.kindling.objects.model.ValueTypes;
import dev.kindling.util.Failures;
import dev.kindling.util.Fields;
import dev.kindling.util.Handles;
import dev.kindling.util.Refusal;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * The rule for a tuple, a record or a class without {@code equals}: field by field. It composes one
 * handle over all the fields, which the JIT compiles as if written by hand.
 */
final class FieldsRule extends KeyRule {
  private static final MethodHandle HASH =
      Handles.ofStatic(Keys.class, "hash", int.class, Object.class, boolean.class);
  private static final MethodHandle COMBINE =
      Handles.ofStatic(Keys.class, "combine", int.class, int.class, int.class);
  private static final MethodHandle EQUAL =
      Handles.ofStatic(Keys.class, "equal", boolean.class, Object.class, Object.class);

  private static final MethodHandle SAME =
      Handles.ofStatic(Keys.class, "same", boolean.class, long.class, long.class);

  private final Class<?> type;
  private final List<Field> fields;
  private final boolean byIdentity;
  private final MethodHandle hash;
  private final MethodHandle equal;

  FieldsRule(ClassModel model, boolean byIdentity) {
    this.type = model.type();
    this.fields = Fields.of(type);
    this.byIdentity = byIdentity;
    List<MethodHandle> tests = new ArrayList<>();
    MethodHandle hashes =
        MethodHandles.dropArguments(
            MethodHandles.constant(int.class, 0), 0, Object.class, boolean.class);
    for (Field field : fields) {
      Class<?> as = comparedAs(field.getType());
      MethodHandle value = Handles.getter(field, as);
      tests.add(MethodHandles.filterArguments(equalOf(field.getType(), as), 0, value, value));
      MethodHandle next = MethodHandles.filterArguments(hashOf(field.getType(), as), 0, value);
      hashes =
          MethodHandles.foldArguments(MethodHandles.collectArguments(COMBINE, 1, next), hashes);
    }
    this.hash = hashes;
    this.equal = Handles.all(tests, Object.class, Object.class);
  }

  private static Class<?> comparedAs(Class<?> type) {
    return type == int.class || type == long.class ? type : Object.class;
  }

  /** Returns whether a field's declared type already settles that its own methods will do. */
  private static boolean isPlainValue(Class<?> type) {
    return Modifier.isFinal(type.getModifiers()) && ValueTypes.isImmutable(type);
  }

  private static MethodHandle hashOf(Class<?> type, Class<?> as) {
    if (as == Object.class && !isPlainValue(type)) {
      return HASH;
    }
    Class<?> owner =
        as == int.class ? Integer.class : as == long.class ? Long.class : Objects.class;
    return MethodHandles.dropArguments(
        Handles.ofStatic(owner, "hashCode", int.class, as), 1, boolean.class);
  }

  private static MethodHandle equalOf(Class<?> type, Class<?> as) {
    if (as != Object.class) {
      return SAME.asType(MethodType.methodType(boolean.class, as, as));
    }
    return isPlainValue(type)
        ? Handles.ofStatic(Objects.class, "equals", boolean.class, as, as)
        : EQUAL;
  }

  @Override
  int hash(Object key, boolean placing) {
    try {
      return (int) hash.invokeExact(key, placing);
    } catch (StackOverflowError e) {
      throw endless();
    } catch (Throwable e) {
      throw Failures.sneak(e);
    }
  }

  @Override
  long digest(Object key, Use use, boolean byJava) {
    long digest = 0;
    try {
      for (Field field : byJava && byIdentity ? List.<Field>of() : fields) {
        digest = Keys.combine(digest, Keys.digest(Fields.get(field, key), use, byJava));
      }
    } catch (StackOverflowError e) {
      throw endless();
    }
    return digest;
  }

  private Refusal endless() {
    return new Refusal(
        type.getName()
            + " cannot be a key: it is compared by its fields, and those lead back to it. Give it"
            + " equals and hashCode.");
  }

  @Override
  boolean equal(Object left, Object right) {
    try {
      return right.getClass() == type && (boolean) equal.invokeExact(left, right);
    } catch (Throwable e) {
      throw Failures.sneak(e);
    }
  }

  @Override
  boolean widensEquals(Object key) {
    boolean widens = byIdentity;
    for (int i = 0; !widens && i < fields.size(); i++) {
      Field field = fields.get(i);
      widens = !field.getType().isPrimitive() && Keys.widensEquals(Fields.get(field, key));
    }
    return widens;
  }
}
