package dev.kindling.fuse;

import dev.kindling.util.Casts;
import dev.kindling.util.ClassFiles;
import dev.kindling.util.Fields;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Constructor;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Gives each pipeline its own copy of the small classes it is made of.
 *
 * <p>The JIT inlines a call only while it has seen one or two receiver classes there. In a JVM that
 * runs many jobs, the call from a shared map step to "the function" or "the next step" has seen
 * dozens, and every record pays for each. So a template class is defined again, as a hidden class,
 * for each combination of classes it is constructed with. Every call in a copy then has one
 * receiver, and since the next step is a copy too, a whole pipeline compiles into one loop.
 *
 * <p>A template is a top-level class with one constructor. It has no lambdas, nested classes or
 * static variables, and does not name itself in a signature.
 */
public final class Specializer {
  /**
   * The JIT would not inline deeper anyway, and a very long chain would define a class per step.
   */
  private static final int LONGEST_CHAIN = 24;

  private static final int MOST_COPIES = 4096;

  /** A class to copy, with a lookup from its package. */
  @SuppressWarnings("UnusedTypeParameter") // It is the type that copies are used as.
  public static final class Template<T> {
    private final MethodHandles.Lookup lookup;
    private final Class<?> type;

    public Template(MethodHandles.Lookup lookup, Class<?> type) {
      this.lookup = lookup;
      this.type = type;
    }
  }

  /**
   * An argument that makes a copy for each of its values, in which {@link #fixedValue} is a
   * constant.
   */
  public record Fixed(int value) {}

  private final Map<List<Object>, Constructor<?>> copies = new ConcurrentHashMap<>();
  private final Map<Class<?>, Integer> chainLengths = new ConcurrentHashMap<>();
  private final Map<Class<?>, byte[]> classFiles = new ConcurrentHashMap<>();

  /** Constructs the template's copy for the classes of these arguments. Any thread may call it. */
  public <T> T create(Template<T> template, Object... arguments) {
    Object[] key = new Object[arguments.length + 1];
    for (int i = 0; i < arguments.length; i++) {
      key[i] =
          arguments[i] instanceof Fixed fixed ? (Object) fixed.value() : arguments[i].getClass();
    }
    key[arguments.length] = template.type;
    List<Object> classes = Arrays.asList(key);
    Constructor<?> constructor = copies.get(classes);
    if (constructor == null) {
      constructor = define(template, classes);
    }
    return Casts.to(Fields.construct(constructor, arguments));
  }

  /**
   * Returns the class that an argument always has in the calling copy, or null in the template.
   *
   * <p>The JIT removes a box only if no type check, which might have to deoptimize, lies between
   * its making and its last use. Comparing a function's class with this constant first puts the
   * check out of that way.
   */
  public static @Nullable Class<?> fixedClass(MethodHandles.Lookup copy, int argument) {
    return fixed(copy, argument) instanceof Class<?> type ? type : null;
  }

  /**
   * Returns the error for an argument that is not of its {@link #fixedClass}, which cannot happen.
   */
  public static AssertionError unfit() {
    return new AssertionError("A copy was given an argument of another class");
  }

  /**
   * Returns the value that a {@link Fixed} argument always has in the calling copy, or 0 in the
   * template.
   */
  public static int fixedValue(MethodHandles.Lookup copy, int argument) {
    return fixed(copy, argument) instanceof Integer value ? value : 0;
  }

  private static @Nullable Object fixed(MethodHandles.Lookup copy, int argument) {
    try {
      return MethodHandles.classDataAt(copy, "_", Object.class, argument);
    } catch (IllegalAccessException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }

  private synchronized Constructor<?> define(Template<?> template, List<Object> classes) {
    Constructor<?> known = copies.get(classes);
    if (known != null) {
      return known;
    }
    if (copies.size() >= MOST_COPIES) {
      // Copies that no pipeline uses any more are then unloaded.
      copies.clear();
      chainLengths.clear();
    }
    int length = 1;
    for (Object part : classes) {
      length =
          Math.max(
              length, part instanceof Class<?> type ? 1 + chainLengths.getOrDefault(type, 0) : 1);
    }
    Class<?> copy = length > LONGEST_CHAIN ? template.type : copy(template, classes);
    if (copy != template.type) {
      chainLengths.put(copy, length);
    }
    Constructor<?> constructor = copy.getDeclaredConstructors()[0];
    constructor.setAccessible(true);
    copies.put(classes, constructor);
    return constructor;
  }

  private Class<?> copy(Template<?> template, List<Object> classes) {
    byte[] file =
        classFiles.computeIfAbsent(
            template.type, type -> ClassFiles.read(type.getClassLoader(), type.getName()));
    try {
      return file == null
          ? template.type
          : template.lookup.defineHiddenClassWithClassData(file, classes, true).lookupClass();
    } catch (IllegalAccessException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }
}
