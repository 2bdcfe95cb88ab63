package dev.kindling.io.format;

import com.fasterxml.jackson.annotation.JsonAlias;
import java.lang.reflect.Field;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds the constant of an enum that a cell names, exactly or else in another spelling. */
final class EnumNames {
  /** A constant, and the text that Jackson knows it by. */
  record Constant(Object value, String name) {}

  /**
   * Only between letters do these not count: {@code A-} is not {@code A}, nor 1.5 the same as 15.
   */
  private static final Pattern SEPARATORS =
      Pattern.compile("(?<=\\p{L})[-_.\\h]+(?=[\\p{L}\\d])|(?<=\\d)[-_.\\h]+(?=\\p{L})");

  private final Map<String, Constant> exact = new HashMap<>();
  private final Map<String, Constant> similar = new HashMap<>();

  EnumNames(Class<?> type) {
    Map<String, Constant> others = new HashMap<>();
    for (Object value : type.getEnumConstants()) {
      Constant constant = new Constant(value, Mappers.of(type).convertValue(value, String.class));
      String declared = ((Enum<?>) value).name();
      exact.putIfAbsent(constant.name(), constant);
      others.putIfAbsent(declared, constant);
      for (String alias : aliases(type, declared)) {
        others.put(alias, constant);
      }
    }
    others.forEach(exact::putIfAbsent);
    Set<String> shared = new HashSet<>();
    exact.forEach(
        (name, constant) -> {
          Constant before = similar.put(key(name), constant);
          if (before != null && !before.equals(constant)) {
            shared.add(key(name));
          }
        });
    similar.keySet().removeAll(shared);
  }

  private static String[] aliases(Class<?> type, String constant) {
    try {
      Field field = type.getField(constant);
      JsonAlias alias = field.getAnnotation(JsonAlias.class);
      return alias == null ? new String[0] : alias.value();
    } catch (NoSuchFieldException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }

  private static String key(String name) {
    return SEPARATORS.matcher(name).replaceAll("").toUpperCase(Locale.ROOT);
  }

  @Nullable Constant find(String text) {
    Constant constant = exact.get(text);
    if (constant == null) {
      constant = similar.get(key(text));
      // A file spells its few constants in the same way throughout.
      if (constant != null && exact.size() < 1 << 12) {
        exact.put(text, constant);
      }
    }
    return constant;
  }
}
