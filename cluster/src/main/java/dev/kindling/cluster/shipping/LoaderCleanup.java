package dev.kindling.cluster.shipping;

import static java.util.Objects.requireNonNull;

import dev.kindling.util.Casts;
import dev.kindling.util.Threads;
import java.io.InputStream;
import java.lang.reflect.Field;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Undoes what libraries do that would keep a departed driver's classes on a node for good: they
 * register JDBC drivers and shutdown hooks, and start threads.
 */
final class LoaderCleanup {
  private static final Logger LOG = LoggerFactory.getLogger(LoaderCleanup.class);
  private static final Duration HOOK_PATIENCE = Duration.ofSeconds(5);

  private final DriverClassLoader loader;

  LoaderCleanup(DriverClassLoader loader) {
    this.loader = loader;
  }

  void run(Collection<AutoCloseable> attachments) {
    attachments.forEach(this::attempt);
    attempt(this::deregisterJdbcDrivers);
    attempt(this::stopMySqlThread);
    attempt(this::runShutdownHooks);
    attempt(this::stopThreads);
  }

  private void attempt(AutoCloseable step) {
    try {
      step.close();
    } catch (Exception | LinkageError e) {
      LOG.debug("A step in releasing a driver's classes failed", e);
    }
  }

  private void deregisterJdbcDrivers() throws Exception {
    Class<?> original = JdbcDeregistration.class;
    try (InputStream in = original.getResourceAsStream(original.getSimpleName() + ".class")) {
      Class<?> copy = loader.define(original.getName(), requireNonNull(in).readAllBytes());
      ((AutoCloseable) copy.getConstructor().newInstance()).close();
    }
  }

  /** It belongs to a pool, so an interrupt does not end it. */
  private void stopMySqlThread() throws ReflectiveOperationException {
    Class<?> owner = loader.defined("com.mysql.cj.jdbc.AbandonedConnectionCleanupThread");
    if (owner != null) {
      owner.getMethod("uncheckedShutdown").invoke(null);
    }
  }

  /** Runs the hooks whose class is the driver's, such as Hadoop's, now instead of at the exit. */
  private void runShutdownHooks() throws ReflectiveOperationException {
    List<Thread> own = new ArrayList<>();
    for (Thread hook : shutdownHooks()) {
      if (hook.getClass().getClassLoader() == loader
          && Runtime.getRuntime().removeShutdownHook(hook)) {
        hook.start();
        own.add(hook);
      }
    }
    boolean unused = Threads.join(own, HOOK_PATIENCE);
  }

  /** The JDK has no way to list them, and opens its field to nothing but {@code Unsafe}. */
  private static List<Thread> shutdownHooks() throws ReflectiveOperationException {
    Class<?> registry = Class.forName("java.lang.ApplicationShutdownHooks");
    Field field = registry.getDeclaredField("hooks");
    Class<?> type = Class.forName("sun.misc.Unsafe");
    Field instance = type.getDeclaredField("theUnsafe");
    instance.setAccessible(true);
    Object unsafe = instance.get(null);
    Object base = type.getMethod("staticFieldBase", Field.class).invoke(unsafe, field);
    Object offset = type.getMethod("staticFieldOffset", Field.class).invoke(unsafe, field);
    synchronized (registry) {
      Map<Thread, Thread> hooks =
          Casts.to(
              type.getMethod("getObject", Object.class, long.class).invoke(unsafe, base, offset));
      return hooks == null ? List.of() : List.copyOf(hooks.keySet());
    }
  }

  /**
   * A thread that a task started has the driver's loader as its context. If it runs the driver's
   * code it is interrupted. Otherwise it is a shared library's, and only lets go of the loader.
   */
  private void stopThreads() {
    Thread.getAllStackTraces()
        .forEach(
            (thread, frames) -> {
              if (thread.getClass().getClassLoader() == loader) {
                thread.interrupt();
              } else if (thread.getContextClassLoader() == loader
                  && !thread.getName().startsWith("kindling-")) {
                if (Arrays.stream(frames)
                    .anyMatch(frame -> loader.defined(frame.getClassName()) != null)) {
                  thread.interrupt();
                } else {
                  thread.setContextClassLoader(loader.getParent());
                }
              }
            });
  }
}
