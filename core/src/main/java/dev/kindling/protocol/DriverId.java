package dev.kindling.protocol;

import dev.kindling.util.Text;
import java.io.Serializable;

/** Names one context among all that ever use a node. */
public record DriverId(String value) implements Serializable {
  /** Returns an id that no other driver has. */
  public static DriverId fresh() {
    return new DriverId(Text.uniqueName());
  }

  @Override
  public String toString() {
    return value;
  }
}
