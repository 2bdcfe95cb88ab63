package dev.kindling.protocol;

import java.io.Serializable;

/** Names a stage within its driver. */
public record StageId(int value) implements Serializable {
  @Override
  public String toString() {
    return String.valueOf(value);
  }
}
