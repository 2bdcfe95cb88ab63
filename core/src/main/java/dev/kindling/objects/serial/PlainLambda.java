package dev.kindling.objects.serial;

import static java.util.Objects.requireNonNull;

import dev.kindling.util.Fields;
import dev.kindling.util.Refusal;
import java.io.Serializable;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Carries a lambda that is not serializable, such as the key extractor inside {@code
 * Comparator.comparing(Person::age)}, as the method it calls and the values it captured.
 *
 * <p>The JVM names that method only in the constant pool of the lambda's class. Reading it takes a
 * lookup made with the JDK's constructor factory for serialization libraries. Where a JVM forbids
 * that, the lambda is refused like any other object that cannot be sent.
 */
public final class PlainLambda implements InvocationHandler {
  private static final Pattern BOXING =
      Pattern.compile(
          "java/lang/(Number|Boolean|Character|Byte|Short|Integer|Long|Float|Double) (valueOf"
              + " \\([A-Z]\\).*|[a-z]+Value .*)");

  /** The method that a lambda calls, and the class whose code made the lambda. */
  record Target(Class<?> face, Class<?> host, String owner, String name, String descriptor)
      implements Serializable {}

  public record Description(Target target, @Nullable Object[] captured) implements Serializable {}

  private static final ClassValue<Target> TARGETS =
      new ClassValue<>() {
        @Override
        protected Target computeValue(Class<?> lambda) {
          try {
            return findTarget(lambda);
          } catch (Throwable e) {
            throw new IllegalStateException(
                "Cannot tell which method " + lambda.getName() + " calls", e);
          }
        }
      };

  private final Description description;
  private final MethodHandle call;

  private PlainLambda(Description description, MethodHandle call) {
    this.description = description;
    this.call = call;
  }

  /** Returns whether the object is a lambda, or one that {@link #rebuild} made. */
  public static boolean is(Object object) {
    return Fields.isLambda(object.getClass()) || rebuilt(object) != null;
  }

  private static @Nullable PlainLambda rebuilt(Object object) {
    return Proxy.isProxyClass(object.getClass())
            && Proxy.getInvocationHandler(object) instanceof PlainLambda handler
        ? handler
        : null;
  }

  public static Description describe(Object lambda) throws Unsendable {
    PlainLambda rebuilt = rebuilt(lambda);
    if (rebuilt != null) {
      return rebuilt.description;
    }
    try {
      return new Description(TARGETS.get(lambda.getClass()), captured(lambda));
    } catch (Throwable e) {
      throw (Unsendable) new Unsendable(lambda).initCause(e);
    }
  }

  /** Returns the values that a lambda captured, in order, whichever module it is from. */
  static @Nullable Object[] captured(Object lambda) throws Throwable {
    List<@Nullable Object> values = new ArrayList<>();
    for (Field field : lambda.getClass().getDeclaredFields()) {
      if (!Modifier.isStatic(field.getModifiers())) {
        values.add(
            field.trySetAccessible()
                ? field.get(lambda)
                : inside(lambda.getClass()).unreflectGetter(field).invoke(lambda));
      }
    }
    return values.toArray();
  }

  public static Object rebuild(Description description) {
    Target target = description.target();
    try {
      MethodHandle call =
          MethodHandles.insertArguments(resolve(target).asFixedArity(), 0, description.captured());
      int arity = call.type().parameterCount();
      ClassLoader loader = target.face().getClassLoader();
      return Proxy.newProxyInstance(
          loader,
          new Class<?>[] {target.face()},
          new PlainLambda(
              description,
              call.asType(MethodType.genericMethodType(arity)).asSpreader(Object[].class, arity)));
    } catch (ReflectiveOperationException e) {
      throw new Refusal(
          "A lambda of "
              + target.host().getName()
              + " cannot be rebuilt here. Cast it to ("
              + target.face().getSimpleName()
              + " & Serializable).",
          e);
    }
  }

  private static MethodHandle resolve(Target target) throws ReflectiveOperationException {
    MethodHandles.Lookup lookup = inside(target.host());
    Class<?> owner =
        Class.forName(target.owner().replace('/', '.'), false, target.host().getClassLoader());
    MethodType type =
        MethodType.fromMethodDescriptorString(target.descriptor(), target.host().getClassLoader());
    if (target.name().equals("<init>")) {
      return lookup.findConstructor(owner, type);
    }
    try {
      return lookup.findStatic(owner, target.name(), type);
    } catch (IllegalAccessException notStatic) {
      return lookup.findVirtual(owner, target.name(), type);
    }
  }

  private static Target findTarget(Class<?> lambda) throws Throwable {
    Class<?> poolType = Class.forName("jdk.internal.reflect.ConstantPool");
    Object pool =
        inside(Class.class)
            .findVirtual(Class.class, "getConstantPool", MethodType.methodType(poolType))
            .invoke(lambda);
    MethodHandles.Lookup inPool = inside(poolType);
    int size = (int) inPool.unreflect(poolType.getMethod("getSize")).invoke(pool);
    MethodHandle memberAt = inPool.unreflect(poolType.getMethod("getMemberRefInfoAt", int.class));
    List<List<String>> calls = new ArrayList<>();
    for (int i = 1; i < size; i++) {
      try {
        List<String> member = List.of((String[]) memberAt.invoke(pool, i));
        if (member.get(2).startsWith("(")
            && !member.equals(List.of("java/lang/Object", "<init>", "()V"))) {
          calls.add(member);
        }
      } catch (IllegalArgumentException e) {
        // This entry is no member.
      }
    }
    List<List<String>> beyondBoxing =
        calls.stream()
            .filter(member -> !BOXING.matcher(String.join(" ", member)).matches())
            .toList();
    List<String> call = beyondBoxing.size() == 1 ? beyondBoxing.get(0) : calls.get(0);
    // With boxing alone, as in Long::intValue, a second call may only box what the first returns.
    boolean boxingAlone =
        beyondBoxing.isEmpty()
            && (calls.size() == 1
                || (calls.size() == 2
                    && calls.get(1).get(2).startsWith("(" + call.get(2).substring(2) + ")")));
    if (beyondBoxing.size() != 1 && !boxingAlone) {
      throw new IllegalStateException("It makes these calls: " + calls);
    }
    return new Target(
        lambda.getInterfaces()[0], host(lambda), call.get(0), call.get(1), call.get(2));
  }

  /** Returns the class in whose code the lambda stands. */
  static Class<?> host(Class<?> lambda) throws ClassNotFoundException {
    return Class.forName(
        lambda.getName().substring(0, lambda.getName().indexOf("$$Lambda")),
        false,
        lambda.getClassLoader());
  }

  private static MethodHandles.Lookup inside(Class<?> type) throws ReflectiveOperationException {
    Class<?> factory = Class.forName("sun.reflect.ReflectionFactory");
    Constructor<?> constructor =
        (Constructor<?>)
            factory
                .getMethod("newConstructorForSerialization", Class.class, Constructor.class)
                .invoke(
                    factory.getMethod("getReflectionFactory").invoke(null),
                    MethodHandles.Lookup.class,
                    MethodHandles.Lookup.class.getDeclaredConstructor(Class.class));
    return (MethodHandles.Lookup) constructor.newInstance(type);
  }

  @Override
  public @Nullable Object invoke(
      Object proxy, Method method, @Nullable Object @Nullable [] arguments) throws Throwable {
    if (method.isDefault()) {
      return InvocationHandler.invokeDefault(proxy, method, arguments);
    }
    if (method.getDeclaringClass() == Object.class) {
      return method.getName().equals("equals")
          ? (Object) (proxy == requireNonNull(arguments)[0])
          : method.invoke(this);
    }
    Object result = (Object) call.invokeExact(arguments);
    // A proxy unboxes exactly the declared type, while a lambda may return a narrower one.
    Class<?> declared = method.getReturnType();
    if (declared == int.class && !(result instanceof Integer)) {
      return (int) MethodHandles.identity(Object.class).invoke(result);
    }
    if (declared == long.class && !(result instanceof Long)) {
      return (long) MethodHandles.identity(Object.class).invoke(result);
    }
    if (declared == double.class && !(result instanceof Double)) {
      return (double) MethodHandles.identity(Object.class).invoke(result);
    }
    return result;
  }
}
