package dev.kindling.function;

import java.io.Serializable;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** Turns a value into any number of numbers. */
@FunctionalInterface
public interface DoubleFlatMapFunction<T extends @Nullable Object> extends Serializable {
  /** Applies the function. An exception fails the task that called it. */
  Iterator<Double> call(T value) throws Exception;
}
