package dev.kindling.cli.shell;

import dev.kindling.KindlingContext;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.function.Supplier;
import jdk.jshell.execution.DirectExecutionControl;
import org.jspecify.annotations.Nullable;

/** Runs snippets in this JVM, beside their context. {@code /reset} replaces both. */
final class Evaluator extends DirectExecutionControl {
  private final SnippetLoader loader;
  private final KindlingContext context;
  private final Consumer<Boolean> onBusy;
  private final Thread exitHook;

  /** One thread runs every snippet, so that what it sets, such as a job group, lasts. */
  private ExecutorService runner;

  private volatile @Nullable Future<String> running;

  private Evaluator(SnippetLoader loader, KindlingContext context, Consumer<Boolean> onBusy) {
    super(loader);
    this.loader = loader;
    this.context = context;
    this.onBusy = onBusy;
    runner = newRunner();
    exitHook = new Thread(loader::release, "kindling-shell-exit");
    Runtime.getRuntime().addShutdownHook(exitHook);
  }

  static Evaluator start(Supplier<KindlingContext> contexts, Consumer<Boolean> onBusy)
      throws IOException {
    SnippetLoader loader = new SnippetLoader();
    ClassLoader before = Thread.currentThread().getContextClassLoader();
    // A context finds the program's classes through the loader of the thread that starts it.
    Thread.currentThread().setContextClassLoader(loader);
    try {
      return new Evaluator(loader, contexts.get(), onBusy);
    } catch (RuntimeException e) {
      loader.release();
      throw e;
    } finally {
      Thread.currentThread().setContextClassLoader(before);
    }
  }

  KindlingContext context() {
    return context;
  }

  private ExecutorService newRunner() {
    return Executors.newSingleThreadExecutor(
        work -> {
          Thread thread = new Thread(work, "kindling-shell");
          thread.setDaemon(true);
          thread.setContextClassLoader(loader);
          return thread;
        });
  }

  @Override
  protected String invoke(Method snippet) throws Exception {
    onBusy.accept(true);
    Future<String> result = runner.submit(() -> super.invoke(snippet));
    running = result;
    try {
      return result.get();
    } catch (ExecutionException e) {
      throw e.getCause() instanceof InvocationTargetException thrown
          ? thrown
          : new InvocationTargetException(e.getCause());
    } catch (CancellationException e) {
      // The thread is interrupted. One that takes no notice is left behind.
      runner.shutdown();
      runner = newRunner();
      throw new StoppedException();
    } finally {
      running = null;
      onBusy.accept(false);
    }
  }

  /** Ctrl-C. Interrupting an action cancels its job. */
  @Override
  public void stop() {
    Future<String> result = running;
    if (result != null) {
      result.cancel(true);
    }
  }

  @Override
  public void close() {
    runner.shutdownNow();
    context.close();
    loader.release();
    Runtime.getRuntime().removeShutdownHook(exitHook);
  }
}
