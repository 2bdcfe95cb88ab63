package dev.kindling.spark;

import dev.kindling.PairRDD;
import dev.kindling.RDD;
import dev.kindling.core.Optional;
import dev.kindling.spark.runtime.ConfMethods;
import dev.kindling.spark.runtime.ContextMethods;
import dev.kindling.spark.runtime.FileMethods;
import dev.kindling.spark.runtime.HadoopSupport;
import dev.kindling.spark.runtime.RddMethods;
import dev.kindling.spark.runtime.ScalaMethods;
import dev.kindling.spark.runtime.StaticOf;
import java.lang.invoke.MethodType;
import java.lang.reflect.Executable;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/**
 * Finds what a call into Spark means here, by reflection: a static method of the runtime package
 * that stands in for it, or else the method of that name in Kindling's own class.
 */
final class Linker {
  static final String CONSTRUCTOR = "<init>";

  /**
   * A call's target.
   *
   * @param standIn whether it is a static method that takes the receiver, if any, first
   * @param tags how many class tags end the call's arguments, which the target does without
   */
  record Link(Executable target, boolean standIn, int tags) {}

  private final Map<String, List<Method>> standIns = new HashMap<>();

  Linker() {
    List<Class<?>> holders = new ArrayList<>();
    HadoopSupport.find().ifPresent(hadoop -> holders.addAll(hadoop.methods()));
    holders.addAll(
        List.of(
            ConfMethods.class,
            ContextMethods.class,
            FileMethods.class,
            RddMethods.class,
            ScalaMethods.class));
    for (Class<?> holder : holders) {
      for (Method method : holder.getMethods()) {
        if (Modifier.isStatic(method.getModifiers())) {
          String name = method.getName().startsWith("create") ? CONSTRUCTOR : method.getName();
          standIns.computeIfAbsent(name, key -> new ArrayList<>()).add(method);
        }
      }
    }
  }

  /** Returns one of the classes that Kindling runs with, or null. */
  static @Nullable Class<?> load(Type type) {
    try {
      return MethodType.fromMethodDescriptorString(
              "()" + type.getDescriptor(), Linker.class.getClassLoader())
          .returnType();
    } catch (TypeNotPresentException | LinkageError e) {
      return null;
    }
  }

  /** Returns the target of a call whose types are already Kindling's, or null if it has none. */
  @Nullable Link link(Class<?> owner, String name, String descriptor, boolean isStatic) {
    List<Type> arguments = Arrays.asList(Type.getArgumentTypes(descriptor));
    Class<?> result = load(Type.getReturnType(descriptor));
    if (result == null) {
      return null;
    }
    for (int count = arguments.size(); ; count--) {
      List<Type> given = arguments.subList(0, count);
      Executable standIn = standIn(owner, name, given, result, isStatic);
      Executable target = standIn != null ? standIn : own(owner, name, given, result, isStatic);
      if (target != null) {
        return new Link(target, standIn != null, arguments.size() - count);
      }
      if (count == 0 || !arguments.get(count - 1).getClassName().equals("scala.reflect.ClassTag")) {
        return null;
      }
    }
  }

  private @Nullable Method standIn(
      Class<?> owner, String name, List<Type> arguments, Class<?> result, boolean isStatic) {
    for (Method method : standIns.getOrDefault(name, List.of())) {
      StaticOf home = method.getAnnotation(StaticOf.class);
      List<Type> all = new ArrayList<>(arguments);
      boolean fits;
      if (name.equals(CONSTRUCTOR)) {
        fits = method.getReturnType() == owner;
      } else {
        fits = isStatic ? home != null && home.value() == owner : home == null;
        fits &= converts(method.getReturnType(), result);
        if (!isStatic) {
          all.add(0, Type.getType(owner));
        }
      }
      if (fits && takes(method, all)) {
        return method;
      }
    }
    return null;
  }

  private static @Nullable Executable own(
      Class<?> owner, String name, List<Type> arguments, Class<?> result, boolean isStatic) {
    List<Executable> found = new ArrayList<>();
    if (name.equals(CONSTRUCTOR)) {
      found.addAll(List.of(owner.getDeclaredConstructors()));
      found.removeIf(one -> (one.getModifiers() & (Modifier.PUBLIC | Modifier.PROTECTED)) == 0);
    } else {
      for (Class<?> type : List.of(owner, Object.class)) {
        for (Method method : type.getMethods()) {
          // Where Scala's erased type is Object and ours is not, it means an array.
          if (method.getName().equals(name)
              && Modifier.isStatic(method.getModifiers()) == isStatic
              && converts(method.getReturnType(), result)
              && (result != Object.class || method.getReturnType() == Object.class)) {
            found.add(method);
          }
        }
      }
    }
    return found.stream()
        .filter(one -> takes(one, arguments))
        .min(Comparator.comparingInt(one -> differences(one, arguments, result)))
        .orElse(null);
  }

  private static int differences(Executable target, List<Type> arguments, Class<?> result) {
    int count = target instanceof Method method && method.getReturnType() != result ? 1 : 0;
    for (int i = 0; i < arguments.size(); i++) {
      count += Type.getType(target.getParameterTypes()[i]).equals(arguments.get(i)) ? 0 : 2;
    }
    return count;
  }

  private static boolean takes(Executable target, List<Type> arguments) {
    Class<?>[] parameters = target.getParameterTypes();
    boolean fits = parameters.length == arguments.size();
    for (int i = 0; fits && i < parameters.length; i++) {
      Class<?> argument = load(arguments.get(i));
      fits = parameters[i].isAssignableFrom(argument == null ? Object.class : argument);
    }
    return fits;
  }

  /** Returns whether {@link CallRewriter} can make the one result of the other. */
  private static boolean converts(Class<?> given, Class<?> wanted) {
    if (given == void.class || wanted == void.class) {
      return wanted == void.class;
    }
    return boxed(wanted).isAssignableFrom(boxed(given))
        || boxed(given).isAssignableFrom(boxed(wanted))
        || (given == PairRDD.class && wanted == RDD.class)
        || (given == Optional.class && wanted == scala.Option.class);
  }

  static Class<?> boxed(Class<?> type) {
    return MethodType.methodType(type).wrap().returnType();
  }
}
