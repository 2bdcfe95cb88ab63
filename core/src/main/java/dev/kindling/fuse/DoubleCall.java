package dev.kindling.fuse;

import dev.kindling.function.DoubleFunction;
import dev.kindling.function.Function;

/** Calls a {@link DoubleFunction}. A {@link Specializer} template. */
final class DoubleCall<T> implements Function<T, Double> {
  private static final long serialVersionUID = 1;

  private final DoubleFunction<T> function;

  DoubleCall(DoubleFunction<T> function) {
    this.function = function;
  }

  @Override
  public Double call(T record) throws Exception {
    return function.call(record);
  }
}
