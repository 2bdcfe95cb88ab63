package dev.kindling.objects.serial;

import dev.kindling.util.Refusal;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Finds classes by name for one driver. It remembers each class it has seen written, so that those
 * of any loader, such as a shell's or a container's, come back.
 */
public final class Classes {
  private final ClassLoader loader;
  private final Map<String, Class<?>> seen = new ConcurrentHashMap<>();
  private final Set<ClassLoader> loaders = new java.util.concurrent.CopyOnWriteArraySet<>();

  public Classes(ClassLoader loader) {
    this.loader = loader;
    loaders.add(loader);
    loaders.add(Classes.class.getClassLoader());
  }

  /** Returns the loader that user code finds as its thread's context class loader. */
  public ClassLoader loader() {
    return loader;
  }

  /** Returns every loader that the program's classes are known to come from. */
  public Set<ClassLoader> loaders() {
    return Collections.unmodifiableSet(loaders);
  }

  public void remember(Class<?> type) {
    if (seen.get(type.getName()) != type && !type.isHidden()) {
      seen.put(type.getName(), type);
      if (type.getClassLoader() != null) {
        loaders.add(type.getClassLoader());
      }
    }
  }

  public Class<?> load(String name) throws ClassNotFoundException {
    Class<?> known = seen.get(name);
    if (known != null) {
      return known;
    }
    for (ClassLoader candidate : loaders) {
      try {
        Class<?> found = Class.forName(name, false, candidate);
        seen.put(name, found);
        return found;
      } catch (ClassNotFoundException e) {
        // The next loader may have it.
      }
    }
    throw new ClassNotFoundException(name);
  }

  /** As {@link #load}, but a missing class is refused with advice. */
  public Class<?> require(String name) {
    try {
      return load(name);
    } catch (ClassNotFoundException e) {
      throw missing(e);
    }
  }

  /** Explains a class that is nowhere to be found. */
  public static Refusal missing(Throwable cause) {
    return new Refusal(
        "The class "
            + String.valueOf(cause.getMessage()).replace('/', '.')
            + " is missing. Put it on the driver's class path, or name its jar with --jars, setJars"
            + " or addJar.",
        cause);
  }
}
