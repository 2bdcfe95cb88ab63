package dev.kindling.objects.serial;

import dev.kindling.core.AccumulatorV2;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/** Sets what only the engine may set in an accumulator. */
public final class Accumulators {
  private static final VarHandle ID = field("id", long.class);
  private static final VarHandle NAME = field("name", String.class);

  private Accumulators() {}

  public static void identify(AccumulatorV2<?, ?> accumulator, long id, @Nullable String name) {
    ID.set(accumulator, id);
    NAME.set(accumulator, name);
  }

  private static VarHandle field(String name, Class<?> type) {
    try {
      return MethodHandles.privateLookupIn(AccumulatorV2.class, MethodHandles.lookup())
          .findVarHandle(AccumulatorV2.class, name, type);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }
}
