package dev.kindling.driver;

import static java.util.Objects.requireNonNull;

import dev.kindling.util.Threads;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Frees what belongs to objects that the program no longer refers to. It learns of them from the
 * JVM's ordinary collections, and never asks for one.
 */
final class Cleaner implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Cleaner.class);

  private final ReferenceQueue<Object> unreachable = new ReferenceQueue<>();
  private final Map<Reference<?>, Runnable> actions = new ConcurrentHashMap<>();
  private final Thread thread;

  Cleaner(Threads threads) {
    thread = threads.start(this::run);
  }

  /** The action must not refer to the object. */
  void whenUnreachable(Object object, Runnable action) {
    actions.put(new WeakReference<>(object, unreachable), action);
  }

  private void run() {
    try {
      while (true) {
        Runnable action = requireNonNull(actions.remove(unreachable.remove()));
        try {
          action.run();
        } catch (RuntimeException e) {
          LOG.warn("Cannot free what an unreachable object held", e);
        }
      }
    } catch (InterruptedException closed) {
      actions.clear();
    }
  }

  @Override
  public void close() {
    thread.interrupt();
  }
}
