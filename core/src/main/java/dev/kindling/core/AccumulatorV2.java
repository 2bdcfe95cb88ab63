package dev.kindling.core;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * A variable that tasks add to and the driver reads. Each task adds to an empty copy of its own,
 * and the driver merges the copies, in partition order, before the action returns. Work that is
 * done again after a failure or a loss adds nothing again.
 *
 * <p>Register a subclass with {@code KindlingContext.register} before a function uses it.
 *
 * @param <I> what is added
 * @param <O> what is read
 */
public abstract class AccumulatorV2<I extends @Nullable Object, O extends @Nullable Object>
    implements Serializable {
  private static final long serialVersionUID = 1;

  // Both are set by the engine on registration, through a private lookup.
  private transient long id;
  private transient @Nullable String name;

  /** For subclasses. */
  protected AccumulatorV2() {}

  /** Returns whether nothing has been added. */
  public abstract boolean isZero();

  /** Returns an independent copy with the same value. */
  public abstract AccumulatorV2<I, O> copy();

  /** Forgets everything that was added. */
  public abstract void reset();

  /** Adds one value. */
  public abstract void add(I value);

  /** Adds everything that another accumulator of this class holds. */
  public abstract void merge(AccumulatorV2<I, O> other);

  /** Returns the value. Inside a task it holds only part of what that task added. */
  public abstract O value();

  /** Returns an empty copy. Override it where that is cheaper than copying and resetting. */
  public AccumulatorV2<I, O> copyAndReset() {
    AccumulatorV2<I, O> empty = copy();
    empty.reset();
    return empty;
  }

  /** Returns whether a context knows this accumulator. */
  public final boolean isRegistered() {
    return id != 0;
  }

  /** Returns its number within its context, or 0 before it is registered. */
  public final long id() {
    return id;
  }

  /** Returns the name it was registered under. */
  public final Optional<String> name() {
    return Optional.ofNullable(name);
  }

  @Override
  public String toString() {
    return getClass().getSimpleName()
        + "(id: "
        + id
        + (name == null ? "" : ", name: " + name)
        + ", value: "
        + value()
        + ")";
  }
}
