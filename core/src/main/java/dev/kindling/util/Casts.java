package dev.kindling.util;

import org.jspecify.annotations.Nullable;

/** The one place where the engine takes a stored object for the type its operator knows it has. */
public final class Casts {
  private Casts() {}

  /** Returns the value, which may be null wherever the user's elements may be. */
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals", "NullAway"})
  public static <T extends @Nullable Object> T to(@Nullable Object value) {
    return (T) value;
  }
}
