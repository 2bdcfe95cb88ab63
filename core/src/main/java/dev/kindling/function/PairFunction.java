package dev.kindling.function;

import dev.kindling.core.Tuple2;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** Turns a value into a key and a value. */
@FunctionalInterface
public interface PairFunction<
        T extends @Nullable Object, K extends @Nullable Object, V extends @Nullable Object>
    extends Serializable {
  /** Applies the function. An exception fails the task that called it. */
  Tuple2<K, V> call(T value) throws Exception;
}
