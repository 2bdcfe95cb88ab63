package dev.kindling.objects.serial;

import dev.kindling.core.HashPartitioner;
import dev.kindling.core.Tuple2;
import dev.kindling.core.Tuple3;
import dev.kindling.core.Tuple4;
import dev.kindling.lineage.Action;
import dev.kindling.lineage.MapWriter;
import dev.kindling.lineage.Operator;
import dev.kindling.objects.model.ClassModel;
import dev.kindling.objects.model.ValueTypes;
import dev.kindling.util.Fields;
import dev.kindling.util.Text;
import java.lang.reflect.Field;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Looks into what a closure captures. */
final class Captures {
  private static final Set<Class<?>> VALUES =
      Set.of(
          Class.class,
          Pattern.class,
          HashPartitioner.class,
          String.CASE_INSENSITIVE_ORDER.getClass(),
          Collections.reverseOrder().getClass());

  private static final int MOST_OBJECTS = 64;

  private Captures() {}

  /** Returns whether the object cannot change, whatever is true of the objects it refers to. */
  static boolean isFrozen(Object object) {
    Class<?> type = object.getClass();
    return isValue(object)
        || type.isRecord()
        || Fields.isLambda(type)
        || type == Tuple2.class
        || type == Tuple3.class
        || type == Tuple4.class;
  }

  private static boolean isValue(Object object) {
    return VALUES.contains(object.getClass())
        || object instanceof Enum<?>
        || ValueTypes.isImmutable(object.getClass())
        || object instanceof Immutable
        || object instanceof SharedValue<?>;
  }

  /**
   * Returns whether tasks may share the object because nothing it reaches can change. When in
   * doubt, false.
   */
  static boolean isShareable(Object root, Classes classes, Consumer<Object> broadcasts) {
    Deque<Object> open = new ArrayDeque<>(List.of(root));
    for (int visited = 0; !open.isEmpty(); visited++) {
      Object object = open.pop();
      if (object instanceof SharedValue<?>) {
        broadcasts.accept(object);
      }
      if (isValue(object)) {
        continue;
      }
      Class<?> type = object.getClass();
      boolean readable =
          Fields.areOpen(type)
              && (Fields.isLambda(type) || !ClassModel.of(type).hasCustomSerialization());
      if (visited > MOST_OBJECTS || !isFrozen(object) || !(readable || Fields.isLambda(type))) {
        return false;
      }
      classes.remember(Fields.isLambda(type) ? type.getNestHost() : type);
      if (Fields.isLambda(type) && !readable && !addCaptured(object, open)) {
        return false;
      }
      for (Field field : Fields.of(type)) {
        Object value = Fields.get(field, object);
        if (value != null) {
          open.push(value);
        }
      }
    }
    return true;
  }

  private static boolean addCaptured(Object lambda, Collection<Object> into) {
    try {
      Arrays.stream(PlainLambda.captured(lambda)).filter(Objects::nonNull).forEach(into::add);
      return true;
    } catch (Throwable closed) {
      return false;
    }
  }

  private record Step(Object object, String path) {}

  /** Returns the shortest path of fields to the culprit, such as {@code this.pool.connection}. */
  static String pathTo(Object culprit, Object root) {
    Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    Deque<Step> open = new ArrayDeque<>(List.of(new Step(root, "")));
    while (!open.isEmpty()) {
      Step step = open.remove();
      if (step.object() == culprit) {
        return step.path();
      }
      if (!isValue(step.object()) && seen.add(step.object())) {
        expand(step, open);
      }
    }
    return "";
  }

  private static void expand(Step step, Deque<Step> open) {
    Object object = step.object();
    Class<?> type = object.getClass();
    BiConsumer<@Nullable Object, String> add =
        (value, path) -> {
          if (value != null) {
            open.add(new Step(value, path));
          }
        };
    if (Fields.isLambda(type)) {
      List<Object> captured = new ArrayList<>();
      addCaptured(object, captured);
      captured.forEach(
          value ->
              add.accept(
                  value, step.path().isEmpty() && isThis(value, type) ? "this" : step.path()));
      return;
    }
    boolean engines =
        step.path().isEmpty()
            && type.isRecord()
            && (object instanceof Operator<?>
                || object instanceof Action<?>
                || object instanceof MapWriter
                || object instanceof FunctionHolder);
    String base = step.path().isEmpty() ? "(" + shortName(type) + ")" : step.path();
    for (Field field : Fields.of(type)) {
      add.accept(
          Fields.get(field, object),
          engines ? "" : base + "." + field.getName().replaceFirst("^val\\$", ""));
    }
    Iterable<?> elements =
        object instanceof Object[] array
            ? Arrays.asList(array)
            : object instanceof Collection<?> all ? all : List.of();
    int index = 0;
    for (Object element : elements) {
      add.accept(element, base + "[" + index++ + "]");
    }
    if (object instanceof Map<?, ?> map) {
      map.forEach(
          (key, value) -> {
            add.accept(key, base + ".keySet()");
            add.accept(value, base + "[" + Text.clip(String.valueOf(key), 40) + "]");
          });
    }
  }

  private static boolean isThis(Object value, Class<?> lambda) {
    try {
      return PlainLambda.host(lambda).isInstance(value);
    } catch (ClassNotFoundException e) {
      return false;
    }
  }

  private static String shortName(Class<?> type) {
    return type.getSimpleName().isEmpty() ? type.getName() : type.getSimpleName();
  }
}
