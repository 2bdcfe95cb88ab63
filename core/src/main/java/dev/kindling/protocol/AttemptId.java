package dev.kindling.protocol;

import java.io.Serializable;

/** Names one attempt at one task within its driver. */
public record AttemptId(long value) implements Serializable {
  @Override
  public String toString() {
    return String.valueOf(value);
  }
}
