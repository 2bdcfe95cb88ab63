package dev.kindling.util;

import java.time.Duration;
import java.util.Collection;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** Makes daemon threads and remembers them, so that their owner can wait until all have ended. */
public final class Threads implements ThreadFactory {
  private final String prefix;
  private final AtomicInteger made = new AtomicInteger();
  private final Set<Thread> threads = ConcurrentHashMap.newKeySet();

  public Threads(String prefix) {
    this.prefix = prefix;
  }

  @Override
  public Thread newThread(Runnable work) {
    threads.removeIf(thread -> thread.getState() == Thread.State.TERMINATED);
    // No inherited thread-locals: a pooled thread would keep those of whoever needed it first.
    Thread thread = new Thread(null, work, prefix + "-" + made.incrementAndGet(), 0, false);
    thread.setDaemon(true);
    threads.add(thread);
    return thread;
  }

  /** Starts a thread. */
  public Thread start(Runnable work) {
    Thread thread = newThread(work);
    thread.start();
    return thread;
  }

  /** Waits for the threads to end, and returns whether they all did in time. */
  public boolean join(Duration patience) {
    return join(threads, patience);
  }

  /** Waits for threads other than the caller's to end. An interrupt is kept for later. */
  public static boolean join(Collection<Thread> threads, Duration patience) {
    long deadline = System.nanoTime() + patience.toNanos();
    boolean interrupted = false;
    boolean ended = true;
    for (Thread thread : threads) {
      if (thread == Thread.currentThread()) {
        continue;
      }
      while (thread.isAlive() && deadline - System.nanoTime() > 0) {
        try {
          TimeUnit.NANOSECONDS.timedJoin(thread, deadline - System.nanoTime());
        } catch (InterruptedException e) {
          interrupted = true;
        }
      }
      ended &= !thread.isAlive();
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
    return ended;
  }
}
