package dev.kindling.manual;

import static java.lang.reflect.Modifier.isAbstract;
import static java.lang.reflect.Modifier.isFinal;
import static java.lang.reflect.Modifier.isProtected;
import static java.lang.reflect.Modifier.isPublic;
import static java.lang.reflect.Modifier.isStatic;
import static java.util.stream.Collectors.joining;

import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * What a program may rely on in a class, as one fact to a line. The lines are worded so that a
 * compatible change only adds to them, and a change that breaks sources or binaries removes one.
 */
final class Signatures {
  private Signatures() {}

  static boolean isVisible(Class<?> type) {
    return type == null || (isPublic(type.getModifiers()) && isVisible(type.getEnclosingClass()));
  }

  private static boolean isVisible(Member member) {
    return isPublic(member.getModifiers()) || isProtected(member.getModifiers());
  }

  static Set<String> of(Class<?> type) {
    List<String> facts = new ArrayList<>();
    facts.add(
        "is "
            + (type.isInterface() ? "an interface" : type.isRecord() ? "a record" : "a class")
            + variables(type.getTypeParameters()));
    Stream.concat(
            Stream.ofNullable(type.getGenericSuperclass()),
            Arrays.stream(type.getGenericInterfaces()))
        .filter(parent -> parent != Object.class)
        .forEach(parent -> facts.add("extends " + parent.getTypeName()));
    boolean open =
        !isFinal(type.getModifiers())
            && !type.isSealed()
            && (type.isInterface()
                || Arrays.stream(type.getDeclaredConstructors()).anyMatch(Signatures::isVisible));
    if (open) {
      facts.add(
          "may be extended, by implementing "
              + Stream.concat(
                      Arrays.stream(type.getMethods()), Arrays.stream(type.getDeclaredMethods()))
                  .filter(method -> isAbstract(method.getModifiers()))
                  .map(method -> method.getName() + "/" + method.getParameterCount())
                  .distinct()
                  .sorted()
                  .toList());
    }
    if (type.isSealed() && type.isInterface()) {
      facts.add("permits only " + list(type.getPermittedSubclasses(), Class::getSimpleName));
    }
    for (Constructor<?> constructor : type.getDeclaredConstructors()) {
      if (isVisible(constructor)) {
        facts.add((isAbstract(type.getModifiers()) ? "abstract " : "") + call(constructor, "new"));
      }
    }
    for (Method method : type.getDeclaredMethods()) {
      if (isVisible(method)) {
        String name = method.getGenericReturnType().getTypeName() + " " + method.getName();
        facts.add(call(method, name));
        if (open && !isStatic(method.getModifiers()) && !isFinal(method.getModifiers())) {
          facts.add("lets subclasses override " + call(method, name));
        }
      }
    }
    Arrays.stream(type.getDeclaredFields())
        .filter(Signatures::isVisible)
        .forEach(field -> facts.add(field(field)));
    Set<String> lines = new TreeSet<>();
    facts.forEach(fact -> lines.add((type.getName() + ": " + fact).replace("java.lang.", "")));
    return lines;
  }

  private static String field(Field field) {
    return modifiers(field)
        + (isFinal(field.getModifiers()) ? "final " : "")
        + field.getGenericType().getTypeName()
        + " "
        + field.getName();
  }

  private static String modifiers(Member member) {
    return (isProtected(member.getModifiers()) ? "protected " : "")
        + (isStatic(member.getModifiers()) ? "static " : "");
  }

  private static String call(Executable call, String name) {
    return modifiers(call)
        + name
        + variables(call.getTypeParameters())
        + "("
        + list(call.getGenericParameterTypes(), Type::getTypeName)
        + (call.isVarArgs() ? "...)" : ")")
        + (call.getExceptionTypes().length == 0 ? "" : " throws ")
        + list(call.getGenericExceptionTypes(), Type::getTypeName);
  }

  private static String variables(TypeVariable<?>[] variables) {
    Function<TypeVariable<?>, String> bounded =
        variable ->
            Arrays.equals(variable.getBounds(), new Type[] {Object.class})
                ? variable.getName()
                : variable.getName() + " extends " + list(variable.getBounds(), Type::getTypeName);
    return variables.length == 0 ? "" : "<" + list(variables, bounded) + ">";
  }

  private static <T> String list(T[] all, Function<? super T, String> word) {
    return Arrays.stream(all).map(word).collect(joining(", "));
  }
}
