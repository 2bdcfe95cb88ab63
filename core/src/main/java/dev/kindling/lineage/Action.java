package dev.kindling.lineage;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** What a job does with each partition. Like an {@link Operator}, it holds no state. */
@FunctionalInterface
public interface Action<R extends @Nullable Object> extends Serializable {
  /** Reads the partition as dependency 0, and gives the sink whatever the driver is to get. */
  void run(Inputs in, Sink<R> results) throws Exception;
}
