package dev.kindling.util;

import dev.kindling.core.KindlingException;
import org.jspecify.annotations.Nullable;

/** Passes failures on, and puts them into words. */
public final class Failures {
  private Failures() {}

  /**
   * Throws the failure as it is, checked or not, so that a user's exception crosses an iterator
   * unwrapped. Write {@code throw Failures.sneak(failure)}.
   */
  public static RuntimeException sneak(Throwable failure) {
    return Failures.<RuntimeException>raise(failure);
  }

  @SuppressWarnings("unchecked")
  private static <E extends Throwable> RuntimeException raise(Throwable failure) throws E {
    throw (E) failure;
  }

  /** Returns the failure or the first of its causes that has the type, or null if none has. */
  public static <E extends Throwable> @Nullable E find(Throwable failure, Class<E> type) {
    Throwable cause = failure;
    for (int depth = 0; cause != null && depth < 64; depth++, cause = cause.getCause()) {
      if (type.isInstance(cause)) {
        return type.cast(cause);
      }
    }
    return null;
  }

  /** Returns a short description. The engine's own messages stand without a class name. */
  public static String describe(Throwable failure) {
    return Text.clip(
        failure instanceof KindlingException
            ? String.valueOf(failure.getMessage())
            : failure.toString(),
        1500);
  }
}
