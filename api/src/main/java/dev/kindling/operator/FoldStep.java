package dev.kindling.operator;

import dev.kindling.function.Function2;
import dev.kindling.fuse.Specializer;
import dev.kindling.util.Casts;
import java.lang.invoke.MethodHandles;
import org.jspecify.annotations.Nullable;

/** The hot method of {@link FoldingSink}. A {@link Specializer} template. */
final class FoldStep extends FoldingSink<Object, Object> {
  private static final @Nullable Class<?> FUNCTION =
      Specializer.fixedClass(MethodHandles.lookup(), 0);

  private final Function2<Object, Object, Object> function;

  FoldStep(Function2<Object, Object, Object> function) {
    this.function = function;
  }

  // A call for each kind, so that the box made for it never meets another and can be removed.
  @Override
  public void accept(Object record) throws Exception {
    Function2<Object, Object, Object> function = this.function;
    if (FUNCTION != null && function.getClass() != FUNCTION) {
      throw Specializer.unfit();
    }
    if (kind == LONG) {
      keep(function.call(whole, record));
    } else if (kind == INT) {
      keep(function.call((int) whole, record));
    } else if (kind == DOUBLE) {
      keep(function.call(fraction, record));
    } else {
      keep(kind == NOTHING ? record : function.call(Casts.to(object), record));
    }
  }

  private void keep(Object result) {
    if (result instanceof Long number) {
      kind = LONG;
      whole = number;
    } else {
      keepOther(result);
    }
  }

  private void keepOther(Object result) {
    if (result instanceof Integer number) {
      kind = INT;
      whole = number;
    } else if (result instanceof Double number) {
      kind = DOUBLE;
      fraction = number;
    } else {
      kind = OBJECT;
      object = result;
    }
  }
}
