package dev.kindling.function;

import dev.kindling.core.Tuple2;
import java.io.Serializable;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** Turns a value into any number of keys with values. */
@FunctionalInterface
public interface PairFlatMapFunction<
        T extends @Nullable Object, K extends @Nullable Object, V extends @Nullable Object>
    extends Serializable {
  /** Applies the function. An exception fails the task that called it. */
  Iterator<Tuple2<K, V>> call(T value) throws Exception;
}
