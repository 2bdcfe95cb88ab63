package dev.kindling.util;

import dev.kindling.core.KindlingException;

/** A task's failure that another attempt would only repeat, such as a limit that was passed. */
public class Refusal extends KindlingException {
  private static final long serialVersionUID = 1;

  public Refusal(String message) {
    super(message);
  }

  public Refusal(String message, Throwable cause) {
    super(message, cause);
  }
}
