package dev.kindling.objects.serial;

import dev.kindling.core.TaskContext;
import dev.kindling.lineage.CallSite;
import dev.kindling.util.Refusal;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.lang.invoke.SerializedLambda;
import java.lang.reflect.Field;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Gives tasks the variables of a shell. They are static fields, which no closure captures, so a
 * node would read them as zero. Instead, those that a stage's functions can reach travel beside the
 * functions, and the shell rewrites its classes to read them through {@link #read}.
 */
public final class ShellVariables {
  /** A class loader whose classes keep a program's variables in static fields. */
  public interface Keeper {
    /** Returns the variables that a method may read; without a method, that an instance may. */
    Set<Field> variablesOf(String className, @Nullable String method);
  }

  private record Value(@Nullable Object value) implements FunctionHolder {}

  private record View(Map<String, Integer> positions, IntFunction<Object> closures) {}

  /** An entry lasts as long as its task. */
  private static final Map<TaskContext, View> VIEWS = new ConcurrentHashMap<>();

  private ShellVariables() {}

  /** Appends the values of the variables that the closures reach, and returns their positions. */
  static Map<String, Integer> addTo(List<Closures.Given> closures, Serialization serialization) {
    Keeper keeper = keeperOf(serialization.classes().loader());
    if (keeper == null) {
      return Map.of();
    }
    Map<String, Integer> positions = new HashMap<>();
    // The list grows meanwhile, since a variable may hold a function that reads others.
    for (int next = 0; next < closures.size(); next++) {
      Closures.Given given = closures.get(next);
      for (Field variable : reached(given, keeper, serialization)) {
        if (positions.putIfAbsent(
                key(variable.getDeclaringClass(), variable.getName()), closures.size())
            == null) {
          closures.add(
              new Closures.Given(
                  valueOf(variable),
                  new CallSite(
                      given.site().operation(),
                      given.site().place()
                          + ", through the variable "
                          + variable.getName()
                          + ",")));
        }
      }
    }
    return positions;
  }

  private static @Nullable Keeper keeperOf(ClassLoader innermost) {
    for (ClassLoader loader = innermost; loader != null; loader = loader.getParent()) {
      if (loader instanceof Keeper keeper) {
        return keeper;
      }
    }
    return null;
  }

  private static Set<Field> reached(
      Closures.Given given, Keeper keeper, Serialization serialization) {
    Set<Field> variables = new LinkedHashSet<>();
    try {
      serialization.write(
          given.closure(),
          OutputStream.nullOutputStream(),
          object -> variables.addAll(variablesOf(object, keeper)));
    } catch (IOException | RuntimeException | StackOverflowError e) {
      // Closures meets the same failure next, and explains it.
    }
    return variables;
  }

  private static Set<Field> variablesOf(Object object, Keeper keeper) {
    if (object instanceof SerializedLambda lambda) {
      return keeper.variablesOf(
          lambda.getImplClass().replace('/', '.'), lambda.getImplMethodName());
    }
    if (!PlainLambda.is(object)) {
      return keeper.variablesOf(object.getClass().getName(), null);
    }
    try {
      PlainLambda.Target target = PlainLambda.describe(object).target();
      return keeper.variablesOf(target.owner().replace('/', '.'), target.name());
    } catch (Unsendable e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Value valueOf(Field variable) {
    try {
      variable.setAccessible(true);
      return new Value(variable.get(null));
    } catch (IllegalAccessException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }

  private static String key(Class<?> owner, String name) {
    return owner.getName() + "." + name;
  }

  /** Lets the task on this thread find its variables among its closures, which it returns. */
  static IntFunction<Object> bind(Map<String, Integer> positions, IntFunction<Object> closures) {
    TaskContext task = positions.isEmpty() ? null : TaskContext.get();
    if (task != null) {
      VIEWS.put(task, new View(positions, closures));
      task.addTaskCompletionListener(ended -> VIEWS.remove(task));
    }
    return closures;
  }

  /** Returns a variable's value: the task's copy in a task, and the field's own in the shell. */
  public static @Nullable Object read(@Nullable Object own, Class<?> owner, String name) {
    TaskContext task = TaskContext.get();
    if (task == null && owner.getClassLoader() instanceof Keeper) {
      return own;
    }
    View view = task == null ? null : VIEWS.get(task);
    Integer position = view == null ? null : view.positions().get(key(owner, name));
    if (view == null || position == null) {
      throw new Refusal(
          "The shell's variable "
              + name
              + " is not known in this part of a task. Read it in the function itself, and pass its"
              + " value on.");
    }
    return ((Value) view.closures().apply(position)).value();
  }

  /** Refuses an assignment in a task, which the shell would never see. */
  public static void beforeWrite(String name) {
    if (TaskContext.get() != null) {
      throw new Refusal(
          "A task cannot assign the shell's variable "
              + name
              + ". Return the value, or use an accumulator.");
    }
  }
}
