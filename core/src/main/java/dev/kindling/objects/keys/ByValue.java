package dev.kindling.objects.keys;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** Lets a JDK map or set hold a key as the engine compares it. */
public record ByValue<K extends @Nullable Object>(K key) implements Serializable {
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ByValue<?> that && Keys.equal(key, that.key);
  }

  @Override
  public int hashCode() {
    return Keys.hash(key);
  }
}
