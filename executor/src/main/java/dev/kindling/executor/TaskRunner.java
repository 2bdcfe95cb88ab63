package dev.kindling.executor;

import static java.util.Objects.requireNonNull;

import dev.kindling.lineage.Cancellation;
import dev.kindling.lineage.CurrentTask;
import dev.kindling.lineage.Identity;
import dev.kindling.objects.serial.Classes;
import dev.kindling.protocol.Payload;
import dev.kindling.shuffle.fetch.FetchFailure;
import dev.kindling.util.Failures;
import dev.kindling.util.Refusal;
import dev.kindling.util.Text;
import java.util.Arrays;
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
  private volatile Thread runningOn = Thread.currentThread();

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
    node.began(this);
    DriverSession session = null;
    try {
      cancellation.check();
      session = node.network().session(launch.driver());
      StageCode code = session.askOnce(launch.stage(), new DriverLink.Code(launch.stage().scope()));
      RunningTask task =
          new RunningTask(node, session, launch.stage(), assignment, code, cancellation, meter);
      return fitted(
          code.depth() <= ORDINARY_DEPTH ? runHere(task) : runOnDeepStack(task, code.depth()),
          session);
    } catch (Throwable failure) {
      if (failure instanceof OutOfMemoryError) {
        node.releaseReserve();
      }
      // Even if cancelled: the driver gives up on a node that does nothing but collect garbage.
      if (isHeapExhaustion(failure)) {
        return outOfHeap(failure, session);
      }
      return cancellation.isCancelled() ? new Outcome.Abandoned(true) : failed(failure, session);
    } finally {
      node.ended(this);
    }
  }

  Cancellation cancellation() {
    return cancellation;
  }

  Thread thread() {
    return runningOn;
  }

  /**
   * A loss that is too long for a report goes ahead of it, so that exactly those maps run again.
   */
  private static Outcome fitted(Outcome outcome, DriverSession session) {
    if (!(outcome instanceof Outcome.InputLost lost) || lost.loss().store() == null) {
      return outcome;
    }
    FetchFailure.Loss whole = lost.loss();
    FetchFailure.Loss part = MessageSizes.fit(whole);
    if (part.maps().length < whole.maps().length) {
      session
          .link()
          .ask(
              new DriverLink.OutputsLost(
                  whole.shuffle(), lost.loss().store(), whole.maps(), whole.generation()));
    }
    return new Outcome.InputLost(part);
  }

  private static boolean isHeapExhaustion(Throwable failure) {
    OutOfMemoryError error = Failures.find(failure, OutOfMemoryError.class);
    String message = error == null ? "" : String.valueOf(error.getMessage());
    return message.startsWith("Java heap space") || message.startsWith("GC overhead");
  }

  /**
   * Another attempt would only fill another node's heap, so there is none, unless this was the
   * first and a task beside it may be to blame.
   */
  private Outcome outOfHeap(Throwable failure, @Nullable DriverSession session) {
    node.releaseReserve();
    node.noteHeapExhaustion();
    boolean hopeless = node.runningTasks() == 1 || assignment.attemptNumber() > 0;
    Outcome.Failed failed = failed(failure, session);
    String summary =
        StackTraces.summary(requireNonNull(Failures.find(failure, OutOfMemoryError.class)))
            + ". The heap of "
            + Text.bytes(Runtime.getRuntime().maxMemory())
            + " is full. Use more partitions, hold less in a task, or give the JVM a larger heap.";
    if (hopeless && node.network().driverTimeout() != null) {
      failStage("gave this error: " + summary, failed.cause());
    }
    return new Outcome.Failed(summary, failed.trace(), failed.cause(), hopeless);
  }

  /** Tells the driver without the actors, which this task may be about to end. */
  void failStage(String what, Payload cause) {
    DriverSession session = node.network().openSession(launch.driver().id());
    try {
      if (session != null) {
        String reason = "Task " + assignment.task() + ", on the node " + node.name() + ", " + what;
        session.link().ask(new DriverLink.FailStage(launch.stage().id(), reason, cause.handle()));
      }
    } catch (RuntimeException e) {
      LOG.debug("The driver cannot be told, and will count the task as lost", e);
    }
  }

  @Override
  public String toString() {
    return "task "
        + assignment.task()
        + " of stage "
        + launch.stage().id()
        + " of the driver "
        + launch.driver().id()
        + ", at "
        + Arrays.stream(runningOn.getStackTrace()).limit(5).toList();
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
    runningOn = thread;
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

  private Outcome.Failed failed(Throwable thrown, @Nullable DriverSession session) {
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
