package dev.kindling.operator;

import dev.kindling.core.Tuple2;
import dev.kindling.driver.ApiCall;
import dev.kindling.function.FlatMapFunction;
import dev.kindling.function.Function;
import dev.kindling.fuse.Steps;
import dev.kindling.lineage.Action;
import dev.kindling.lineage.Dependency;
import dev.kindling.lineage.Inputs;
import dev.kindling.lineage.RddVertex;
import dev.kindling.lineage.Sink;
import dev.kindling.lineage.Splits;
import dev.kindling.objects.keys.ByValue;
import dev.kindling.util.Casts;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.BiFunction;

/**
 * Samples an exact number of records from each stratum. A first job counts the strata in each
 * partition, the driver draws how many each partition owes, and each task then draws which.
 */
record ExactSample<T, K>(Function<T, K> stratum, boolean withReplacement, long seed)
    implements Steps.Expander<T> {
  private record Tally<T, K>(Function<T, K> stratum) implements Action<List<Tuple2<K, Long>>> {
    @Override
    public void run(Inputs in, Sink<List<Tuple2<K, Long>>> results) throws Exception {
      Map<ByValue<K>, long[]> counts = new LinkedHashMap<>();
      in.<T>push(
          0,
          record ->
              counts.computeIfAbsent(new ByValue<>(stratum.call(record)), key -> new long[1])[0]++);
      List<Tuple2<K, Long>> listed = new ArrayList<>();
      counts.forEach((key, count) -> listed.add(new Tuple2<>(key.key(), count[0])));
      results.accept(listed);
    }
  }

  /** Of a stratum's {@code records} in one partition, that partition owes {@code wanted}. */
  private record Quota<K>(K key, long records, long wanted) implements Serializable {}

  static <T, K> RddVertex<T> of(
      ApiCall call,
      RddVertex<T> input,
      Function<T, K> stratum,
      BiFunction<K, Long, Long> size,
      boolean withReplacement,
      long seed) {
    RddVertex.Recipe<T> recipe =
        RddVertex.Recipe.derived(
            new ExactSample<>(stratum, withReplacement, seed),
            List.of(Dependency.Narrow.same(input)),
            input::partitionCount);
    return call.add(
        recipe.listing(
            () ->
                Splits.anywhere(
                    allot(
                        call.probe(input, new Tally<>(stratum)),
                        size,
                        withReplacement,
                        Sampling.random(seed, -1)))),
        input.partitioner());
  }

  private static <K> List<ArrayList<Quota<K>>> allot(
      List<List<Tuple2<K, Long>>> tallies,
      BiFunction<K, Long, Long> size,
      boolean withReplacement,
      SplittableRandom random) {
    Map<ByValue<K>, long[]> strata = new LinkedHashMap<>();
    List<ArrayList<Quota<K>>> quotas = new ArrayList<>();
    for (List<Tuple2<K, Long>> tally : tallies) {
      tally.forEach(
          count ->
              strata
                      .computeIfAbsent(new ByValue<>(count._1), key -> new long[tallies.size()])[
                      quotas.size()] =
                  count._2);
      quotas.add(new ArrayList<>());
    }
    strata.forEach(
        (key, counts) -> {
          long[] owed =
              draw(
                  counts,
                  size.apply(key.key(), Arrays.stream(counts).sum()),
                  withReplacement,
                  random);
          for (int partition = 0; partition < owed.length; partition++) {
            if (owed[partition] > 0) {
              quotas.get(partition).add(new Quota<>(key.key(), counts[partition], owed[partition]));
            }
          }
        });
    return quotas;
  }

  /** Draws records at random, and returns how many fell in each partition. */
  private static long[] draw(
      long[] counts, long wanted, boolean withReplacement, SplittableRandom random) {
    long[] ends = new long[counts.length];
    Arrays.setAll(ends, i -> counts[i] + (i == 0 ? 0 : ends[i - 1]));
    long total = ends[ends.length - 1];
    long[] drawn = new long[counts.length];
    if (!withReplacement && wanted > total / 2) {
      long[] left = draw(counts, Math.max(0, total - wanted), false, random);
      Arrays.setAll(drawn, partition -> counts[partition] - left[partition]);
      return drawn;
    }
    for (long remaining = wanted; remaining > 0; ) {
      long position = random.nextLong(total);
      int low = 0;
      for (int high = ends.length - 1; low < high; ) {
        int middle = (low + high) >>> 1;
        if (ends[middle] > position) {
          high = middle;
        } else {
          low = middle + 1;
        }
      }
      // Without replacement, a partition's last positions stand for the records already drawn.
      if (withReplacement || position < ends[low] - drawn[low]) {
        drawn[low]++;
        remaining--;
      }
    }
    return drawn;
  }

  @Override
  public FlatMapFunction<T, T> function(Inputs in) {
    SplittableRandom random = Sampling.random(seed, in.partition());
    Map<ByValue<K>, long[]> open = new HashMap<>();
    Casts.<List<Quota<K>>>to(in.split())
        .forEach(
            quota ->
                open.put(new ByValue<>(quota.key()), new long[] {quota.records(), quota.wanted()}));
    return record -> {
      long[] left = open.get(new ByValue<>(stratum.call(record)));
      int copies = left == null || left[1] == 0 ? 0 : copies(left[0]--, left[1], random);
      if (left != null) {
        left[1] -= copies;
      }
      return Collections.nCopies(copies, record).iterator();
    };
  }

  /** Returns how often to take the next of that many records, when that many are still wanted. */
  private int copies(long records, long wanted, SplittableRandom random) {
    if (!withReplacement) {
      return random.nextLong(records) < wanted ? 1 : 0;
    }
    if (records == 1) {
      return Math.toIntExact(wanted);
    }
    // A binomial draw, by the gaps between the trials that succeed.
    double failure = Math.log1p(-1.0 / records);
    int successes = -1;
    for (double trial = 0;
        trial <= wanted;
        trial += Math.floor(Math.log(1 - random.nextDouble()) / failure) + 1) {
      successes++;
    }
    return successes;
  }
}
