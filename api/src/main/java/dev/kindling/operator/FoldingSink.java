package dev.kindling.operator;

import dev.kindling.function.Function2;
import dev.kindling.fuse.Specializer;
import dev.kindling.lineage.Sink;
import dev.kindling.lineage.Task;
import dev.kindling.util.Casts;
import java.lang.invoke.MethodHandles;
import org.jspecify.annotations.Nullable;

/** The running result of an action that folds a partition. {@link FoldStep} has the hot method. */
abstract class FoldingSink<T, U> implements Sink<T> {
  private static final Specializer.Template<FoldingSink<?, ?>> STEP =
      new Specializer.Template<>(MethodHandles.lookup(), FoldStep.class);

  /**
   * Which field holds the result. A number is kept unboxed, so that the JIT allocates nothing for
   * it.
   */
  static final int NOTHING = 0;

  static final int OBJECT = 1;
  static final int LONG = 2;
  static final int INT = 3;
  static final int DOUBLE = 4;

  int kind = NOTHING;
  @Nullable Object object;
  long whole;
  double fraction;

  /** Makes a sink whose first record becomes its result, unless it is given one to start from. */
  static <T, U> FoldingSink<T, U> of(Function2<U, T, U> function, Task task) {
    return Casts.to(task.specializer().create(STEP, function));
  }

  final void startFrom(U zero) {
    kind = OBJECT;
    object = zero;
  }

  final boolean hasResult() {
    return kind != NOTHING;
  }

  final U result() {
    return Casts.to(
        switch (kind) {
          case LONG -> (Object) whole;
          case INT -> (Object) (int) whole;
          case DOUBLE -> (Object) fraction;
          default -> object;
        });
  }
}
