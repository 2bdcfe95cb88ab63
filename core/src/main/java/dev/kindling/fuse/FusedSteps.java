package dev.kindling.fuse;

import dev.kindling.function.Function;
import dev.kindling.lineage.Sink;
import dev.kindling.lineage.Task;
import java.lang.invoke.MethodHandles;
import java.util.Arrays;
import java.util.List;

/**
 * Up to six map and filter steps in a row, as one sink. In one method, with every function's class
 * settled at its top, the JIT can drop the boxes that pass between the steps. {@link
 * FusedStepsSink} has that method.
 */
abstract class FusedSteps implements Sink<Object> {
  static final int MAP = 1;
  static final int FILTER = 2;

  private static final int LONGEST = 6;
  private static final Specializer.Template<FusedSteps> TEMPLATE =
      new Specializer.Template<>(MethodHandles.lookup(), FusedStepsSink.class);

  /** Two bits for each step, the first lowest; 0 where there is none. */
  final int kinds;

  final Sink<Object> next;
  private final List<Object> functions;

  FusedSteps(int kinds, Sink<Object> next, List<Object> functions) {
    this.kinds = kinds;
    this.next = next;
    this.functions = functions;
  }

  /** Returns a sink that takes one more step before this one, in the same run if that has room. */
  static Sink<Object> before(Sink<?> sink, int kind, Function<?, ?> function, Task task) {
    FusedSteps run =
        sink instanceof FusedSteps last && last.kinds >>> (2 * (LONGEST - 1)) == 0 ? last : null;
    Object[] arguments = new Object[LONGEST + 2];
    Arrays.setAll(
        arguments,
        i -> run == null || i == 0 || i >= LONGEST ? function : run.functions.get(i - 1));
    arguments[LONGEST] = new Specializer.Fixed(run == null ? kind : run.kinds << 2 | kind);
    arguments[LONGEST + 1] = run == null ? sink : run.next;
    return task.specializer().create(TEMPLATE, arguments);
  }
}
