package dev.kindling.fuse;

import dev.kindling.core.Tuple2;
import dev.kindling.function.FlatMapFunction;
import dev.kindling.function.PairFlatMapFunction;
import java.util.Iterator;

/** Calls a {@link PairFlatMapFunction}. A {@link Specializer} template. */
final class PairFlatCall<T, K, V> implements FlatMapFunction<T, Tuple2<K, V>> {
  private static final long serialVersionUID = 1;

  private final PairFlatMapFunction<T, K, V> function;

  PairFlatCall(PairFlatMapFunction<T, K, V> function) {
    this.function = function;
  }

  @Override
  public Iterator<Tuple2<K, V>> call(T record) throws Exception {
    return function.call(record);
  }
}
