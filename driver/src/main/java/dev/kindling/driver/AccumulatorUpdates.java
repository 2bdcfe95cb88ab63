package dev.kindling.driver;

import dev.kindling.core.AccumulatorV2;
import dev.kindling.executor.DriverLink;
import dev.kindling.executor.Scope;
import dev.kindling.util.Casts;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * Accumulators, and what tasks have added to them. Each part of a {@link Scope} counts once,
 * however often it runs. Updates wait until a job ends, and are then merged on its caller's thread
 * in the order of their partitions, so that a sum of doubles does not depend on which task was
 * quicker.
 */
final class AccumulatorUpdates {
  private static final Comparator<DriverLink.Count> ORDER =
      Comparator.<DriverLink.Count, Scope.Kind>comparing(
              count -> count.scope().kind(), Comparator.reverseOrder())
          .thenComparingLong(count -> count.scope().id())
          .thenComparingInt(DriverLink.Count::part);

  private final Map<Long, WeakReference<AccumulatorV2<?, ?>>> accumulators =
      new ConcurrentHashMap<>();
  private final Map<Scope, BitSet> counted = new ConcurrentHashMap<>();
  private final Queue<DriverLink.Count> waiting = new ConcurrentLinkedQueue<>();

  void register(AccumulatorV2<?, ?> accumulator) {
    accumulators.put(accumulator.id(), new WeakReference<>(accumulator));
  }

  void unregister(long id) {
    accumulators.remove(id);
  }

  /** Begins to accept updates for a scope, if it does not already. */
  void open(Scope scope) {
    counted.putIfAbsent(scope, new BitSet(0));
  }

  void close(Scope scope) {
    counted.remove(scope);
  }

  /** Returns whether the updates count. */
  boolean offer(DriverLink.Count count) {
    BitSet parts = counted.get(count.scope());
    if (parts == null) {
      return false;
    }
    synchronized (parts) {
      if (parts.get(count.part())) {
        return false;
      }
      parts.set(count.part());
      return waiting.add(count);
    }
  }

  /**
   * Merges all that has been offered. Another thread's merge is waited for, as it may hold ours.
   */
  synchronized void merge() {
    List<DriverLink.Count> due = new ArrayList<>();
    for (DriverLink.Count count = waiting.poll(); count != null; count = waiting.poll()) {
      due.add(count);
    }
    due.sort(ORDER);
    for (DriverLink.Count count : due) {
      count
          .updates()
          .forEach(
              (id, update) -> {
                WeakReference<AccumulatorV2<?, ?>> known = accumulators.get(id);
                AccumulatorV2<?, ?> accumulator = known == null ? null : known.get();
                if (accumulator != null) {
                  accumulator.merge(Casts.to(update));
                }
              });
    }
  }
}
