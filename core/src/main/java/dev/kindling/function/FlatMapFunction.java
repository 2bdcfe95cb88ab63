package dev.kindling.function;

import java.io.Serializable;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** Turns a value into any number of values. */
@FunctionalInterface
public interface FlatMapFunction<T extends @Nullable Object, R extends @Nullable Object>
    extends Serializable {
  /** Applies the function. An exception fails the task that called it. */
  Iterator<R> call(T value) throws Exception;
}
