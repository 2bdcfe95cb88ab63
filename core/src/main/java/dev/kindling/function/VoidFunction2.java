package dev.kindling.function;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** An action on two values. */
@FunctionalInterface
public interface VoidFunction2<T1 extends @Nullable Object, T2 extends @Nullable Object>
    extends Serializable {
  /** Applies the function. An exception fails the task that called it. */
  void call(T1 first, T2 second) throws Exception;
}
