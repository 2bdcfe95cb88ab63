package dev.kindling.driver;

import dev.kindling.core.KindlingException;
import dev.kindling.core.TaskContext;
import dev.kindling.executor.Scope;
import dev.kindling.lineage.Action;
import dev.kindling.lineage.CallSite;
import dev.kindling.lineage.Checkpoint;
import dev.kindling.lineage.Identity;
import dev.kindling.lineage.Lineage;
import dev.kindling.lineage.RddVertex;
import dev.kindling.objects.codec.Codecs;
import dev.kindling.objects.serial.Closures;
import dev.kindling.objects.serial.Serialization;
import dev.kindling.protocol.JobId;
import dev.kindling.scheduler.Job;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import dev.kindling.util.Failures;
import dev.kindling.util.Refusal;
import java.io.IOException;
import java.util.List;
import java.util.ServiceLoader;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Plans a driver's jobs, submits them and waits for them, on the thread that called the action. */
final class JobSubmitter {
  private final AtomicLong jobs = new AtomicLong();
  private final Identity.Provider identities;
  private final Settings settings;
  private final Codecs codecs;
  private final boolean local;
  private final TaskRequestHandler requests;
  private final JobGroups jobGroups;
  private final BackgroundThreads background;
  private final Schedulers schedulers;

  JobSubmitter(
      Settings settings,
      Codecs codecs,
      boolean local,
      TaskRequestHandler requests,
      JobGroups jobGroups,
      BackgroundThreads background,
      Schedulers schedulers) {
    this.identities =
        ServiceLoader.load(Identity.Provider.class, codecs.serialization().classes().loader())
            .findFirst()
            .orElse(() -> null);
    this.settings = settings;
    this.codecs = codecs;
    this.local = local;
    this.requests = requests;
    this.jobGroups = jobGroups;
    this.background = background;
    this.schedulers = schedulers;
  }

  /** Runs a job, and then completes any checkpoint in its lineage. */
  <R> void run(
      RddVertex<?> vertex,
      int @Nullable [] partitions,
      Action<R> action,
      CallSite site,
      Driver.Handler<R> handler,
      boolean counts) {
    if (TaskContext.get() != null) {
      throw new Refusal(
          "The action "
              + site
              + " was called inside a task. Only the driver can run jobs: join the RDDs, or"
              + " broadcast one.");
    }
    List<RddVertex<?>> lineage = Lineage.parentsFirst(vertex, any -> true);
    // It remembers a cancel that comes between two of the steps.
    try (JobGroups.Member whole = jobGroups.begin(reason -> {})) {
      prepare(lineage, site);
      submit(vertex, partitions, action, site, handler, counts, whole);
      for (RddVertex<?> each : lineage) {
        if (each.recipe().checkpoint() != null) {
          completeCheckpoint(each, site, whole);
        }
      }
    }
  }

  /** Goes parents first, so that a job which a preparation runs finds its own lineage ready. */
  private void prepare(List<RddVertex<?>> lineage, CallSite site) {
    try {
      jobGroups.cancellable(
          () -> {
            for (RddVertex<?> each : lineage) {
              each.partitionCount();
              each.splits();
              Runnable preparation = each.recipe().preparation();
              if (preparation != null) {
                preparation.run();
              }
            }
            return lineage;
          });
    } catch (RuntimeException e) {
      throw e;
    } catch (Exception e) {
      throw new KindlingException(
          "The job of " + site + " cannot be planned: " + Failures.describe(e), e);
    }
  }

  private <R> void submit(
      RddVertex<?> vertex,
      int @Nullable [] partitions,
      Action<R> action,
      CallSite site,
      Driver.Handler<R> handler,
      boolean counts,
      JobGroups.Member whole) {
    JobId job = new JobId(jobs.getAndIncrement());
    long limit =
        settings.get(Setting.RESULT_SIZE) > 0
            ? settings.get(Setting.RESULT_SIZE)
            : Runtime.getRuntime().maxMemory() / 3;
    Serialization serialization = codecs.serialization();
    PlannedStage last =
        new StageCutter(vertex, serialization, !local)
            .cut(Scope.of(job), new Closures.Given(action, site), partitions, limit, null)
            .as(identities.current());
    RunningJob running = new RunningJob(PlannedJob.behind(job, last, serialization, !local));
    background.jobStarted(job);
    Throwable failure = null;
    JobEventPublisher.started(requests.registry.events(), running.planned, jobGroups.properties());
    requests.begin(running);
    if (!counts) {
      requests.accumulatorUpdates.close(Scope.of(job));
    }
    try {
      follow(running, site, handler, whole);
    } catch (RuntimeException | Error e) {
      failure = e;
      schedulers.cancel(job, "Its caller has stopped waiting.");
      throw e;
    } finally {
      schedulers.ended(running);
      requests.end(running);
      JobEventPublisher.ended(requests.registry.events(), running, failure);
      requests.accumulatorUpdates.merge();
    }
  }

  private <R> void follow(
      RunningJob running, CallSite site, Driver.Handler<R> handler, JobGroups.Member whole) {
    JobGroups.Member member = jobGroups.begin(running::cancel);
    try (member) {
      String cancelled = whole.cancelled();
      if (cancelled != null) {
        running.cancel(cancelled);
        throw new KindlingException(cancelled);
      }
      Job job = running.planned.toMessage(jobGroups.properties());
      schedulers.submit(running, job);
      running.deliverTo(handler, codecs);
      running.planned.succeeded();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      String reason = "The job of " + site + " was cancelled, because its thread was interrupted.";
      running.cancel(reason);
      throw new KindlingException(reason, e);
    } catch (RuntimeException e) {
      throw e;
    } catch (Exception e) {
      throw new KindlingException(
          "The results of " + site + " cannot be merged: " + Failures.describe(e), e);
    }
  }

  /** Computes the partitions that the job did not need, and then cuts the lineage. */
  private <T> void completeCheckpoint(RddVertex<T> vertex, CallSite site, JobGroups.Member whole) {
    Checkpoint<T> checkpoint = vertex.recipe().checkpoint();
    try {
      int[] unsaved = checkpoint == null ? new int[0] : checkpoint.unsaved();
      if (unsaved.length > 0) {
        submit(
            vertex,
            unsaved,
            (Action<Object>) (in, results) -> in.push(0, record -> {}),
            site,
            (task, results) -> {},
            false,
            whole);
      }
      synchronized (vertex) {
        if (checkpoint != null && vertex.recipe().checkpoint() == checkpoint) {
          vertex.cut(checkpoint.commit(), checkpoint.location());
        }
      }
    } catch (IOException e) {
      throw new KindlingException(
          "The checkpoint of " + vertex.site() + " cannot be completed: " + e, e);
    }
  }
}
