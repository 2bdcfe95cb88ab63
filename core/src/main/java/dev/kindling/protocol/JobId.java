package dev.kindling.protocol;

import java.io.Serializable;

/** Names a job within its driver. */
public record JobId(long value) implements Serializable {
  @Override
  public String toString() {
    return String.valueOf(value);
  }
}
