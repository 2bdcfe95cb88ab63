package dev.kindling.objects.codec;

import static java.util.Objects.requireNonNull;

import dev.kindling.core.Tuple2;
import org.jspecify.annotations.Nullable;

/** Writes and reads the values of one {@link Shape}. A codec has no state. */
public abstract class Codec {
  /**
   * Appends the value, or returns false, perhaps after writing part of it, if it has another shape.
   */
  public abstract boolean write(@Nullable Object value, Output out);

  public abstract @Nullable Object read(Input in);

  /** Moves past a value. */
  public void skip(Input in) {
    read(in);
  }

  /** Moves past a pair, and returns its key. */
  public @Nullable Object readKey(Input in) {
    return ((Tuple2<?, ?>) requireNonNull(read(in)))._1;
  }

  /** Returns a pair's value, and leaves the input anywhere. */
  public @Nullable Object readValue(Input in) {
    return ((Tuple2<?, ?>) requireNonNull(read(in)))._2;
  }
}
