package dev.kindling.objects;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindling.objects.model.Primitives;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.math.BigDecimal;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.Date;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import javax.tools.ToolProvider;

/**
 * Classes of random shapes, compiled once, and random graphs of their instances. Those of one
 * family are serializable and have hooks, and those of the other are plain.
 */
final class GeneratedClasses {
  static final int COUNT = 16;

  private static final List<String> VALUES =
      List.of(
          "int",
          "long",
          "double",
          "boolean",
          "char",
          "short",
          "byte",
          "float",
          "String",
          "Long",
          "java.time.DayOfWeek",
          "java.math.BigDecimal",
          "java.time.LocalDate");
  private static final List<String> HOLDERS =
      List.of(
          "Object",
          "java.util.List",
          "java.util.Map",
          "java.util.Set",
          "int[]",
          "Object[]",
          "java.util.Date");

  final Path jar;
  private final ClassLoader loader;

  GeneratedClasses(Path folder, long seed) throws IOException {
    Random random = new Random(seed);
    StringBuilder source = new StringBuilder("import java.io.*; import java.util.Objects;\n");
    source.append("public class Generated {\n");
    for (int i = 0; i < COUNT; i++) {
      source.append(value("Serial", i, random)).append(value("Plain", i, random));
      source.append(key(i, random));
    }
    Path file = Files.writeString(folder.resolve("Generated.java"), source.append("}"));
    Path classes = Files.createDirectory(folder.resolve("classes"));
    String[] arguments = {"-proc:none", "-cp", "" + classes, "-d", "" + classes, "" + file};
    assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments)).isZero();
    jar = folder.resolve("generated.jar");
    java.util.spi.ToolProvider.findFirst("jar")
        .orElseThrow()
        .run(System.out, System.err, "cf", "" + jar, "-C", "" + classes, ".");
    loader = new URLClassLoader(new URL[] {jar.toUri().toURL()}, getClass().getClassLoader());
  }

  private static <T> T any(List<T> all, Random random) {
    return all.get(random.nextInt(all.size()));
  }

  /** Every fourth is a record, and the one after its successor extends that. */
  private static String value(String family, int number, Random random) {
    boolean serial = family.equals("Serial");
    String name = family + number;
    List<String> fields = new ArrayList<>();
    for (int i = random.nextInt(5); i >= 0; i--) {
      int kind = random.nextInt(5);
      String type =
          kind < 2
              ? any(VALUES, random)
              : kind < 4 ? any(HOLDERS, random) : family + random.nextInt(COUNT);
      fields.add(type + " f" + i);
    }
    String marker = serial ? " implements Serializable" : "";
    if (number % 4 == 0) {
      return "public record %s(%s)%s {}\n".formatted(name, String.join(", ", fields), marker);
    }
    List<String> hooks =
        List.of(
            "",
            "transient String dropped;",
            """
            transient Object kept; transient long count;
            private void writeObject(ObjectOutputStream out) throws IOException {
              out.defaultWriteObject(); out.writeLong(count); out.writeObject(kept); out.writeInt(7); }
            private void readObject(ObjectInputStream in) throws Exception {
              in.defaultReadObject(); count = in.readLong(); kept = in.readObject(); }
            """,
            "transient boolean resolved; private Object readResolve() { resolved = true; return"
                + " this; }",
            """
            private Object writeReplace() { return replaced ? this : copy(); } transient boolean replaced;
            private Object copy() { try { %s it = (%1$s) clone(); it.replaced = true; return it; }
              catch (CloneNotSupportedException e) { throw new AssertionError(e); } }
            """
                .formatted(name));
    return "public static class %s%s implements Cloneable%s { %s; %s }\n"
        .formatted(
            name,
            number % 4 == 2 ? " extends " + family + (number - 1) : "",
            serial ? ", Serializable" : "",
            String.join("; ", fields),
            serial ? any(hooks, random) : "");
  }

  /** Its equals looks at the id and perhaps the day, and never at the noise. */
  private static String key(int number, Random random) {
    String id =
        any(
            List.of(
                "id",
                "Long.valueOf(id)",
                "\"k\" + id",
                "java.util.List.of(id, day)",
                number == 0
                    ? "java.util.Set.of(id)"
                    : "new Key" + random.nextInt(number) + "(id, noise)"),
            random);
    String equal =
        any(
            List.of(
                "Objects.equals(id, that.id) && day == that.day",
                "id().equals(that.id)",
                "(id == null ? that.id == null : id.equals(that.id)) & day.equals(that.day)",
                "java.util.List.of(id).equals(java.util.List.of(that.id))"),
            random);
    String hash = any(List.of("id.hashCode()", "Objects.hash(id, day, getClass())"), random);
    return """
    public static class Key%d {
      final Object id; final java.time.DayOfWeek day; final Object noise; %s int memo;
      public Key%1$d(int id, Object noise) {
        day = java.time.DayOfWeek.of(id %% 7 + 1); this.id = %s; this.noise = noise; }
      Object id() { return id; }
      public boolean equals(Object o) { return o instanceof Key%1$d that && %s; }
      public int hashCode() { return memo != 0 ? memo : (memo = %s); }
    }
    """
        .formatted(
            number,
            equal.startsWith("java") || equal.contains(") & ") ? "transient" : "",
            id,
            equal,
            hash);
  }

  Class<?> type(String name) {
    try {
      return loader.loadClass("Generated$" + name);
    } catch (ClassNotFoundException e) {
      throw new AssertionError(e);
    }
  }

  /** Returns what Java serialization makes of an object. */
  Object javaCopy(Object original) throws IOException, ClassNotFoundException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(original);
    }
    return new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())) {
      @Override
      protected Class<?> resolveClass(ObjectStreamClass described) throws ClassNotFoundException {
        return Class.forName(described.getName(), false, loader);
      }
    }.readObject();
  }

  /** Returns a graph that begins at the class with this number. */
  Object graph(String family, int root, Random random) throws ReflectiveOperationException {
    return new Builder(family, random).instance(type(family + root), 0);
  }

  private final class Builder {
    private final String family;
    private final Random random;

    /** What may be pointed to again. Objects that are still being filled make cycles. */
    private final List<Object> made = new ArrayList<>();

    Builder(String family, Random random) {
      this.family = family;
      this.random = random;
    }

    Object instance(Class<?> type, int depth) throws ReflectiveOperationException {
      if (type.isRecord()) {
        Constructor<?> canonical = type.getConstructors()[0];
        List<Object> parts = new ArrayList<>();
        for (Class<?> part : canonical.getParameterTypes()) {
          parts.add(value(part, depth + 1));
        }
        return canonical.newInstance(parts.toArray());
      }
      Object object = noted(type.getConstructor().newInstance());
      for (Field field : Drawing.fields(type)) {
        if (!field.getName().matches("resolved|replaced")) {
          field.set(object, value(field.getType(), depth + 1));
        }
      }
      return object;
    }

    private <T> T noted(T object) {
      made.add(object);
      return object;
    }

    @SuppressWarnings({"JdkObsolete", "JavaUtilDate"}) // Users have those too.
    private Object value(Class<?> type, int depth) throws ReflectiveOperationException {
      long n = random.nextLong() >> random.nextInt(64);
      if (type.isPrimitive()) {
        return Primitives.box(Primitives.codeOf(type), type == boolean.class ? n & 1 : n);
      }
      if (random.nextInt(6) == 0 || depth > 4) {
        return null;
      }
      List<Object> earlier = made.stream().filter(type::isInstance).toList();
      if (!earlier.isEmpty() && random.nextInt(5) == 0) {
        return any(earlier, random);
      }
      if (type == Object.class) {
        return value(
            any(
                List.of(
                    String.class,
                    Long.class,
                    List.class,
                    Map.class,
                    int[].class,
                    type(family + random.nextInt(COUNT))),
                random),
            depth);
      }
      if (type == List.class || type == Object[].class) {
        List<Object> list = random.nextInt(3) == 0 ? new LinkedList<>() : new ArrayList<>();
        for (int i = random.nextInt(3); i > 0; i--) {
          list.add(value(Object.class, depth + 1));
        }
        return type == Object[].class
            ? noted(list.toArray())
            : any(
                List.of(
                    noted(list),
                    list,
                    Collections.unmodifiableList(list),
                    Collections.synchronizedList(list),
                    Arrays.asList(list.toArray()),
                    list.stream().toList()),
                random);
      }
      if (type == Map.class) {
        Map<String, Object> map =
            noted(
                any(
                    List.of(
                        new HashMap<>(),
                        new LinkedHashMap<>(4, 0.75f, true),
                        new TreeMap<>(),
                        new TreeMap<String, Object>(Comparator.reverseOrder())),
                    random));
        for (int i = random.nextInt(3); i > 0; i--) {
          map.put("k" + random.nextInt(9), value(Object.class, depth + 1));
        }
        return map;
      }
      for (Object leaf :
          List.of(
              "é€" + n,
              n,
              DayOfWeek.of((int) (n & 3) + 1),
              BigDecimal.valueOf(n, 2),
              LocalDate.ofEpochDay(n % 100_000))) {
        if (type.isInstance(leaf)) {
          return leaf;
        }
      }
      for (Object leaf :
          List.of(new int[] {(int) n}, new Date(n), new HashSet<>(List.of(n, "x")))) {
        if (type.isInstance(leaf)) {
          return noted(leaf);
        }
      }
      return instance(type, depth);
    }
  }
}
