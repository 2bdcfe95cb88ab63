package dev.kindling.examples;

import dev.kindling.KindlingContext;
import dev.kindling.PairRDD;
import dev.kindling.core.HashPartitioner;
import dev.kindling.core.Partitioner;
import dev.kindling.core.Tuple2;
import java.io.PrintWriter;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** An iterative join. The links are cached and partitioned once, so only ranks are shuffled. */
@Command(
    name = "pagerank",
    description = "Rank the pages of a graph of links. The ranks add up to 1.")
final class PageRank implements Example {
  private static final double DAMPING = 0.85;
  private static final List<String> SAMPLE =
      List.of(
          "home docs", "home blog", "docs home", "docs api", "blog home", "blog docs", "news home");

  @Parameters(
      arity = "0..1",
      paramLabel = "PATH",
      description =
          "Links, one on each line: the source page, then the target. Default: a small sample.")
  private @Nullable String path;

  @Option(
      names = "--iterations",
      paramLabel = "N",
      converter = Positive.class,
      description = "How often rank is passed on. Default: ${DEFAULT-VALUE}.")
  private int iterations = 20;

  @Option(
      names = "--top",
      paramLabel = "N",
      converter = Positive.class,
      description = "How many pages to print. Default: ${DEFAULT-VALUE}.")
  private int top = 20;

  @Mixin private TextInput input = new TextInput();

  @Override
  public void run(KindlingContext context, PrintWriter out) {
    PairRDD<String, String> edges =
        input
            .rows(context, path, SAMPLE)
            .map(row -> TextInput.fields(row, "source", "target"))
            .mapToPair(link -> new Tuple2<>(link[0], link[1]))
            .distinct();
    Partitioner partitioner =
        new HashPartitioner(Math.max(context.defaultParallelism(), edges.getNumPartitions()));
    // A page that is only ever a target gets an empty list.
    PairRDD<String, List<String>> links =
        edges
            .cogroup(edges.mapToPair(edge -> new Tuple2<>(edge._2(), true)), partitioner)
            .mapValues(sides -> StreamSupport.stream(sides._1().spliterator(), false).toList())
            .cache();
    long pages = links.count();

    PairRDD<String, Double> ranks = links.mapValues(targets -> 1.0 / pages);
    for (int round = 0; round < iterations; round++) {
      PairRDD<String, Double> received =
          links
              .join(ranks)
              .values()
              .flatMapToPair(
                  page ->
                      page._1().stream()
                          .map(target -> new Tuple2<>(target, page._2() / page._1().size()))
                          .iterator())
              .reduceByKey(partitioner, Double::sum);
      // What no link passes on, from damping and from pages without links, is shared by all.
      double share = (1 - DAMPING * received.values().fold(0.0, Double::sum)) / pages;
      ranks =
          links.leftOuterJoin(received).mapValues(page -> share + DAMPING * page._2().orElse(0.0));
    }
    ranks
        .takeOrdered(
            top,
            Comparator.<Tuple2<String, Double>>comparingDouble(page -> -page._2())
                .thenComparing(page -> page._1()))
        .forEach(page -> out.printf(Locale.ROOT, "%s\t%.6g%n", page._1(), page._2()));
  }
}
