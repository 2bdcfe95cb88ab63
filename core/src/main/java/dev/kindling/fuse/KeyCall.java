package dev.kindling.fuse;

import dev.kindling.core.Tuple2;
import dev.kindling.function.Function;

/** Pairs a record with a key computed from it. A {@link Specializer} template. */
final class KeyCall<K, T> implements Function<T, Tuple2<K, Object>> {
  private static final long serialVersionUID = 1;

  private final Function<T, K> function;
  private final boolean once;

  KeyCall(Function<T, K> function, Boolean once) {
    this.function = function;
    this.once = once;
  }

  @Override
  public Tuple2<K, Object> call(T record) throws Exception {
    K key = function.call(record);
    return new Tuple2<>(key, once && key == record ? Steps.Itself.KEY : record);
  }
}
