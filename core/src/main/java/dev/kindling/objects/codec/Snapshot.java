package dev.kindling.objects.codec;

import dev.kindling.objects.serial.Immutable;
import dev.kindling.util.Iterators;
import java.io.Serializable;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A value as it was at one moment, of any class, for a function to carry. */
public final class Snapshot<T extends @Nullable Object> implements Serializable, Immutable {
  private static final long serialVersionUID = 1;

  private final byte[] page;

  private Snapshot(byte[] page) {
    this.page = page;
  }

  public static <T extends @Nullable Object> Snapshot<T> of(T value, Codecs codecs) {
    return new Snapshot<>(codecs.encode(Iterators.of(value)).get(0));
  }

  /** Returns a source of copies, for one thread. */
  public Supplier<T> copies(Codecs codecs) {
    return codecs.copies(page);
  }
}
