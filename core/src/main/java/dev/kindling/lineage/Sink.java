package dev.kindling.lineage;

import org.jspecify.annotations.Nullable;

/** Takes the records that a pipeline pushes, one at a time. */
@FunctionalInterface
public interface Sink<T extends @Nullable Object> {
  void accept(T record) throws Exception;
}
