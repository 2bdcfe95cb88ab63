package dev.kindling.objects;

import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Date;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Draws a graph as text, with its classes, its values, and which of its objects are the same. */
final class Drawing {
  private final Map<Object, Integer> numbers = new IdentityHashMap<>();
  private final StringBuilder text = new StringBuilder();

  static String of(Object root) throws IllegalAccessException {
    Drawing drawing = new Drawing();
    drawing.add(root);
    return drawing.text.toString();
  }

  static List<Field> fields(Class<?> type) {
    List<Field> fields = new ArrayList<>();
    for (Class<?> owner = type; owner.getClassLoader() != null; owner = owner.getSuperclass()) {
      fields.addAll(List.of(owner.getDeclaredFields()));
    }
    fields.forEach(field -> field.setAccessible(true));
    return fields;
  }

  @SuppressWarnings("JavaUtilDate") // Users have those too.
  private void add(Object value) throws IllegalAccessException {
    if (value == null || (value instanceof Comparable<?> && !(value instanceof Date))) {
      text.append(value == null ? "" : value.getClass().getSimpleName()).append(value).append(' ');
      return;
    }
    String name = value.getClass().getName();
    boolean hasIdentity = !value.getClass().isRecord() && !name.contains("ImmutableCollections");
    Integer earlier = hasIdentity ? numbers.putIfAbsent(value, numbers.size()) : null;
    if (earlier != null) {
      text.append('#').append(earlier).append(' ');
      return;
    }
    List<Object> parts = new ArrayList<>();
    if (value instanceof Map<?, ?> map) {
      (map.getClass() == HashMap.class ? new TreeMap<>(map) : map)
          .forEach((key, held) -> parts.addAll(Arrays.asList(key, held)));
    } else if (value instanceof Set<?> set) {
      set.stream().map(String::valueOf).sorted().forEach(parts::add);
    } else if (value instanceof Collection<?> all) {
      parts.addAll(all);
    } else if (value instanceof Date date) {
      parts.add(date.getTime());
    } else if (value.getClass().isArray()) {
      IntStream.range(0, Array.getLength(value)).forEach(i -> parts.add(Array.get(value, i)));
    } else {
      for (Field field : fields(value.getClass())) {
        parts.add(field.get(value));
      }
    }
    text.append(name).append('(');
    for (Object part : parts) {
      add(part);
    }
    text.append(')');
  }
}
