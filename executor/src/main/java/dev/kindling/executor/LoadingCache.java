package dev.kindling.executor;

import dev.kindling.util.Failures;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A small cache of values that are slow to load. Threads that ask for the same one at once wait for
 * one load.
 */
public final class LoadingCache<K, V> {
  private static final class Slot<V> {
    final ReentrantLock lock = new ReentrantLock();
    @Nullable V value;
  }

  private final int capacity;
  private final Map<K, Slot<V>> slots = new LinkedHashMap<>(16, 0.75f, true);

  public LoadingCache(int capacity) {
    this.capacity = capacity;
  }

  /** A failure or a null is not kept: the next caller asks again. */
  public V get(K key, Supplier<V> answer) {
    if (capacity == 0) {
      return answer.get();
    }
    Slot<V> slot = slot(key);
    try {
      slot.lock.lockInterruptibly();
    } catch (InterruptedException e) {
      throw Failures.sneak(e);
    }
    try {
      if (slot.value == null) {
        slot.value = answer.get();
      }
      return slot.value;
    } finally {
      slot.lock.unlock();
    }
  }

  private synchronized Slot<V> slot(K key) {
    Slot<V> slot = slots.computeIfAbsent(key, absent -> new Slot<>());
    if (slots.size() > capacity) {
      slots.remove(slots.keySet().iterator().next());
    }
    return slot;
  }

  public synchronized void remove(K key) {
    slots.remove(key);
  }

  synchronized void clear() {
    slots.clear();
  }
}
