package dev.kindling.executor;

import static java.util.Objects.requireNonNull;

import dev.kindling.lineage.Cancellation;
import dev.kindling.lineage.CurrentTask;
import dev.kindling.lineage.Identity;
import dev.kindling.objects.serial.Classes;
import dev.kindling.protocol.Payload;
import dev.kindling.util.Refusal;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs one attempt, and turns whatever happens in it, an {@link Error} too, into an {@link
 * Outcome}.
 */
final class TaskRunner {
  private static final Logger LOG = LoggerFactory.getLogger(TaskRunner.class);

  /** A stage up to this deep fits an ordinary stack, with room to spare for the user's code. */
  private static final int ORDINARY_DEPTH = 100;

  private static final long STACK_PER_STEP = 3 << 10;
  private static final long STACK_FOR_USER = 2 << 20;

  private final Node node;
  private final Executor.Launch launch;
  private final Executor.Assignment assignment;
  private final Cancellation cancellation;
  private final TrafficMeter meter;

  TaskRunner(
      Node node,
      Executor.Launch launch,
      Executor.Assignment assignment,
      Cancellation cancellation,
      TrafficMeter meter) {
    this.meter = meter;
    this.node = node;
    this.launch = launch;
    this.assignment = assignment;
    this.cancellation = cancellation;
  }

  Outcome run() {
    node.began(cancellation);
    DriverSession session = null;
    try {
      cancellation.check();
      session = node.network().session(launch.driver());
      StageCode code = session.askOnce(launch.stage(), new DriverLink.Code(launch.stage().scope()));
      RunningTask task =
          new RunningTask(node, session, launch.stage(), assignment, code, cancellation, meter);
      return code.depth() <= ORDINARY_DEPTH ? runHere(task) : runOnDeepStack(task, code.depth());
    } catch (Throwable failure) {
      return cancellation.isCancelled() ? new Outcome.Abandoned(true) : failed(failure, session);
    } finally {
      node.ended(cancellation);
    }
  }

  /**
   * Steps call each other, and so do the iterators that users write for mapPartitions. A deep stage
   * therefore gets a thread whose stack is as deep.
   */
  private Outcome runOnDeepStack(RunningTask task, int depth) throws Throwable {
    FutureTask<Outcome> outcome = new FutureTask<>(() -> runHere(task));
    Thread thread =
        new Thread(
            null,
            outcome,
            Thread.currentThread().getName() + "-deep",
            STACK_FOR_USER + STACK_PER_STEP * depth);
    thread.start();
    thread.join();
    try {
      return outcome.get();
    } catch (ExecutionException e) {
      throw requireNonNull(e.getCause());
    }
  }

  private Outcome runHere(RunningTask task) throws Exception {
    Thread thread = Thread.currentThread();
    ClassLoader before = thread.getContextClassLoader();
    Runnable interrupt = thread::interrupt;
    thread.setContextClassLoader(task.codecs().serialization().classes().loader());
    CurrentTask.set(task);
    cancellation.onCancel(interrupt);
    try {
      Identity identity = task.code.identity();
      return identity == null ? task.run() : identity.run(task::run);
    } finally {
      cancellation.remove(interrupt);
      boolean unused = Thread.interrupted();
      CurrentTask.clear();
      thread.setContextClassLoader(before);
    }
  }

  private Outcome failed(Throwable thrown, @Nullable DriverSession session) {
    Throwable failure =
        thrown instanceof NoClassDefFoundError
                && thrown.getCause() instanceof ClassNotFoundException missing
            ? Classes.missing(missing)
            : thrown;
    String trace = StackTraces.of(failure);
    LOG.debug("Task {} of stage {} failed: {}", assignment.task(), launch.stage().id(), trace);
    Payload cause = Payload.NONE;
    try {
      if (session != null) {
        cause = session.link().send(failure);
      }
    } catch (Throwable e) {
      LOG.debug("The failure cannot be sent, so only its summary is", e);
    }
    return new Outcome.Failed(
        StackTraces.summary(failure), trace, cause, failure instanceof Refusal);
  }
}
