package dev.kindling.objects.serial;

import dev.kindling.core.AccumulatorV2;

/** What the shared variables in serialized bytes are tied to when they are read. */
public interface Bindings {
  /** Returns the accumulator that stands for the driver's one with this id. */
  AccumulatorV2<?, ?> accumulator(long id, AccumulatorV2<?, ?> empty);
}
