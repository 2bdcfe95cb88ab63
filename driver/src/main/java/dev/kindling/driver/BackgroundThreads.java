package dev.kindling.driver;

import dev.kindling.protocol.JobId;
import dev.kindling.util.Threads;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;

/** The threads on which a driver runs the actions that nobody waits for. */
final class BackgroundThreads {
  private final ExecutorService pool;
  private final JobGroups jobGroups;

  @SuppressWarnings("ThreadLocalUsage") // Each context has background threads of its own.
  private final ThreadLocal<BackgroundAction<?>> current = new ThreadLocal<>();

  BackgroundThreads(Threads threads, JobGroups jobGroups) {
    this.pool = Executors.newCachedThreadPool(threads);
    this.jobGroups = jobGroups;
  }

  /** Runs an action with the calling thread's local properties. */
  <T> void start(BackgroundAction<T> handle, Callable<T> action) {
    Map<String, String> properties = jobGroups.properties();
    JobGroups.Member member = jobGroups.begin(handle::cancel);
    try {
      pool.execute(
          () -> {
            jobGroups.setProperties(properties);
            current.set(handle);
            handle.run(
                action,
                () -> {
                  member.close();
                  current.remove();
                });
          });
    } catch (RejectedExecutionException e) {
      member.close();
      throw e;
    }
  }

  /** Tells the action that this thread is running, if any, of a job that it has begun. */
  void jobStarted(JobId job) {
    BackgroundAction<?> enclosing = current.get();
    if (enclosing != null) {
      enclosing.started(job);
    }
  }

  void shutdown() {
    pool.shutdown();
  }
}
