package dev.kindling.operator;

import dev.kindling.core.KindlingException;
import dev.kindling.core.Tuple2;
import dev.kindling.driver.ApiCall;
import dev.kindling.lineage.Action;
import dev.kindling.lineage.Inputs;
import dev.kindling.lineage.RddVertex;
import dev.kindling.lineage.Sink;
import dev.kindling.objects.keys.Keys;
import dev.kindling.objects.size.SizeSampler;
import dev.kindling.settings.Setting;
import dev.kindling.util.Failures;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;

/** Chooses the keys at which to cut a data set into ranges of about equal size. */
public final class RangeBounds {
  private static final int SAMPLES_PER_RANGE = 60;
  private static final int MOST_SAMPLES = 200_000;
  private static final long MOST_BYTES = 16 << 20;

  private RangeBounds() {}

  private record Weighted<K>(K key, double weight) {}

  /** Gives how many records a partition has, and an even sample of their keys. */
  private record Sample<K>(int size, long bytes) implements Action<Tuple2<Long, List<K>>> {
    @Override
    public void run(Inputs in, Sink<Tuple2<Long, List<K>>> results) throws Exception {
      Reservoir<K> reservoir =
          new Reservoir<>(size, bytes, new SplittableRandom(Keys.scramble(in.partition() + 1L)));
      in.push(0, reservoir);
      results.accept(new Tuple2<>(reservoir.seen, reservoir.keys));
    }
  }

  /** Draws how many records to skip, so that most cost a comparison and no random number. */
  private static final class Reservoir<K> implements Sink<Tuple2<K, ?>> {
    final List<K> keys = new ArrayList<>();
    long seen;

    private final SplittableRandom random;
    private final SizeSampler held = new SizeSampler();
    private final long bytes;
    private int size;
    private double threshold = 1;
    private long next = 1;

    Reservoir(int size, long bytes, SplittableRandom random) {
      this.bytes = bytes;
      this.size = size;
      this.random = random;
    }

    @Override
    public void accept(Tuple2<K, ?> pair) {
      if (++seen == next) {
        take(pair._1);
      }
    }

    private void take(K key) {
      if (keys.size() < size) {
        keys.add(key);
        held.add(key);
        if (held.total() >= bytes) {
          // Large keys make a smaller sample, so that it fits the task and the driver.
          size = keys.size();
        }
      } else {
        keys.set(random.nextInt(size), key);
      }
      next++;
      if (keys.size() == size) {
        threshold *= Math.pow(1 - random.nextDouble(), 1.0 / size);
        next += (long) Math.min(1e15, Math.log(1 - random.nextDouble()) / Math.log1p(-threshold));
      }
    }
  }

  /** Returns the last key of each range but the last, rising strictly. It runs a job. */
  public static <K> List<K> of(
      ApiCall call, RddVertex<? extends Tuple2<K, ?>> pairs, int ranges, Comparator<K> order) {
    if (ranges <= 1 || pairs.partitionCount() == 0) {
      return List.of();
    }
    long wanted = (long) SAMPLES_PER_RANGE * ranges;
    // Enough from each partition for the case that it holds all the data, as far as that is
    // affordable.
    int each =
        (int)
            Math.max(
                1,
                Math.min(
                    wanted,
                    Math.max(MOST_SAMPLES, Math.min(wanted, 5L * MOST_SAMPLES))
                        / pairs.partitionCount()));
    long limit = call.driver().settings().get(Setting.RESULT_SIZE);
    long bytes =
        (limit == 0 ? MOST_BYTES : Math.min(MOST_BYTES, limit / 4)) / pairs.partitionCount();
    List<Weighted<K>> samples = new ArrayList<>();
    double total = 0;
    for (Tuple2<Long, List<K>> partition : call.probe(pairs, new Sample<K>(each, bytes))) {
      partition._2.forEach(
          key -> samples.add(new Weighted<>(key, (double) partition._1 / partition._2.size())));
      total += partition._1;
    }
    try {
      samples.sort((left, right) -> order.compare(left.key(), right.key()));
    } catch (RuntimeException e) {
      throw new KindlingException(
          "The keys of " + call.site() + " cannot be compared: " + Failures.describe(e), e);
    }
    List<K> bounds = new ArrayList<>();
    double passed = 0;
    for (Weighted<K> sample : samples) {
      passed += sample.weight();
      boolean due = bounds.size() < ranges - 1 && passed >= total * (bounds.size() + 1) / ranges;
      if (due
          && (bounds.isEmpty() || order.compare(bounds.get(bounds.size() - 1), sample.key()) < 0)) {
        bounds.add(sample.key());
      }
    }
    return bounds;
  }
}
