package dev.kindling.core;

import org.jspecify.annotations.Nullable;

/** A job failed or was cancelled, or the engine was given something it cannot use. */
public class KindlingException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Makes an exception with no cause. */
  public KindlingException(String message) {
    super(message);
  }

  /** Makes an exception with a cause, such as what a user's function threw. */
  public KindlingException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
