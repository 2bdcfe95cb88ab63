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
 * static state, and does not name itself in a signature.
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

  private final Map<List<Class<?>>, Constructor<?>> copies = new ConcurrentHashMap<>();
  private final Map<Class<?>, Integer> chainLengths = new ConcurrentHashMap<>();
  private final Map<Class<?>, byte[]> classFiles = new ConcurrentHashMap<>();

  /** Constructs the template's copy for the classes of these arguments. Any thread may call it. */
  public <T> T create(Template<T> template, Object... arguments) {
    Class<?>[] key = new Class<?>[arguments.length + 1];
    for (int i = 0; i < arguments.length; i++) {
      key[i] = arguments[i].getClass();
    }
    key[arguments.length] = template.type;
    List<Class<?>> classes = Arrays.asList(key);
    Constructor<?> constructor = copies.get(classes);
    if (constructor == null) {
      constructor = define(template, classes);
    }
    return Casts.to(Fields.construct(constructor, arguments));
  }

  private synchronized Constructor<?> define(Template<?> template, List<Class<?>> classes) {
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
    for (Class<?> part : classes) {
      length = Math.max(length, 1 + chainLengths.getOrDefault(part, 0));
    }
    Class<?> copy = length > LONGEST_CHAIN ? template.type : copy(template);
    if (copy != template.type) {
      chainLengths.put(copy, length);
    }
    Constructor<?> constructor = copy.getDeclaredConstructors()[0];
    constructor.setAccessible(true);
    copies.put(classes, constructor);
    return constructor;
  }

  private Class<?> copy(Template<?> template) {
    byte[] file =
        classFiles.computeIfAbsent(
            template.type, type -> ClassFiles.read(type.getClassLoader(), type.getName()));
    try {
      return file == null
          ? template.type
          : template.lookup.defineHiddenClass(file, true).lookupClass();
    } catch (IllegalAccessException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }
}
