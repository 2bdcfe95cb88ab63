package dev.kindling.fuse;

import dev.kindling.core.Tuple2;
import dev.kindling.function.Function;

/** Applies a function to a pair's value. A {@link Specializer} template. */
final class ValueCall<K, V, U> implements Function<Tuple2<K, V>, Tuple2<K, U>> {
  private static final long serialVersionUID = 1;

  private final Function<V, U> function;

  ValueCall(Function<V, U> function) {
    this.function = function;
  }

  @Override
  public Tuple2<K, U> call(Tuple2<K, V> record) throws Exception {
    return new Tuple2<>(record._1, function.call(record._2));
  }
}
