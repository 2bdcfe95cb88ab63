package dev.kindling.objects.serial;

import dev.kindling.core.AccumulatorV2;
import dev.kindling.util.Fields;
import dev.kindling.util.Refusal;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Java serialization that also takes records, plain lambdas and accumulators. */
final class ObjectWriter extends ObjectOutputStream {
  record RecordStandIn(Class<?> type, @Nullable Object[] components) implements Serializable {}

  record AccumulatorStandIn(long id, @Nullable String name, AccumulatorV2<?, ?> empty)
      implements Serializable {}

  record DataStandIn(byte[] bytes) implements Serializable {}

  private final Serialization serialization;
  private final @Nullable Consumer<Object> closureWatcher;
  private final Set<Object> empties = Collections.newSetFromMap(new IdentityHashMap<>(2));

  /**
   * With a watcher, this writes a closure: it reports each object, and refuses those that are not
   * serializable, which are seldom captured on purpose. Without one it writes data, of any class.
   */
  ObjectWriter(
      OutputStream out, Serialization serialization, @Nullable Consumer<Object> closureWatcher)
      throws IOException {
    super(out);
    this.serialization = serialization;
    this.closureWatcher = closureWatcher;
    enableReplaceObject(true);
  }

  @Override
  protected void annotateClass(Class<?> type) {
    serialization.classes().remember(type);
  }

  @Override
  protected Object replaceObject(Object object) throws IOException {
    if (closureWatcher != null) {
      closureWatcher.accept(object);
      if (object instanceof AccumulatorV2<?, ?> accumulator && !empties.contains(accumulator)) {
        return standIn(accumulator);
      }
    }
    if (object instanceof Data data) {
      return new DataStandIn(serialization.toBytes(data.value()));
    }
    Class<?> type = object.getClass();
    if (PlainLambda.is(object)) {
      return PlainLambda.describe(object);
    }
    if (object instanceof Serializable) {
      return object;
    }
    if (type.isRecord() && Fields.areOpen(type)) {
      return new RecordStandIn(type, Fields.components(object));
    }
    if (closureWatcher != null) {
      throw new Unsendable(object);
    }
    return new DataStandIn(serialization.toBytes(object));
  }

  private AccumulatorStandIn standIn(AccumulatorV2<?, ?> accumulator) {
    if (!accumulator.isRegistered()) {
      throw new Refusal(
          "A function uses a "
              + accumulator.getClass().getName()
              + " that is not registered. Pass it to KindlingContext.register first.");
    }
    AccumulatorV2<?, ?> empty = accumulator.copyAndReset();
    if (empty == accumulator || !empty.isZero()) {
      throw new Refusal(
          accumulator.getClass().getName()
              + " is faulty: copy() must give a new accumulator, and isZero() must hold after"
              + " reset().");
    }
    empties.add(empty);
    return new AccumulatorStandIn(accumulator.id(), accumulator.name().orNull(), empty);
  }
}
