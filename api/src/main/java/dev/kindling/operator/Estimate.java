package dev.kindling.operator;

import dev.kindling.core.BoundedDouble;
import dev.kindling.core.StatCounter;
import dev.kindling.core.Tuple2;
import dev.kindling.driver.ApiCall;
import dev.kindling.driver.Driver;
import dev.kindling.lineage.Action;
import dev.kindling.lineage.Inputs;
import dev.kindling.lineage.RddVertex;
import dev.kindling.lineage.Sink;
import dev.kindling.objects.keys.ByValue;
import dev.kindling.util.Iterators;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;

/**
 * A job whose answer can be estimated while it runs. The partitions that are done are taken for a
 * random sample of all partitions.
 *
 * @param <P> what a task sends
 * @param <R> the answer
 */
public abstract class Estimate<P, R> {
  private final Action<P> action;
  private final double confidence;
  private int done;

  /** Unknown until the job has listed its input, which counts against the time-out too. */
  private int partitions = Integer.MAX_VALUE;

  private Estimate(Action<P> action, double confidence) {
    if (!(confidence >= 0 && confidence <= 1)) {
      throw new IllegalArgumentException(
          "The confidence must be from 0 to 1, not " + confidence + ".");
    }
    this.action = action;
    this.confidence = confidence;
  }

  abstract void add(int partition, List<P> results);

  abstract R answer(PartitionSample sample);

  /** Runs the job, and returns the exact answer. */
  public final R run(ApiCall call, RddVertex<?> vertex) {
    int count = vertex.partitionCount();
    synchronized (this) {
      partitions = count;
    }
    call.run(
        vertex,
        action,
        new Driver.Handler<>() {
          @Override
          public boolean needsOrder() {
            return false;
          }

          @Override
          public void accept(int task, Iterator<P> results) {
            finished(task, Iterators.toList(results));
          }
        });
    return current();
  }

  private synchronized void finished(int partition, List<P> results) {
    add(partition, results);
    done++;
  }

  /** Returns the estimate so far. Any thread may ask. */
  public final synchronized R current() {
    return answer(new PartitionSample(done, partitions, confidence));
  }

  public static Estimate<?, BoundedDouble> count(double confidence) {
    return new Estimate<Long, BoundedDouble>(new Actions.Count(), confidence) {
      private final Tally tally = new Tally();

      @Override
      void add(int partition, List<Long> results) {
        tally.add(results.get(0));
      }

      @Override
      BoundedDouble answer(PartitionSample sample) {
        return sample.count(tally.total, tally.squares);
      }
    };
  }

  /** Counts each element. The map lists them in the order in which the RDD first has them. */
  public static <T> Estimate<?, Map<T, BoundedDouble>> countByValue(double confidence) {
    return new Estimate<Tuple2<T, Long>, Map<T, BoundedDouble>>(new CountEach<>(), confidence) {
      private final Map<ByValue<T>, Tally> tallies = new HashMap<>();

      @Override
      void add(int partition, List<Tuple2<T, Long>> results) {
        long position = (long) partition << 32;
        for (Tuple2<T, Long> each : results) {
          Tally tally = tallies.computeIfAbsent(new ByValue<>(each._1), key -> new Tally());
          tally.add(each._2);
          tally.firstPosition = Math.min(tally.firstPosition, position++);
        }
      }

      @Override
      Map<T, BoundedDouble> answer(PartitionSample sample) {
        Map<T, BoundedDouble> counts = new LinkedHashMap<>();
        tallies.entrySet().stream()
            .sorted(Comparator.comparingLong(entry -> entry.getValue().firstPosition))
            .forEach(
                entry ->
                    counts.put(
                        entry.getKey().key(),
                        sample.count(entry.getValue().total, entry.getValue().squares)));
        return counts;
      }
    };
  }

  public static Estimate<?, BoundedDouble> sum(double confidence) {
    return ofNumbers(confidence, PartitionSample::sum);
  }

  public static Estimate<?, BoundedDouble> mean(double confidence) {
    return ofNumbers(confidence, PartitionSample::mean);
  }

  private static Estimate<?, BoundedDouble> ofNumbers(
      double confidence,
      BiFunction<PartitionSample, Collection<StatCounter>, BoundedDouble> estimator) {
    return new Estimate<StatCounter, BoundedDouble>(new Summarize(), confidence) {
      /** In partition order, so that the exact answer is rounded alike on every run. */
      private final Map<Integer, StatCounter> summaries = new TreeMap<>();

      @Override
      void add(int partition, List<StatCounter> results) {
        summaries.put(partition, results.get(0));
      }

      @Override
      BoundedDouble answer(PartitionSample sample) {
        return estimator.apply(sample, summaries.values());
      }
    };
  }

  /** The sum of some partitions' counts, and of their squares. */
  private static final class Tally {
    long total;
    double squares;
    long firstPosition = Long.MAX_VALUE;

    void add(long count) {
      total += count;
      squares += (double) count * count;
    }
  }

  private record CountEach<T>() implements Action<Tuple2<T, Long>> {
    @Override
    public void run(Inputs in, Sink<Tuple2<T, Long>> results) throws Exception {
      Map<ByValue<T>, long[]> counts = new LinkedHashMap<>();
      in.<T>push(
          0, element -> counts.computeIfAbsent(new ByValue<>(element), key -> new long[1])[0]++);
      for (Map.Entry<ByValue<T>, long[]> each : counts.entrySet()) {
        results.accept(new Tuple2<>(each.getKey().key(), each.getValue()[0]));
      }
    }
  }

  private record Summarize() implements Action<StatCounter> {
    @Override
    public void run(Inputs in, Sink<StatCounter> results) throws Exception {
      StatCounter summary = new StatCounter();
      in.<Double>push(0, number -> summary.merge(number));
      results.accept(summary);
    }
  }
}
