package dev.kindling.examples;

import dev.kindling.KindlingContext;
import dev.kindling.RDD;
import dev.kindling.core.Broadcast;
import dev.kindling.core.KindlingException;
import dev.kindling.core.Tuple2;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Many passes over cached data, with a broadcast for what changes between them. */
@Command(name = "kmeans", description = "Cluster points, and print each cluster's centre and size.")
final class KMeans implements Example {
  /** Some points, added up. */
  private record Sum(double[] total, long count) {
    Sum plus(Sum other) {
      double[] both = new double[total.length];
      Arrays.setAll(both, axis -> total[axis] + other.total[axis]);
      return new Sum(both, count + other.count);
    }

    double[] mean() {
      return Arrays.stream(total).map(sum -> sum / count).toArray();
    }
  }

  @Parameters(
      arity = "0..1",
      paramLabel = "PATH",
      description =
          "Points, one on each line, as numbers separated by white space or commas. Default: a"
              + " small sample.")
  private @Nullable String path;

  @Option(
      names = {"-k", "--clusters"},
      paramLabel = "N",
      converter = Positive.class,
      description = "How many clusters to find. Default: ${DEFAULT-VALUE}.")
  private int clusters = 3;

  @Option(
      names = "--iterations",
      paramLabel = "N",
      converter = Positive.class,
      description = "The most passes to make. Default: ${DEFAULT-VALUE}.")
  private int iterations = 20;

  @Mixin private TextInput input = new TextInput();

  @Override
  public void run(KindlingContext context, PrintWriter out) {
    RDD<double[]> points = input.rows(context, path, sample()).map(KMeans::parse).cache();
    double[][] centres = firstCentres(points);
    Map<Integer, Sum> sums = Map.of();
    for (int pass = 0; pass < iterations; pass++) {
      double[][] before = centres.clone();
      Broadcast<double[][]> shared = context.broadcast(before);
      sums =
          points
              .mapToPair(point -> new Tuple2<>(nearest(shared.value(), point), new Sum(point, 1)))
              .reduceByKey(Sum::plus)
              .collectAsMap();
      shared.destroy();
      sums.forEach((cluster, sum) -> centres[cluster] = sum.mean());
      if (Arrays.deepEquals(before, centres)) {
        break;
      }
    }
    sums.values().stream()
        .sorted(Comparator.comparing(Sum::mean, Arrays::compare))
        .forEach(
            sum ->
                out.println(
                    Arrays.stream(sum.mean())
                            .mapToObj(value -> String.format(Locale.ROOT, "%.4f", value))
                            .collect(Collectors.joining(" "))
                        + "\t"
                        + sum.count()));
  }

  /** Starts at the first point, and then keeps adding the point farthest from those chosen. */
  private double[][] firstCentres(RDD<double[]> points) {
    List<double[]> centres = new ArrayList<>(points.take(1));
    if (centres.isEmpty()) {
      throw new KindlingException("There are no points in " + path + ".");
    }
    Set<Integer> dimensions =
        new TreeSet<>(points.map(point -> point.length).countByValue().keySet());
    if (dimensions.size() > 1) {
      throw new KindlingException(
          "All points must have the same number of coordinates, but these have "
              + dimensions
              + ".");
    }
    while (centres.size() < clusters) {
      double[][] chosen = centres.toArray(double[][]::new);
      Tuple2<Double, double[]> farthest =
          points
              .mapToPair(
                  point ->
                      new Tuple2<>(squaredDistance(chosen[nearest(chosen, point)], point), point))
              .reduce((one, other) -> other._1() > one._1() ? other : one);
      if (farthest._1() == 0) {
        throw new KindlingException(
            "There are only "
                + centres.size()
                + " distinct points, too few for "
                + clusters
                + " clusters. Lower --clusters.");
      }
      centres.add(farthest._2());
    }
    return centres.toArray(double[][]::new);
  }

  private static int nearest(double[][] centres, double[] point) {
    int nearest = 0;
    double least = Double.POSITIVE_INFINITY;
    for (int cluster = 0; cluster < centres.length; cluster++) {
      double distance = squaredDistance(centres[cluster], point);
      if (distance < least) {
        least = distance;
        nearest = cluster;
      }
    }
    return nearest;
  }

  private static double squaredDistance(double[] one, double[] other) {
    double sum = 0;
    for (int axis = 0; axis < one.length; axis++) {
      sum += (one[axis] - other[axis]) * (one[axis] - other[axis]);
    }
    return sum;
  }

  private static double[] parse(String row) {
    try {
      double[] point =
          Arrays.stream(TextInput.fields(row)).mapToDouble(Double::parseDouble).toArray();
      if (!Arrays.stream(point).allMatch(Double::isFinite)) {
        throw TextInput.badRow(row, "must hold only finite numbers");
      }
      return point;
    } catch (NumberFormatException e) {
      throw TextInput.badRow(row, "must hold only numbers");
    }
  }

  private static List<String> sample() {
    Random random = new Random(1);
    return IntStream.range(0, 300)
        .mapToObj(
            point ->
                (point % 3 * 10 + random.nextGaussian())
                    + " "
                    + (point % 3 % 2 * 10 + random.nextGaussian()))
        .toList();
  }
}
