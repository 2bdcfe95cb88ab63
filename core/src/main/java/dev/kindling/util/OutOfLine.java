package dev.kindling.util;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;

/**
 * Runs the rare part of a hot loop where the JIT cannot inline it. Inlined, its many branches would
 * take most of the loop's compilation, and each one that is first taken would start that again.
 */
public final class OutOfLine {
  /** The rare part. */
  public interface Step {
    void run() throws Exception;
  }

  @SuppressWarnings("FieldCanBeFinal") // The JIT sees through a handle that is a constant.
  private static MethodHandle run = find();

  private OutOfLine() {}

  private static MethodHandle find() {
    try {
      return MethodHandles.lookup()
          .findVirtual(Step.class, "run", MethodType.methodType(void.class));
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }

  /** Throws whatever the step throws, as it is. */
  public static void run(Step step) {
    try {
      run.invokeExact(step);
    } catch (Throwable e) {
      throw Failures.sneak(e);
    }
  }
}
