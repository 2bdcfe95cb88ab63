package dev.kindling.core;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** A read-only value that each node receives once, however many tasks use it. */
public abstract class Broadcast<T extends @Nullable Object> implements Serializable {
  private static final long serialVersionUID = 1;

  /** For the engine's implementation. */
  protected Broadcast() {}

  /** Returns a number that no other broadcast of this context has. */
  public abstract long id();

  /** Returns the value. Tasks share it, so nobody may change it. */
  public abstract T value();

  /** The same as {@link #value}. */
  public T getValue() {
    return value();
  }

  /** Drops the nodes' copies in the background. A later task fetches the value again. */
  public void unpersist() {
    unpersist(false);
  }

  /** Drops the nodes' copies, and waits for that if {@code blocking}. */
  public abstract void unpersist(boolean blocking);

  /** Drops every copy for good. Any later use fails. */
  public void destroy() {
    destroy(false);
  }

  /** Drops every copy for good, and waits for that if {@code blocking}. */
  public abstract void destroy(boolean blocking);
}
