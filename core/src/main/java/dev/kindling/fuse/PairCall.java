package dev.kindling.fuse;

import dev.kindling.core.Tuple2;
import dev.kindling.function.Function;
import dev.kindling.function.PairFunction;

/** Calls a {@link PairFunction}. A {@link Specializer} template. */
final class PairCall<T, K, V> implements Function<T, Tuple2<K, V>> {
  private static final long serialVersionUID = 1;

  private final PairFunction<T, K, V> function;

  PairCall(PairFunction<T, K, V> function) {
    this.function = function;
  }

  @Override
  public Tuple2<K, V> call(T record) throws Exception {
    return function.call(record);
  }
}
