package dev.kindling.objects.model;

import dev.kindling.util.Failures;
import java.io.OptionalDataException;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import org.jspecify.annotations.Nullable;

/**
 * The two back doors that the JDK keeps for serialization libraries, in {@code jdk.unsupported}.
 * They need no JVM flag. They are reached by handles, since the compiler warns of naming them.
 */
public final class JvmAccess {
  /** The {@code sun.misc.Unsafe}, for generated code. */
  public static final Object UNSAFE = unsafe();

  private static final Object FACTORY = factory();
  private static final MethodHandle OFFSET = unsafe("objectFieldOffset", long.class, Field.class);
  private static final MethodHandle ALLOCATE =
      unsafe("allocateInstance", Object.class, Class.class);
  private static final MethodHandle GET_OBJECT = getter("Object", Object.class);
  private static final MethodHandle GET_BYTE = getter("Byte", byte.class);
  private static final MethodHandle GET_SHORT = getter("Short", short.class);
  private static final MethodHandle GET_INT = getter("Int", int.class);
  private static final MethodHandle GET_LONG = getter("Long", long.class);
  private static final MethodHandle PUT_OBJECT = setter("Object", Object.class);
  private static final MethodHandle PUT_BYTE = setter("Byte", byte.class);
  private static final MethodHandle PUT_SHORT = setter("Short", short.class);
  private static final MethodHandle PUT_INT = setter("Int", int.class);
  private static final MethodHandle PUT_LONG = setter("Long", long.class);

  private JvmAccess() {}

  private static Object unsafe() {
    try {
      Field instance = Class.forName("sun.misc.Unsafe").getDeclaredField("theUnsafe");
      instance.setAccessible(true);
      return instance.get(null);
    } catch (ReflectiveOperationException e) {
      throw missing(e);
    }
  }

  private static Object factory() {
    try {
      return Class.forName("sun.reflect.ReflectionFactory")
          .getMethod("getReflectionFactory")
          .invoke(null);
    } catch (ReflectiveOperationException e) {
      throw missing(e);
    }
  }

  private static LinkageError missing(ReflectiveOperationException cause) {
    return new LinkageError("Kindling needs the JDK's module jdk.unsupported", cause);
  }

  private static MethodHandle unsafe(String name, Class<?> result, Class<?>... parameters) {
    try {
      return MethodHandles.lookup()
          .findVirtual(UNSAFE.getClass(), name, MethodType.methodType(result, parameters))
          .bindTo(UNSAFE);
    } catch (ReflectiveOperationException e) {
      throw missing(e);
    }
  }

  private static MethodHandle getter(String name, Class<?> type) {
    return unsafe("get" + name, type, Object.class, long.class);
  }

  private static MethodHandle setter(String name, Class<?> type) {
    return unsafe("put" + name, void.class, Object.class, long.class, type);
  }

  /** Asks the JDK for one of the things that Java serialization would use, or for null. */
  static @Nullable Object serialization(String question, Class<?> type) {
    try {
      return FACTORY.getClass().getMethod(question, Class.class).invoke(FACTORY, type);
    } catch (ReflectiveOperationException e) {
      throw missing(e);
    }
  }

  /** Returns what a {@code readObject} method is thrown when no object comes next. */
  public static OptionalDataException noObject(int primitiveBytes) {
    try {
      OptionalDataException thrown =
          (OptionalDataException)
              FACTORY
                  .getClass()
                  .getMethod("newOptionalDataExceptionForSerialization", boolean.class)
                  .invoke(FACTORY, primitiveBytes == 0);
      thrown.length = primitiveBytes;
      return thrown;
    } catch (ReflectiveOperationException e) {
      throw missing(e);
    }
  }

  static long offset(Field field) {
    try {
      return (long) OFFSET.invokeExact(field);
    } catch (Throwable e) {
      throw Failures.sneak(e);
    }
  }

  static Object allocate(Class<?> type) {
    try {
      return (Object) ALLOCATE.invokeExact(type);
    } catch (Throwable e) {
      throw Failures.sneak(e);
    }
  }

  static @Nullable Object get(Object owner, long offset) {
    try {
      return (Object) GET_OBJECT.invokeExact(owner, offset);
    } catch (Throwable e) {
      throw Failures.sneak(e);
    }
  }

  static void put(Object owner, long offset, @Nullable Object value) {
    try {
      PUT_OBJECT.invokeExact(owner, offset, value);
    } catch (Throwable e) {
      throw Failures.sneak(e);
    }
  }

  static byte getByte(Object owner, long offset) {
    try {
      return (byte) GET_BYTE.invokeExact(owner, offset);
    } catch (Throwable e) {
      throw Failures.sneak(e);
    }
  }

  static long getBits(Object owner, long offset, int width) {
    try {
      return switch (width) {
        case 8 -> (long) GET_LONG.invokeExact(owner, offset);
        case 4 -> (int) GET_INT.invokeExact(owner, offset);
        case 2 -> (short) GET_SHORT.invokeExact(owner, offset);
        default -> (byte) GET_BYTE.invokeExact(owner, offset);
      };
    } catch (Throwable e) {
      throw Failures.sneak(e);
    }
  }

  static void putBits(Object owner, long offset, int width, long bits) {
    try {
      if (width == 8) {
        PUT_LONG.invokeExact(owner, offset, bits);
      } else if (width == 4) {
        PUT_INT.invokeExact(owner, offset, (int) bits);
      } else if (width == 2) {
        PUT_SHORT.invokeExact(owner, offset, (short) bits);
      } else {
        PUT_BYTE.invokeExact(owner, offset, (byte) bits);
      }
    } catch (Throwable e) {
      throw Failures.sneak(e);
    }
  }
}
