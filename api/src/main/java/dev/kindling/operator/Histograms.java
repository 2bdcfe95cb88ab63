package dev.kindling.operator;

import dev.kindling.core.StatCounter;
import dev.kindling.core.Tuple2;
import dev.kindling.driver.ApiCall;
import dev.kindling.lineage.RddVertex;
import dev.kindling.util.Text;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Counts numbers into buckets. Each includes its lower edge, and the last its upper edge too. */
public final class Histograms {
  private Histograms() {}

  public static long[] of(ApiCall call, RddVertex<Double> numbers, double[] given) {
    double[] edges = Arrays.stream(given).map(edge -> edge + 0.0).toArray();
    if (edges.length < 2
        || IntStream.range(1, edges.length).anyMatch(i -> !(edges[i - 1] <= edges[i]))) {
      throw new IllegalArgumentException(
          "The edges given to "
              + call.site()
              + " must be two or more numbers in rising order: "
              + Text.clip(Arrays.toString(given), 200));
    }
    return Reductions.aggregate(
        call,
        numbers,
        new long[edges.length - 1],
        (counts, number) -> {
          if (number >= edges[0] && number <= edges[edges.length - 1]) {
            // Adding zero turns -0.0 into 0.0, which the search would otherwise tell apart.
            int found = Arrays.binarySearch(edges, number + 0.0);
            counts[Math.min(counts.length - 1, found >= 0 ? found : ~found - 1)]++;
          }
          return counts;
        },
        (counts, more) -> {
          Arrays.setAll(counts, bucket -> counts[bucket] + more[bucket]);
          return counts;
        });
  }

  /** Spreads the buckets evenly from the least number to the greatest; one if those are equal. */
  public static Tuple2<double[], long[]> even(
      ApiCall call, RddVertex<Double> numbers, StatCounter stats, int buckets) {
    if (buckets < 1) {
      throw new IllegalArgumentException(
          "The number of buckets given to "
              + call.site()
              + " must be at least 1, not "
              + buckets
              + ".");
    }
    if (!Double.isFinite(stats.min()) || !Double.isFinite(stats.max())) {
      throw new UnsupportedOperationException(
          "The RDD of "
              + call.site()
              + " is empty, or has NaN or an infinity. Filter those out, or give the edges.");
    }
    double[] edges = new double[(stats.min() == stats.max() ? 1 : buckets) + 1];
    Arrays.setAll(
        edges,
        i -> i == edges.length - 1 ? stats.max() : edge(stats.min(), stats.max(), i, buckets));
    return new Tuple2<>(edges, of(call, numbers, edges));
  }

  private static double edge(double min, double max, int index, int buckets) {
    // A span that overflows is scaled down by a power of two, which is exact.
    double scale = Double.isFinite((max - min) * buckets) ? 1 : 0x1p40;
    return Math.min(max, (min / scale + index * (max / scale - min / scale) / buckets) * scale);
  }
}
