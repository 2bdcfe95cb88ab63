package dev.kindling.protocol;

import java.io.Serializable;

/** Names a shuffle within its driver. */
public record ShuffleId(long value) implements Serializable {
  @Override
  public String toString() {
    return String.valueOf(value);
  }
}
