package dev.kindling.protocol;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * Something a task sends to its driver. A small value travels in {@code inline}. Any other has gone
 * ahead, outside actor messages, and waits at the driver under {@code handle}.
 */
public record Payload(long handle, byte @Nullable [] inline) implements Serializable {
  /** Stands for no value. */
  public static final Payload NONE = new Payload(0, null);
}
