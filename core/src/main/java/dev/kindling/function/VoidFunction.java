package dev.kindling.function;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** An action on one value. */
@FunctionalInterface
public interface VoidFunction<T extends @Nullable Object> extends Serializable {
  /** Applies the function. An exception fails the task that called it. */
  void call(T value) throws Exception;
}
