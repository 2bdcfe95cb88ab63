package dev.kindling.fuse;

import dev.kindling.core.Tuple2;
import dev.kindling.function.Function;

/** Pairs a record with a key computed from it. A {@link Specializer} template. */
final class KeyCall<K, T> implements Function<T, Tuple2<K, T>> {
  private static final long serialVersionUID = 1;

  private final Function<T, K> function;

  KeyCall(Function<T, K> function) {
    this.function = function;
  }

  @Override
  public Tuple2<K, T> call(T record) throws Exception {
    return new Tuple2<>(function.call(record), record);
  }
}
