package dev.kindling.executor;

import static java.util.Objects.requireNonNull;

import dev.kindling.core.AccumulatorV2;
import dev.kindling.core.KindlingException;
import dev.kindling.core.TaskCompletionListener;
import dev.kindling.core.TaskContext;
import dev.kindling.core.TaskFailureListener;
import dev.kindling.fuse.Specializer;
import dev.kindling.lineage.Action;
import dev.kindling.lineage.Cancellation;
import dev.kindling.lineage.Inputs;
import dev.kindling.lineage.MapWriter;
import dev.kindling.lineage.Task;
import dev.kindling.objects.codec.Codecs;
import dev.kindling.protocol.JobId;
import dev.kindling.protocol.Payload;
import dev.kindling.protocol.ShuffleId;
import dev.kindling.settings.Settings;
import dev.kindling.shuffle.fetch.FetchFailure;
import dev.kindling.storage.BlockGroup;
import dev.kindling.storage.BlockId;
import dev.kindling.storage.PageBlock;
import dev.kindling.storage.TaskScratch;
import dev.kindling.util.Failures;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedDeque;
import org.jspecify.annotations.Nullable;

/** One attempt at one task, as operators and users' functions see it. */
final class RunningTask extends TaskContext implements Task {
  final Node node;
  final DriverSession session;
  final Executor.Stage stage;
  final StageCode code;
  final TrafficMeter meter;

  private final Executor.Assignment assignment;
  private final Cancellation cancellation;
  private final TaskScratch scratch;
  private final Deque<TaskCompletionListener> onCompletion = new ConcurrentLinkedDeque<>();
  private final Deque<TaskFailureListener> onFailure = new ConcurrentLinkedDeque<>();
  private final List<Pipeline> pipelines = new ArrayList<>(1);
  private @Nullable Path addedFiles;
  private volatile boolean failed;
  private int partition;
  private int partitions;
  private volatile boolean completed;
  private volatile @Nullable FetchFailure loss;

  RunningTask(
      Node node,
      DriverSession session,
      Executor.Stage stage,
      Executor.Assignment assignment,
      StageCode code,
      Cancellation cancellation,
      TrafficMeter meter) {
    this.meter = meter;
    this.node = node;
    this.session = session;
    this.stage = stage;
    this.assignment = assignment;
    this.code = code;
    this.partition = code.partitionOf(assignment.task());
    this.partitions = code.partitionCount();
    this.cancellation = cancellation;
    this.scratch = node.store().newScratch(node.slots());
  }

  Outcome run() throws Exception {
    try (scratch) {
      Callable<Outcome> publish = null;
      Throwable failure = null;
      try {
        publish = compute();
      } catch (Throwable e) {
        failure = e;
      }
      failure = end(failure);
      // Checked even after a success, since a user's code may have caught it and gone on.
      FetchFailure lost = loss;
      if (lost != null) {
        return new Outcome.InputLost(lost.loss());
      }
      if (failure != null) {
        throw Failures.sneak(failure);
      }
      cancellation.check();
      Map<Long, AccumulatorV2<?, ?>> updates = new HashMap<>();
      pipelines.forEach(pipeline -> pipeline.harvest(updates));
      count(stage.scope(), assignment.task(), updates);
      return requireNonNull(publish).call();
    } finally {
      meter.spilled = scratch.spilledBytes();
    }
  }

  /** Does the work, and returns the step that makes it known. */
  private Callable<Outcome> compute() throws Exception {
    Pipeline pipeline = newPipeline();
    int last = code.steps().size() - 1;
    Inputs in = pipeline.inputs(last, partition);
    if (stage.scope().kind() == Scope.Kind.JOB) {
      ResultSink results = new ResultSink(this, new JobId(stage.scope().id()), assignment.task());
      pipeline.<Action<Object>>operator(last).run(in, results);
      List<byte[]> pages = results.finish();
      return () ->
          new Outcome.Delivered(pages.isEmpty() ? Payload.NONE : session.link().send(pages));
    }
    MapWriter.Written written = pipeline.<MapWriter>operator(last).write(in);
    BlockId block =
        BlockGroup.of(session.driver(), new ShuffleId(stage.scope().id()))
            .block(code.partitionOf(assignment.task()));
    meter.records = written.records();
    meter.written = ((PageBlock) written.output()).pageBytes();
    return () ->
        new Outcome.Stored(
            node.store().putShuffle(block, written.output(), session), written.records());
  }

  /** Tells the listeners, all of them, and returns the first failure. */
  private @Nullable Throwable end(@Nullable Throwable thrown) {
    Throwable failure = thrown;
    while (!onCompletion.isEmpty() || (failure != null && !onFailure.isEmpty())) {
      failed = failure != null;
      try {
        if (failure != null && !onFailure.isEmpty()) {
          onFailure.pop().onTaskFailure(this, failure);
        } else {
          completed = true;
          onCompletion.pop().onTaskCompletion(this);
        }
      } catch (Throwable e) {
        if (failure == null) {
          failure = e;
        } else if (failure != e) {
          failure.addSuppressed(e);
        }
      }
    }
    failed = failure != null;
    completed = true;
    return failure;
  }

  Pipeline newPipeline() {
    Pipeline pipeline = new Pipeline(this);
    pipelines.add(pipeline);
    return pipeline;
  }

  void count(Scope scope, int part, Map<Long, AccumulatorV2<?, ?>> updates) {
    if (!updates.isEmpty()) {
      session.link().ask(new DriverLink.Count(scope, part, updates));
    }
  }

  /** Notes that input is missing. The task then reports that, however it ends. */
  FetchFailure lose(FetchFailure failure) {
    if (loss == null) {
      loss = failure;
    }
    return failure;
  }

  /** Refuses to let data that may lack lost input, or that was cut short, be stored. */
  void requireSound() {
    cancellation.check();
    FetchFailure lost = loss;
    if (lost != null) {
      throw lost;
    }
  }

  @Override
  public TaskContext context() {
    return this;
  }

  @Override
  public Settings settings() {
    return session.settings();
  }

  @Override
  public Codecs codecs() {
    return session.codecs();
  }

  @Override
  public Specializer specializer() {
    return session.specializer();
  }

  @Override
  public TaskScratch scratch() {
    return scratch;
  }

  @Override
  public Cancellation cancellation() {
    return cancellation;
  }

  @Override
  public int partitionId() {
    return partition;
  }

  @Override
  public int numPartitions() {
    return partitions;
  }

  @Override
  public void standFor(int other, int count) {
    partition = other;
    partitions = count;
  }

  @Override
  public boolean isOnCluster() {
    return session.isRemote();
  }

  @Override
  public Path addedFiles() {
    if (addedFiles == null) {
      FetchedFiles.Listing listing = session.askOnce(stage, new DriverLink.ListFiles());
      try {
        addedFiles =
            session.isRemote()
                ? session.files().catchUp(listing, session.link(), node.store().folder())
                : Path.of(listing.root());
      } catch (IOException e) {
        throw new KindlingException(
            "The node " + node.name() + " cannot store the added files: " + e, e);
      } catch (InterruptedException e) {
        throw Failures.sneak(e);
      }
    }
    return addedFiles;
  }

  @Override
  public int attemptNumber() {
    return assignment.attemptNumber();
  }

  @Override
  public long taskAttemptId() {
    return assignment.attempt().value();
  }

  @Override
  public int stageId() {
    return stage.id().value();
  }

  @Override
  public int stageAttemptNumber() {
    return stage.round();
  }

  @Override
  public boolean isInterrupted() {
    return cancellation.isCancelled();
  }

  @Override
  public boolean isCompleted() {
    return completed;
  }

  @Override
  public @Nullable String getLocalProperty(String key) {
    return stage.properties().get(key);
  }

  @Override
  public Properties getLocalProperties() {
    Properties copy = new Properties();
    copy.putAll(stage.properties());
    return copy;
  }

  @Override
  public boolean isFailed() {
    return failed;
  }

  @Override
  public TaskContext addTaskCompletionListener(TaskCompletionListener listener) {
    onCompletion.push(listener);
    return this;
  }

  @Override
  public TaskContext addTaskFailureListener(TaskFailureListener listener) {
    onFailure.push(listener);
    return this;
  }
}
