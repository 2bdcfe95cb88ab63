package dev.kindling.objects.serial;

import java.io.Serializable;

/**
 * Marks a value in a closure as data, which need not be serializable. A closure's stream reads it
 * back as the value itself, and so does any other.
 */
public record Data(Object value) implements Serializable {
  private Object readResolve() {
    return value;
  }
}
