package dev.kindling.core;

import java.io.Serializable;
import java.util.Locale;

/** An estimate, and the bounds that the true value lies within at some confidence. */
public record BoundedDouble(double mean, double confidence, double low, double high)
    implements Serializable {
  @Override
  public String toString() {
    return String.format(Locale.ROOT, "[%.3f, %.3f]", low, high);
  }
}
