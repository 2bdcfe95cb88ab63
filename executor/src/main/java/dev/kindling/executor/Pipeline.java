package dev.kindling.executor;

import static java.util.Objects.requireNonNull;

import dev.kindling.core.AccumulatorV2;
import dev.kindling.fuse.Loops;
import dev.kindling.lineage.CheckpointWriter;
import dev.kindling.lineage.Inputs;
import dev.kindling.lineage.Operator;
import dev.kindling.lineage.Replay;
import dev.kindling.lineage.ShuffleInput;
import dev.kindling.lineage.Sink;
import dev.kindling.lineage.Task;
import dev.kindling.objects.codec.RecordReader;
import dev.kindling.objects.codec.Shape;
import dev.kindling.objects.serial.Bindings;
import dev.kindling.protocol.ShuffleId;
import dev.kindling.shuffle.MapLocations;
import dev.kindling.shuffle.fetch.FetchFailure;
import dev.kindling.shuffle.fetch.ShuffleFetcher;
import dev.kindling.util.Casts;
import dev.kindling.util.Failures;
import dev.kindling.util.Iterators;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Wires a stage's steps together inside one task.
 *
 * <p>A pipeline has its own copies of closures, and so of accumulators. The steps behind a
 * persisted data set run in a pipeline of their own, whose accumulators count for that partition
 * and not for whichever task happened to compute it.
 */
final class Pipeline implements Bindings {
  /** Stacked diamonds would compute a partition exponentially often. After this it is replayed. */
  private static final int MOST_REPEATS = 4;

  /** Records that can change are replayed only where computing them again might never end. */
  private static final int MOST_REPEATS_OF_MUTABLE = 64;

  private record Part(int step, int partition) {}

  private final RunningTask task;
  private final List<StageCode.Step> steps;
  private final IntFunction<Object> closures;
  private final Map<Long, AccumulatorV2<?, ?>> accumulators = new HashMap<>();
  private final Map<Part, Integer> reads = new HashMap<>();
  private final Map<Part, Replay<?>> replays = new HashMap<>();

  Pipeline(RunningTask task) {
    this.task = task;
    this.steps = task.code.steps();
    this.closures = task.code.closures().forTask(task.codecs().serialization(), this);
  }

  @Override
  public AccumulatorV2<?, ?> accumulator(long id, AccumulatorV2<?, ?> empty) {
    return accumulators.computeIfAbsent(id, absent -> empty);
  }

  /** Moves what has been added so far into the map. */
  void harvest(Map<Long, AccumulatorV2<?, ?>> updates) {
    accumulators.forEach(
        (id, accumulator) -> {
          if (!accumulator.isZero()) {
            AccumulatorV2<?, ?> earlier = updates.putIfAbsent(id, accumulator.copy());
            // Spark only ever resets a copy, so a copy() that gives an empty one goes unnoticed.
            AccumulatorV2<?, ?> update = requireNonNull(updates.get(id));
            if (earlier != null || update.isZero()) {
              update.merge(Casts.to(accumulator));
            }
            accumulator.reset();
          }
        });
  }

  @SuppressWarnings("TypeParameterUnusedInFormals")
  <O> O operator(int step) {
    return Casts.to(closures.apply(steps.get(step).operator()));
  }

  Inputs inputs(int step, int partition) {
    return new StepInputs(steps.get(step), partition);
  }

  private static boolean isKept(StageCode.Step step) {
    return step.tap() >= 0 || step.level().isValid();
  }

  private <T> Iterator<T> open(int step, int partition) throws Exception {
    if (isKept(steps.get(step))) {
      return openKept(step, partition);
    }
    Iterator<T> repeated = openRepeated(step, partition);
    return repeated != null
        ? repeated
        : this.<Operator<T>>operator(step).open(inputs(step, partition));
  }

  private <T> void push(int step, int partition, Sink<T> sink) throws Exception {
    if (isKept(steps.get(step))) {
      Loops.drain(openKept(step, partition), sink, task);
      return;
    }
    Iterator<T> repeated = openRepeated(step, partition);
    if (repeated != null) {
      Loops.drain(repeated, sink, task);
    } else {
      this.<Operator<T>>operator(step).push(inputs(step, partition), sink);
    }
  }

  /** Returns the partition's records if it is read often enough to be replayed, or else null. */
  private <T> @Nullable Iterator<T> openRepeated(int step, int partition) throws Exception {
    if (!steps.get(step).forked()) {
      return null;
    }
    Part part = new Part(step, partition);
    Replay<T> replay = Casts.to(replays.get(part));
    Iterator<T> again = replay == null ? null : replay.replay();
    int earlier = reads.merge(part, 1, Integer::sum) - 1;
    if (again != null || (earlier != MOST_REPEATS && earlier != MOST_REPEATS_OF_MUTABLE)) {
      return again;
    }
    replay = new Replay<>(task);
    replays.put(part, replay);
    return replay.record(
        this.<Operator<T>>operator(step).open(inputs(step, partition)),
        earlier == MOST_REPEATS ? Shape::isImmutable : Shape::isLossless);
  }

  private <T> Iterator<T> openKept(int index, int partition) throws Exception {
    StageCode.Step step = steps.get(index);
    Callable<Iterator<T>> compute =
        () -> {
          Pipeline own = task.newPipeline();
          return Iterators.atEnd(
              own.<Operator<T>>operator(index).open(own.inputs(index, partition)),
              () -> {
                task.requireSound();
                Map<Long, AccumulatorV2<?, ?>> updates = new HashMap<>();
                own.harvest(updates);
                task.count(Scope.of(step.rdd()), partition, updates);
              });
        };
    Callable<Iterator<T>> cached =
        step.level().isValid()
            ? () -> new CachedPartition<>(task, step.rdd(), partition, step.level(), compute).open()
            : compute;
    return step.tap() < 0
        ? cached.call()
        : Casts.<CheckpointWriter<T>>to(closures.apply(step.tap()))
            .open(inputs(index, partition), cached);
  }

  private final class StepInputs implements Inputs {
    private final StageCode.Step step;
    private final int partition;

    StepInputs(StageCode.Step step, int partition) {
      this.step = step;
      this.partition = partition;
    }

    @Override
    public Task task() {
      return task;
    }

    @Override
    public int partition() {
      return partition;
    }

    @Override
    public Object split() {
      return task.session
          .link()
          .ask(new DriverLink.Split(task.stage.scope(), step.rdd(), partition));
    }

    @Override
    public int dependencies() {
      return step.edges().size();
    }

    @Override
    public boolean isShuffled(int dependency) {
      return step.edges().get(dependency) instanceof StageCode.Shuffled;
    }

    @Override
    public boolean reads(int dependency) {
      return !(step.edges().get(dependency) instanceof StageCode.Narrow narrow)
          || narrow.mapping().parents(partition).length > 0;
    }

    @Override
    public <U> Iterator<U> open(int dependency) {
      if (!(step.edges().get(dependency) instanceof StageCode.Narrow narrow)) {
        return new RecordReader<>(shuffle(dependency), task.codecs());
      }
      int[] parents = narrow.mapping().parents(partition);
      try {
        return parents.length == 1
            ? Pipeline.this.open(narrow.step(), parents[0])
            : Iterators.flatMap(
                Arrays.stream(parents).iterator(),
                parent -> Pipeline.this.<U>open(narrow.step(), parent));
      } catch (Exception e) {
        throw Failures.sneak(e);
      }
    }

    @Override
    public <U> void push(int dependency, Sink<U> sink) throws Exception {
      if (step.edges().get(dependency) instanceof StageCode.Narrow narrow) {
        for (int parent : narrow.mapping().parents(partition)) {
          Pipeline.this.push(narrow.step(), parent, sink);
        }
      } else {
        Loops.drain(open(dependency), sink, task);
      }
    }

    @Override
    public ShuffleInput shuffle(int dependency) {
      ShuffleFetcher fetcher =
          new ShuffleFetcher(
              shuffleAt(dependency),
              partition,
              locations(dependency),
              new ShuffleFetcher.Surroundings(
                  task.session.driver(),
                  task.node.store(),
                  task.node.network().peers(),
                  task.cancellation(),
                  task::lose));
      task.closeAtEnd(fetcher);
      return task.meter.counting(fetcher);
    }

    @Override
    public long shuffledRecords(int dependency) {
      return locations(dependency).records();
    }

    private ShuffleId shuffleAt(int dependency) {
      return ((StageCode.Shuffled) step.edges().get(dependency)).shuffle();
    }

    private MapLocations locations(int dependency) {
      MapLocations locations =
          task.session.askOnce(task.stage, new DriverLink.WhereIsShuffle(shuffleAt(dependency)));
      if (locations == null) {
        throw task.lose(
            new FetchFailure(
                shuffleAt(dependency),
                null,
                new int[0],
                "it was skipped for a cache that is gone"));
      }
      return locations;
    }
  }
}
