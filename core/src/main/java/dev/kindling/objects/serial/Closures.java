package dev.kindling.objects.serial;

import static java.util.Objects.requireNonNull;

import dev.kindling.core.AccumulatorV2;
import dev.kindling.core.KindlingException;
import dev.kindling.lineage.CallSite;
import dev.kindling.util.Failures;
import dev.kindling.util.Refusal;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * The user's code in one stage, as it was when the job began.
 *
 * <p>A closure that reaches nothing mutable is shared by all tasks, and is serialized only if a
 * task runs in another process. Each task reads its own copy of any other, when it first needs it.
 * Closures that capture the same mutable object are serialized together, so their copies share too.
 */
public final class Closures implements Serializable {
  private static final long serialVersionUID = 1;

  /** A closure, with the call that was given it. */
  public record Given(Serializable closure, CallSite site) {}

  private final @Nullable Serializable[] shared;
  private final int[] groupOf;
  private final int[] placeInGroup;
  private final byte[][] groups;

  @SuppressWarnings("serial") // ShellVariables makes a serializable map.
  private final Map<String, Integer> shellVariables;

  /** Keeps broadcasts from being freed while this code may still run. */
  private final transient List<Object> broadcasts = new ArrayList<>();

  /**
   * Takes a snapshot.
   *
   * @throws KindlingException naming the call and the path of fields, if a closure cannot be sent
   */
  public Closures(List<Given> functions, Serialization serialization) {
    List<Given> all = new ArrayList<>(functions);
    EarlyCopies early = serialization.earlyCopies.get();
    if (early != null) {
      all.replaceAll(given -> new Given(early.of(given.closure()), given.site()));
    }
    shellVariables = ShellVariables.addTo(all, serialization);
    shared = new Serializable[all.size()];
    groupOf = new int[all.size()];
    placeInGroup = new int[all.size()];
    groups = new byte[all.size()][];
    Arrays.setAll(groupOf, index -> index);
    IdentityHashMap<Object, Integer> firstHolder = new IdentityHashMap<>();
    for (int i = 0; i < all.size(); i++) {
      Given given = all.get(i);
      if (Captures.isShareable(given.closure(), serialization.classes(), broadcasts::add)) {
        shared[i] = given.closure();
      } else {
        int index = i;
        groups[i] =
            serialize(List.of(given), serialization, object -> note(object, index, firstHolder));
      }
    }
    Map<Integer, List<Given>> joined = new HashMap<>();
    for (int i = 0; i < all.size(); i++) {
      groupOf[i] = leader(i);
      if (groupOf[i] != i) {
        List<Given> members =
            joined.computeIfAbsent(groupOf[i], leader -> new ArrayList<>(List.of(all.get(leader))));
        placeInGroup[i] = members.size();
        members.add(all.get(i));
        groups[i] = new byte[0];
      }
    }
    joined.forEach(
        (leader, members) -> groups[leader] = serialize(members, serialization, object -> {}));
  }

  private void note(Object object, int closure, IdentityHashMap<Object, Integer> firstHolder) {
    if (object instanceof SharedValue<?>) {
      broadcasts.add(object);
    }
    if (Captures.isFrozen(object) || object instanceof AccumulatorV2<?, ?>) {
      return;
    }
    Integer earlier = firstHolder.putIfAbsent(object, closure);
    if (earlier != null) {
      int one = leader(earlier);
      int other = leader(closure);
      groupOf[Math.max(one, other)] = Math.min(one, other);
    }
  }

  private int leader(int closure) {
    int leader = closure;
    while (groupOf[leader] != leader) {
      leader = groupOf[leader];
    }
    return leader;
  }

  private static byte[] serialize(
      List<Given> members, Serialization serialization, Consumer<Object> watcher) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    Given first = members.get(0);
    try {
      serialization.write(members.stream().map(Given::closure).toArray(), bytes, watcher);
      return bytes.toByteArray();
    } catch (Unsendable e) {
      throw new KindlingException(explain(first, e.culprit()), e);
    } catch (IOException | RuntimeException | StackOverflowError e) {
      throw new KindlingException(
          "The function given to "
              + first.site()
              + " cannot be sent to an executor: "
              + Failures.describe(e),
          e);
    }
  }

  private static String explain(Given given, Object culprit) {
    String path = Captures.pathTo(culprit, given.closure());
    String type = culprit.getClass().getName();
    String advice =
        path.equals("this")
            ? "Copy the fields it uses to local variables, or make the class Serializable."
            : type.equals("dev.kindling.KindlingContext")
                ? "Only the driver can use a context."
                : "Create it inside the function or inside mapPartitions, or make it Serializable.";
    return "The function given to "
        + given.site()
        + " captures "
        + (path.isEmpty() ? "a " + type : path + " (" + type + ")")
        + ", which cannot be sent to an executor. "
        + advice;
  }

  /** Returns one task's view of the closures, by their position. */
  public IntFunction<Object> forTask(Serialization serialization, Bindings bindings) {
    Map<Integer, Object[]> copies = new HashMap<>();
    IntFunction<Object> closures =
        index -> {
          Object closure = shared[index];
          return closure != null
              ? closure
              : copies
                  .computeIfAbsent(groupOf[index], group -> copy(group, serialization, bindings))[
                  placeInGroup[index]];
        };
    return ShellVariables.bind(shellVariables, closures);
  }

  private Object[] copy(int group, Serialization serialization, Bindings bindings) {
    try {
      return (Object[])
          requireNonNull(serialization.read(new ByteArrayInputStream(groups[group]), bindings));
    } catch (IOException e) {
      throw new Refusal("A function cannot be read back on its executor: " + e, e);
    }
  }
}
