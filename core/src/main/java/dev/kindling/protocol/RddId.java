package dev.kindling.protocol;

import java.io.Serializable;

/** Names a data set within its driver. */
public record RddId(int value) implements Serializable {
  @Override
  public String toString() {
    return String.valueOf(value);
  }
}
