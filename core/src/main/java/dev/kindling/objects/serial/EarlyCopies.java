package dev.kindling.objects.serial;

import dev.kindling.core.AccumulatorV2;
import dev.kindling.core.Partitioner;
import dev.kindling.util.Casts;
import dev.kindling.util.Refusal;
import java.io.Serializable;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/**
 * Copies of closures, made when an action was called, for its jobs to run in their place. An action
 * in the background plans those jobs later, when the program may have changed what they capture.
 */
public final class EarlyCopies {
  private final Serialization serialization;
  private final IdentityHashMap<Serializable, Serializable> copies = new IdentityHashMap<>();

  public EarlyCopies(List<? extends Serializable> closures, Serialization serialization) {
    this.serialization = serialization;
    Serializable[] changeable =
        closures.stream()
            .filter(each -> !Captures.isShareable(each, serialization.classes(), held -> {}))
            .toArray(Serializable[]::new);
    try {
      Serializable[] copied = serialization.copy(changeable, EarlyCopies::staysItself);
      for (int i = 0; i < copied.length; i++) {
        copies.put(changeable[i], copied[i]);
      }
    } catch (Refusal e) {
      // The job fails on the same object, and says which call it was given to.
      copies.clear();
    }
  }

  /** What cannot be sent stays too, for the job to refuse. */
  private static boolean staysItself(Object object) {
    return object instanceof AccumulatorV2<?, ?>
        || object instanceof SharedValue<?>
        || object instanceof Partitioner
        || object instanceof Immutable
        || !(object instanceof Serializable || object instanceof Record || PlainLambda.is(object));
  }

  /** Returns the copy of one of the closures. */
  public <T extends Serializable> T of(T closure) {
    return Casts.to(copies.getOrDefault(closure, closure));
  }

  /** Runs the action on this thread, with the copies. */
  public <T extends @Nullable Object> T during(Callable<T> action) throws Exception {
    serialization.earlyCopies.set(this);
    try {
      return action.call();
    } finally {
      serialization.earlyCopies.remove();
    }
  }
}
