package dev.kindling.lineage;

import java.io.Serializable;
import java.util.Iterator;
import java.util.Objects;
import java.util.function.Predicate;

/**
 * The operation that made a data set or a job, and the line of the user's program that called it.
 */
public record CallSite(String operation, String place) implements Serializable {
  /** Finds the innermost caller whose class is not the engine's. */
  public static CallSite capture(Predicate<Class<?>> isEngine) {
    return StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE)
        .walk(
            frames -> {
              StackWalker.StackFrame called = null;
              for (Iterator<StackWalker.StackFrame> all = frames.skip(1).iterator();
                  all.hasNext(); ) {
                StackWalker.StackFrame frame = all.next();
                if (called != null && !isEngine.test(frame.getDeclaringClass())) {
                  String file =
                      Objects.requireNonNullElse(frame.getFileName(), frame.getClassName());
                  return new CallSite(called.getMethodName(), file + ":" + frame.getLineNumber());
                }
                called = frame;
              }
              return new CallSite("job", "an unknown place");
            });
  }

  @Override
  public String toString() {
    return operation + " at " + place;
  }
}
