package dev.kindling.core;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import java.util.NoSuchElementException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A value that may be absent, as outer joins give. Unlike the JDK's, it is serializable. */
public final class Optional<T> implements Serializable {
  private static final long serialVersionUID = 1;
  private static final Optional<?> EMPTY = new Optional<>(null);

  private final @Nullable T value;

  private Optional(@Nullable T value) {
    this.value = value;
  }

  /** Returns the optional with no value. */
  @SuppressWarnings("unchecked")
  public static <T> Optional<T> empty() {
    return (Optional<T>) EMPTY;
  }

  /** The same as {@link #empty}. */
  public static <T> Optional<T> absent() {
    return empty();
  }

  /** Wraps a value that is not null. */
  public static <T> Optional<T> of(T value) {
    return new Optional<>(requireNonNull(value));
  }

  /** Wraps a value; null gives the empty optional. */
  public static <T> Optional<T> ofNullable(@Nullable T value) {
    return value == null ? empty() : new Optional<>(value);
  }

  /** The same as {@link #ofNullable}. */
  public static <T> Optional<T> fromNullable(@Nullable T value) {
    return ofNullable(value);
  }

  /** Returns whether there is a value. */
  public boolean isPresent() {
    return value != null;
  }

  /**
   * Returns the value.
   *
   * @throws NoSuchElementException if there is none
   */
  public T get() {
    if (value == null) {
      throw new NoSuchElementException(
          "This Optional is empty. Ask isPresent first, or use orElse.");
    }
    return value;
  }

  /** Returns the value, or {@code other} if there is none. */
  public T orElse(T other) {
    return value == null ? other : value;
  }

  /** The same as {@link #orElse}. */
  public T or(T other) {
    return orElse(other);
  }

  /** Returns the value, or null if there is none. */
  public @Nullable T orNull() {
    return value;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Optional<?> that && Objects.equals(value, that.value);
  }

  @Override
  public int hashCode() {
    return Objects.hashCode(value);
  }

  @Override
  public String toString() {
    return value == null ? "Optional.empty" : "Optional[" + value + "]";
  }
}
