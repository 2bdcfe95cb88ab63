package dev.kindling.operator;

import dev.kindling.core.Tuple2;
import dev.kindling.driver.ApiCall;
import dev.kindling.function.FlatMapFunction;
import dev.kindling.function.Function;
import dev.kindling.fuse.Steps;
import dev.kindling.lineage.Inputs;
import dev.kindling.lineage.RddVertex;
import dev.kindling.objects.keys.ByValue;
import dev.kindling.objects.keys.Keys;
import dev.kindling.objects.serial.FunctionHolder;
import dev.kindling.util.Refusal;
import dev.kindling.util.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;

/** Random samples. A seed and a partition's number decide every draw, so a rerun repeats it. */
public final class Sampling {
  private Sampling() {}

  static SplittableRandom random(long seed, int partition) {
    return new SplittableRandom(Keys.scramble(Keys.scramble(seed) + partition + 1));
  }

  /** Keeps the records whose draw falls in a range, so that ranges of one seed split a data set. */
  private record Within<T>(double from, double to, long seed) implements Steps.Keeper<T> {
    @Override
    public Function<T, Boolean> test(Inputs in) {
      SplittableRandom random = random(seed, in.partition());
      return record -> {
        double draw = random.nextDouble();
        return draw >= from && draw < to;
      };
    }
  }

  private record Repeating<T>(boolean withReplacement, Function<T, Double> fraction, long seed)
      implements Steps.Expander<T> {
    @Override
    public FlatMapFunction<T, T> function(Inputs in) {
      SplittableRandom random = random(seed, in.partition());
      return record -> {
        double expected = fraction.call(record);
        return Collections.nCopies(
                withReplacement
                    ? poisson(expected, random)
                    : random.nextDouble() < expected ? 1 : 0,
                record)
            .iterator();
      };
    }
  }

  /** Counts the arrivals of a process of rate one within a time. */
  private static int poisson(double mean, SplittableRandom random) {
    int arrivals = 0;
    for (double time = -Math.log(1 - random.nextDouble());
        time < mean;
        time -= Math.log(1 - random.nextDouble())) {
      arrivals++;
    }
    return arrivals;
  }

  public static <T> RddVertex<T> sample(
      ApiCall call, RddVertex<T> input, boolean withReplacement, double fraction, long seed) {
    requireFraction(call, fraction, withReplacement);
    return call.narrow(
        input,
        withReplacement
            ? new Repeating<T>(true, record -> fraction, seed)
            : new Within<T>(0, fraction, seed),
        true);
  }

  private static void requireFraction(ApiCall call, double fraction, boolean withReplacement) {
    if (!(fraction >= 0 && fraction <= (withReplacement ? Integer.MAX_VALUE : 1 + 1e-6))) {
      throw new IllegalArgumentException(
          "The fraction given to "
              + call.site()
              + " must be "
              + (withReplacement ? "0 or more" : "from 0 to 1")
              + ", not "
              + fraction
              + ".");
    }
  }

  public static <T> List<RddVertex<T>> split(
      ApiCall call, RddVertex<T> input, double[] weights, long seed) {
    double total = Arrays.stream(weights).sum();
    if (Arrays.stream(weights).anyMatch(weight -> weight < 0)
        || !(total > 0)
        || Double.isInfinite(total)) {
      throw new IllegalArgumentException(
          "The weights given to "
              + call.site()
              + " must not be negative, and must add up to more than 0: "
              + Arrays.toString(weights));
    }
    List<RddVertex<T>> parts = new ArrayList<>();
    double from = 0;
    for (double weight : weights) {
      double to = parts.size() == weights.length - 1 ? 1 : from + weight / total;
      parts.add(call.narrow(input, new Within<>(from, to, seed), true));
      from = to;
    }
    return parts;
  }

  private record Fractions<K>(Map<ByValue<K>, Double> byKey) implements FunctionHolder {
    static <K> Fractions<K> of(ApiCall call, Map<K, Double> given, boolean withReplacement) {
      Map<ByValue<K>, Double> byKey = new HashMap<>();
      given.forEach(
          (key, fraction) -> {
            requireFraction(call, fraction, withReplacement);
            byKey.put(new ByValue<>(key), fraction);
          });
      return new Fractions<>(byKey);
    }

    double get(K key) {
      Double fraction = byKey.get(new ByValue<>(key));
      if (fraction == null) {
        throw new Refusal(
            "No fraction was given for the key "
                + Text.clip(String.valueOf(key), 100)
                + ". Give one for every key, 0 to leave it out.");
      }
      return fraction;
    }
  }

  public static <K, V> RddVertex<Tuple2<K, V>> byKey(
      ApiCall call,
      RddVertex<Tuple2<K, V>> input,
      boolean withReplacement,
      Map<K, Double> given,
      long seed) {
    Fractions<K> fractions = Fractions.of(call, given, withReplacement);
    return call.narrow(
        input,
        new Repeating<Tuple2<K, V>>(withReplacement, pair -> fractions.get(pair._1), seed),
        true);
  }

  /** Takes {@code ceil(count * fraction)} records of each key. */
  public static <K, V> RddVertex<Tuple2<K, V>> byKeyExactly(
      ApiCall call,
      RddVertex<Tuple2<K, V>> input,
      boolean withReplacement,
      Map<K, Double> given,
      long seed) {
    Fractions<K> fractions = Fractions.of(call, given, withReplacement);
    return ExactSample.of(
        call,
        input,
        pair -> pair._1,
        (key, count) -> (long) Math.ceil((double) count * fractions.get(key)),
        withReplacement,
        seed);
  }

  public static <T> List<T> take(
      ApiCall call, RddVertex<T> input, boolean withReplacement, int size, long seed) {
    if (size < 0) {
      throw new IllegalArgumentException(
          "The size given to " + call.site() + " must not be negative: " + size);
    }
    List<T> sample =
        call.gather(
            ExactSample.of(
                call, input, record -> 0, (key, count) -> (long) size, withReplacement, seed),
            null,
            new Actions.Collect<>());
    Collections.shuffle(sample, new Random(seed));
    return sample;
  }
}
