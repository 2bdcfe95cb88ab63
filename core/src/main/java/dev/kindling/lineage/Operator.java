package dev.kindling.lineage;

import dev.kindling.fuse.Loops;
import java.io.Serializable;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/**
 * Computes one partition of a data set from the partitions it depends on.
 *
 * <p>An operator is a record of functions and options. It holds no parent, so that lineage can be
 * walked and serialized flat, and no state: that lives in what {@link #open} returns. A task gets
 * its own copy of an operator only if the functions in it capture something mutable.
 */
@FunctionalInterface
public interface Operator<T extends @Nullable Object> extends Serializable {
  /** Returns the partition's records lazily. Used where the reader may stop early. */
  Iterator<T> open(Inputs in) throws Exception;

  /** Gives the sink the same records as {@link #open}, all of them. Override it to fuse. */
  default void push(Inputs in, Sink<T> sink) throws Exception {
    Loops.drain(open(in), sink, in.task());
  }
}
