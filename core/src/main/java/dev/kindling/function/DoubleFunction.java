package dev.kindling.function;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** Turns a value into a number. */
@FunctionalInterface
public interface DoubleFunction<T extends @Nullable Object> extends Serializable {
  /** Applies the function. An exception fails the task that called it. */
  double call(T value) throws Exception;
}
