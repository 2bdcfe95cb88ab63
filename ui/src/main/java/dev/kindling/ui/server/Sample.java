package dev.kindling.ui.server;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.ThreadLocalRandom;

/** The total and the largest of some numbers, and an even sample of them in bounded room. */
final class Sample {
  private static final int MOST = 256;

  private double[] kept = new double[2];
  private int size;
  private long seen;
  private double total;
  private double max;

  void add(double value) {
    total += value;
    max = Math.max(max, value);
    seen++;
    long place = size < MOST ? size++ : ThreadLocalRandom.current().nextLong(seen);
    if (place < MOST) {
      if (place == kept.length) {
        kept = Arrays.copyOf(kept, 2 * kept.length);
      }
      kept[(int) place] = value;
    }
  }

  /** Each kept number counts for as many as it stands for. */
  static Views.Spread spread(List<Sample> samples) {
    NavigableMap<Double, Double> weights = new TreeMap<>();
    for (Sample sample : samples) {
      Arrays.stream(sample.kept, 0, sample.size)
          .forEach(value -> weights.merge(value, (double) sample.seen / sample.size, Double::sum));
    }
    double below = samples.stream().mapToLong(sample -> sample.seen).sum() / 2.0;
    double median = 0;
    for (Iterator<Map.Entry<Double, Double>> values = weights.entrySet().iterator();
        below > 0 && values.hasNext(); ) {
      Map.Entry<Double, Double> value = values.next();
      median = value.getKey();
      below -= value.getValue();
    }
    return new Views.Spread(
        samples.stream().mapToDouble(sample -> sample.total).sum(),
        median,
        samples.stream().mapToDouble(sample -> sample.max).max().orElse(0));
  }
}
