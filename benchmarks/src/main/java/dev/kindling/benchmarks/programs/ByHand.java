package dev.kindling.benchmarks.programs;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * The race's answers with no engine: parallel streams, shared memory, and arrays indexed by key.
 */
public final class ByHand {
  private record Row(String key, byte[] body) {}

  private ByHand() {}

  public static void main(String[] names) throws Exception {
    Stopwatch watch = new Stopwatch(names);
    watch.time("wordcount", ByHand::wordCount);
    watch.time("sum-by-key", () -> sums(Data.USERS));
    watch.time("group", () -> sums(Data.SHOPS));
    watch.time("sort", ByHand::sort);
    watch.time("join", () -> join(Data.PRODUCTS));
    watch.time("outer-join", () -> join(2 * Data.PRODUCTS));
    watch.time("pagerank", ByHand::pageRank);
    watch.time("kmeans", ByHand::kMeans);
    watch.time(
        "chain",
        () ->
            LongStream.range(0, Data.NUMBERS)
                .parallel()
                .map(n -> n * 7)
                .filter(n -> n % 3 != 0)
                .map(n -> n ^ (n >> 5))
                .filter(n -> n % 11 != 0)
                .map(n -> n - 2)
                .sum());
  }

  private static long wordCount() throws IOException {
    try (Stream<String> lines = Files.lines(Path.of(InputFiles.path("words")))) {
      Map<String, LongAdder> counts = new ConcurrentHashMap<>();
      lines
          .parallel()
          .forEach(
              line -> {
                for (String word : line.split(" ", -1)) {
                  counts.computeIfAbsent(word, absent -> new LongAdder()).increment();
                }
              });
      return counts.entrySet().stream()
          .mapToLong(count -> count.getKey().hashCode() * count.getValue().sum())
          .sum();
    }
  }

  /**
   * The top bits count a key's records, so that a key with none is told from one whose sum is zero.
   */
  private static long sums(int keys) {
    long one = 1L << 48;
    AtomicLongArray sums = new AtomicLongArray(keys);
    LongStream.range(0, Data.EVENTS)
        .parallel()
        .forEach(n -> sums.addAndGet(Data.pick(n, keys), one + n));
    return IntStream.range(0, keys)
        .filter(key -> sums.get(key) != 0)
        .mapToLong(key -> key ^ (sums.get(key) % one))
        .sum();
  }

  private static long sort() {
    Row[] rows =
        IntStream.range(0, Data.ROWS)
            .parallel()
            .mapToObj(n -> new Row(Data.name(n), Data.body(n)))
            .toArray(Row[]::new);
    Arrays.parallelSort(rows, Comparator.comparing(Row::key));
    return Arrays.stream(rows).parallel().mapToLong(row -> row.body()[78]).sum();
  }

  private static long join(int keys) {
    String[] products =
        IntStream.range(0, keys)
            .parallel()
            .mapToObj(n -> n < Data.PRODUCTS ? "product " + n : "")
            .toArray(String[]::new);
    return LongStream.range(0, Data.ORDERS)
        .parallel()
        .map(n -> n + n % 9 * products[Data.pick(n, keys)].length())
        .sum();
  }

  /** A node that got no vote has no score, and so gives none in the next round. */
  private static long pageRank() {
    int[][] graph =
        IntStream.range(0, Data.NODES).parallel().mapToObj(Data::edges).toArray(int[][]::new);
    double[] scores = DoubleStream.generate(() -> 1).limit(Data.NODES).toArray();
    for (int round = 0; round < Data.ROUNDS; round++) {
      double[] votes = new double[Data.NODES];
      for (int node = 0; node < graph.length; node++) {
        for (int edge : graph[node]) {
          votes[edge] += scores[node] / Data.EDGES_PER_NODE;
        }
      }
      Arrays.setAll(scores, node -> votes[node] > 0 ? 0.15 + 0.85 * votes[node] : 0);
    }
    return Math.round(
        IntStream.range(0, scores.length).mapToDouble(node -> scores[node] * (node % 5)).sum());
  }

  private static long kMeans() {
    double[][] points =
        IntStream.range(0, Data.POINTS).parallel().mapToObj(Data::point).toArray(double[][]::new);
    double[][] centres = Data.seeds();
    for (int round = 0; round < Data.ROUNDS; round++) {
      int[] owners =
          Arrays.stream(points)
              .parallel()
              .mapToInt(point -> Data.closest(centres, point))
              .toArray();
      double[][] sums = new double[Data.CLUSTERS][Data.DIMENSIONS];
      int[] counts = new int[Data.CLUSTERS];
      for (int n = 0; n < points.length; n++) {
        counts[owners[n]]++;
        for (int axis = 0; axis < Data.DIMENSIONS; axis++) {
          sums[owners[n]][axis] += points[n][axis];
        }
      }
      Arrays.setAll(
          centres,
          centre -> Arrays.stream(sums[centre]).map(total -> total / counts[centre]).toArray());
    }
    return Data.digest(centres);
  }
}
