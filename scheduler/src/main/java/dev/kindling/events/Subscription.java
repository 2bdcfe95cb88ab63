package dev.kindling.events;

import dev.kindling.core.KindlingEvent;
import dev.kindling.core.KindlingListener;
import dev.kindling.util.Threads;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One listener, its thread, and the events that wait for it. Those of tasks and blocks may fill the
 * queue up to its capacity. The others have as much room again, so that a flood of tasks does not
 * hide the end of a job.
 */
final class Subscription {
  private static final Logger LOG = LoggerFactory.getLogger(Subscription.class);

  final KindlingListener listener;
  private final int capacity;
  private final Thread thread;
  private final Deque<KindlingEvent> queue = new ArrayDeque<>();
  private long dropped;
  private boolean ended;

  Subscription(KindlingListener listener, int capacity, Threads threads) {
    this.listener = listener;
    this.capacity = capacity;
    this.thread = threads.start(this::run);
  }

  synchronized void offer(KindlingEvent event) {
    if (ended) {
      return;
    }
    if (queue.size() >= (isDetail(event) ? capacity : 2L * capacity)) {
      dropped++;
    } else {
      append(event);
    }
  }

  private static boolean isDetail(KindlingEvent event) {
    return event instanceof KindlingEvent.TaskStarted
        || event instanceof KindlingEvent.TaskEnded
        || event instanceof KindlingEvent.BlockStored
        || event instanceof KindlingEvent.BlockRemoved;
  }

  private void append(KindlingEvent event) {
    admitDrops();
    queue.add(event);
    notifyAll();
  }

  private void admitDrops() {
    if (dropped > 0) {
      queue.add(new KindlingEvent.EventsDropped(Instant.now(), dropped));
      dropped = 0;
    }
  }

  /** Queues the last event. */
  synchronized void finish() {
    append(new KindlingEvent.ContextClosed(Instant.now()));
    ended = true;
  }

  /** Skips to the last event. */
  synchronized void hurry() {
    while (queue.size() > 1) {
      queue.remove();
    }
    if (thread != Thread.currentThread()) {
      thread.interrupt();
    }
  }

  synchronized void abandon() {
    queue.clear();
    dropped = 0;
    ended = true;
    notifyAll();
  }

  private synchronized @Nullable KindlingEvent take() {
    if (queue.isEmpty()) {
      admitDrops();
    }
    while (queue.isEmpty() && !ended) {
      try {
        wait();
      } catch (InterruptedException e) {
        // It was meant for the listener. Only the end of the queue ends this thread.
      }
    }
    return queue.poll();
  }

  private void run() {
    boolean failedBefore = false;
    for (KindlingEvent event = take(); event != null; event = take()) {
      try {
        listener.onEvent(event);
      } catch (Throwable e) {
        if (!failedBefore) {
          LOG.warn(
              "The listener {} threw. It still gets events, and only this failure is logged.",
              listener.getClass().getName(),
              e);
        }
        failedBefore = true;
      }
    }
  }
}
