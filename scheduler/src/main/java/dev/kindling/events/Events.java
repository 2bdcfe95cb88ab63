package dev.kindling.events;

import dev.kindling.core.KindlingEvent;
import dev.kindling.core.KindlingListener;
import dev.kindling.util.Threads;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

/** Hands events to one context's listeners. Any thread may post, and none waits for a listener. */
public final class Events implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  private final Threads threads = new Threads("kindling-listener");
  private final List<Subscription> subscriptions = new CopyOnWriteArrayList<>();
  private final Progress progress = new Progress();
  private boolean closed;

  /** Returns the counters that are kept whether anyone listens or not. */
  public Progress progress() {
    return progress;
  }

  /** Returns whether anyone listens. Callers ask before they build an event. */
  public boolean isHeard() {
    return !subscriptions.isEmpty();
  }

  public void post(KindlingEvent event) {
    for (Subscription subscription : subscriptions) {
      subscription.offer(event);
    }
  }

  /** Adds a listener, unless it is there already. It hears the given events first. */
  public synchronized void add(
      KindlingListener listener, int capacity, Stream<KindlingEvent> first) {
    if (subscriptions.stream().anyMatch(known -> known.listener == listener)) {
      return;
    }
    Subscription subscription = new Subscription(listener, capacity, threads);
    if (closed) {
      subscription.finish();
    } else {
      subscriptions.add(subscription);
      first.forEach(subscription::offer);
    }
  }

  /** Removes a listener, and discards the events that wait for it. */
  public synchronized void remove(KindlingListener listener) {
    for (Subscription subscription : List.copyOf(subscriptions)) {
      if (subscription.listener == listener) {
        subscriptions.remove(subscription);
        subscription.abandon();
      }
    }
  }

  /** Gives listeners a few seconds to hear the rest, and then interrupts those that have not. */
  @Override
  public void close() {
    List<Subscription> last;
    synchronized (this) {
      closed = true;
      last = List.copyOf(subscriptions);
      subscriptions.clear();
    }
    last.forEach(Subscription::finish);
    if (!threads.join(PATIENCE)) {
      last.forEach(Subscription::hurry);
      threads.join(Duration.ofSeconds(1));
    }
  }
}
