package dev.kindling.objects.graph;

import dev.kindling.util.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Stands for an object that exists only once its parts have been read, as a record or the result of
 * {@code readResolve} does. A part that leads back to it is set when it is finished.
 */
final class Unfinished {
  private final String name;

  /** What {@code readResolve} will be called on, and most often returns. */
  private final @Nullable Object unresolved;

  private final List<Consumer<@Nullable Object>> holders = new ArrayList<>(0);
  private boolean handedOut;

  Unfinished(String name, @Nullable Object unresolved) {
    this.name = name;
    this.unresolved = unresolved;
  }

  /** Returns what a place of this type can hold for now. */
  @Nullable Object heldBy(Class<?> type, Consumer<@Nullable Object> holder) {
    holders.add(holder);
    return type.isInstance(unresolved) ? unresolved : null;
  }

  /** Returns the object for a holder that cannot be changed later. */
  Object now() {
    if (unresolved == null) {
      throw refusal();
    }
    handedOut = true;
    return unresolved;
  }

  void finish(@Nullable Object finished) {
    if (handedOut && finished != unresolved) {
      throw refusal();
    }
    for (Consumer<@Nullable Object> holder : holders) {
      holder.accept(finished);
    }
  }

  private Refusal refusal() {
    return new Refusal(
        "A "
            + name
            + " contains itself, and is made only from finished parts, so it cannot be copied. Let"
            + " the way back to it be a field of a plain class.");
  }
}
