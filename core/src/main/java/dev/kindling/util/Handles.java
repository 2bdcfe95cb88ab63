package dev.kindling.util;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import java.util.List;

/** Builds method handles, for code that is composed once per class and then run per record. */
public final class Handles {
  private Handles() {}

  /** Finds a public static method. */
  public static MethodHandle ofStatic(
      Class<?> owner, String name, Class<?> result, Class<?>... parameters) {
    try {
      return MethodHandles.lookup()
          .findStatic(owner, name, MethodType.methodType(result, parameters));
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }

  /** Returns a handle that reads an accessible field of any object, as the given type. */
  public static MethodHandle getter(Field field, Class<?> as) {
    try {
      return MethodHandles.lookup()
          .unreflectGetter(field)
          .asType(MethodType.methodType(as, Object.class));
    } catch (IllegalAccessException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }

  /** Returns a test that runs the tests in order and stops at the first that fails. */
  public static MethodHandle all(List<MethodHandle> tests, Class<?>... parameters) {
    if (tests.size() == 1) {
      return tests.get(0);
    }
    MethodHandle fixed =
        MethodHandles.dropArguments(
            MethodHandles.constant(boolean.class, tests.isEmpty()), 0, parameters);
    int half = tests.size() / 2;
    return tests.isEmpty()
        ? fixed
        : MethodHandles.guardWithTest(
            all(tests.subList(0, half), parameters),
            all(tests.subList(half, tests.size()), parameters),
            fixed);
  }
}
