package dev.kindling.fuse;

import dev.kindling.function.Function;
import dev.kindling.function.VoidFunction;

/** Calls a {@link VoidFunction}, as a test that keeps nothing. A {@link Specializer} template. */
final class VoidCall<T> implements Function<T, Boolean> {
  private static final long serialVersionUID = 1;

  private final VoidFunction<T> function;

  VoidCall(VoidFunction<T> function) {
    this.function = function;
  }

  @Override
  public Boolean call(T record) throws Exception {
    function.call(record);
    return false;
  }
}
