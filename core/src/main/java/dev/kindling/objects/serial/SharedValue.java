package dev.kindling.objects.serial;

import static java.util.Objects.requireNonNull;

import dev.kindling.core.Broadcast;
import dev.kindling.lineage.CallSite;
import dev.kindling.util.Casts;
import dev.kindling.util.Refusal;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * A broadcast. Only its id is serialized; a copy fetches the value when it is first asked for it.
 */
public final class SharedValue<T extends @Nullable Object> extends Broadcast<T> {
  private static final long serialVersionUID = 1;

  /** The driver's side of a broadcast. */
  public interface Owner {
    void dropCopies(long id, boolean blocking);
  }

  private record Held(@Nullable Object value) {}

  private final long id;
  private final CallSite site;
  private transient volatile @Nullable Held held;
  private transient @Nullable Owner owner;
  private transient @Nullable LongFunction<@Nullable Object> fetch;

  public SharedValue(long id, CallSite site, T value, Owner owner) {
    this.id = id;
    this.site = site;
    this.held = new Held(value);
    this.owner = owner;
  }

  void bind(LongFunction<@Nullable Object> source) {
    fetch = source;
  }

  @Override
  public long id() {
    return id;
  }

  @Override
  public T value() {
    Held current = held;
    if (current == null) {
      requireAlive();
      current = new Held(requireNonNull(fetch).apply(id));
      held = current;
    }
    return Casts.to(current.value());
  }

  private void requireAlive() {
    if (held == null && fetch == null) {
      throw new Refusal(
          "The "
              + site
              + " was destroyed and cannot be used again. Use unpersist to free it for a while.");
    }
  }

  @Override
  public void unpersist(boolean blocking) {
    if (owner == null) {
      throw new Refusal("Only the driver may unpersist or destroy the " + site + ".");
    }
    requireAlive();
    owner.dropCopies(id, blocking);
  }

  @Override
  public void destroy(boolean blocking) {
    unpersist(blocking);
    held = null;
  }

  @Override
  public String toString() {
    return "Broadcast(" + id + ")";
  }
}
