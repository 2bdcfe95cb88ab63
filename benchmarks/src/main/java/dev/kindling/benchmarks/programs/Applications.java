package dev.kindling.benchmarks.programs;

import dev.kindling.benchmarks.programs.Beans.LatestFirst;
import dev.kindling.benchmarks.programs.Beans.Policy;
import dev.kindling.benchmarks.programs.Beans.StationDay;
import dev.kindling.benchmarks.programs.Beans.Summary;
import dev.kindling.benchmarks.programs.Beans.Trip;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.StorageLevels;
import scala.Tuple2;
import scala.Tuple3;

/** Whole jobs, with files, beans, collections and long keys. */
public final class Applications {
  private final JavaSparkContext sc;

  private Applications(JavaSparkContext sc) {
    this.sc = sc;
  }

  public static void main(String[] names) throws Exception {
    try (JavaSparkContext sc = Contexts.start()) {
      Applications jobs = new Applications(sc);
      Stopwatch watch = new Stopwatch(names);
      watch.time("journeys", jobs::journeys);
      watch.time("revenue", jobs::revenue);
      watch.time("search-index", jobs::searchIndex);
      watch.time("export", jobs::export);
      watch.time("sort-paths", jobs::sortPaths);
      watch.time("sort-beans", jobs::sortBeans);
      watch.time("reduce-beans", jobs::reduceBeans);
      watch.time("group-beans", jobs::groupBeans);
      watch.time("cache-beans", jobs::cacheBeans);
      watch.time("collect-beans", jobs::collectBeans);
      watch.time("wide-shuffle", jobs::wideShuffle);
    }
  }

  private JavaRDD<String> lines(String name) {
    return sc.textFile(InputFiles.path(name), Data.PARTITIONS);
  }

  private JavaRDD<Long> numbers(long count) {
    return Contexts.numbers(sc, count, Data.PARTITIONS);
  }

  private long journeys() {
    return lines("trips")
        .map(Trip::new)
        .groupBy(trip -> trip.card)
        .map(
            card -> {
              List<Trip> trips = new ArrayList<>();
              card._2.forEach(trips::add);
              trips.sort(Comparator.comparingLong(trip -> trip.time));
              return IntStream.range(0, trips.size())
                  .filter(i -> i == 0 || trips.get(i).time - trips.get(i - 1).time > 3600)
                  .count();
            })
        .reduce(Long::sum);
  }

  private long revenue() {
    JavaPairRDD<String, String[]> invoices =
        lines("invoices").map(line -> line.split(";", -1)).keyBy(invoice -> invoice[0]);
    return lines("items")
        .map(line -> line.split(";", -1))
        .mapToPair(
            item ->
                new Tuple2<>(
                    item[0],
                    Long.parseLong(item[1]) * Math.round(100 * Double.parseDouble(item[2]))))
        .join(invoices)
        .mapToPair(
            both ->
                new Tuple2<>(
                    new Tuple3<>(both._2._2[1], both._2._2[2], both._2._1 > 100_000), both._2._1))
        .reduceByKey(Long::sum)
        .values()
        .top(20)
        .stream()
        .mapToLong(Long::longValue)
        .sum();
  }

  private long searchIndex() {
    return lines("articles")
        .flatMapToPair(
            line -> {
              String[] words = line.split(" ", -1);
              Integer article = Integer.valueOf(words[0]);
              List<Tuple2<String, Integer>> hits = new ArrayList<>();
              for (int i = 1; i < words.length; i++) {
                hits.add(new Tuple2<>(words[i], article));
              }
              return hits.iterator();
            })
        .aggregateByKey(
            new TreeSet<Integer>(),
            (articles, article) -> {
              articles.add(article);
              return articles;
            },
            (articles, more) -> {
              articles.addAll(more);
              return articles;
            })
        .map(word -> (long) word._2.size() + word._2.last())
        .reduce(Long::sum);
  }

  private long export() throws IOException {
    return saved(
        lines("trips").filter(line -> !line.endsWith("0")).map(line -> line.replace(',', '|')));
  }

  private long sortPaths() throws IOException {
    return saved(
        numbers(1_200_000)
            .map(n -> "/srv/archive/scans/" + Data.pick(n, 30) + "/" + Data.name(n) + ".tiff")
            .sortBy(path -> path, true, Data.PARTITIONS));
  }

  private JavaPairRDD<StationDay, Double> temperatures(int stations) {
    return numbers(1_500_000)
        .mapToPair(
            n ->
                new Tuple2<>(
                    new StationDay(
                        "метеостанция " + Data.pick(n, stations),
                        LocalDate.ofEpochDay(20_000L + Data.pick(~n, 365))),
                    Data.pick(3 * n, 600) / 10.0));
  }

  private long sortBeans() {
    return temperatures(20_000)
        .sortByKey(new LatestFirst())
        .keys()
        .mapPartitions(
            keys -> {
              long distinct = 0;
              for (StationDay last = null; keys.hasNext(); ) {
                StationDay key = keys.next();
                distinct += key.equals(last) ? 0 : 1;
                last = key;
              }
              return List.of(distinct).iterator();
            })
        .reduce(Long::sum);
  }

  private long reduceBeans() {
    return temperatures(500)
        .mapValues(degrees -> new Summary(1, degrees, degrees))
        .reduceByKey(Summary::plus)
        .map(day -> day._2.count * Math.round(day._2.most - day._2.least))
        .reduce(Long::sum);
  }

  private long groupBeans() {
    return numbers(400_000)
        .map(Policy::new)
        .groupBy(policy -> policy.holder)
        .map(
            holder -> {
              long sum = 0;
              for (Policy policy : holder._2) {
                sum += policy.exposure();
              }
              return sum;
            })
        .reduce(Long::sum);
  }

  private long cacheBeans() {
    JavaRDD<Trip> trips = lines("trips").map(Trip::new).persist(StorageLevels.MEMORY_ONLY_SER);
    long found =
        trips.filter(trip -> trip.fare > 600).count()
            + trips.filter(trip -> trip.route.endsWith("7")).count()
            + trips.map(trip -> (long) trip.stop.length()).reduce(Long::sum)
            + trips.map(trip -> trip.time).reduce(Long::max);
    trips.unpersist(true);
    return found;
  }

  private long collectBeans() {
    List<Policy> policies = new ArrayList<>(numbers(300_000).map(Policy::new).collect());
    return sc.parallelize(policies, Data.PARTITIONS).map(Policy::exposure).reduce(Long::sum);
  }

  private long wideShuffle() {
    return Contexts.numbers(sc, 1_000_000, 300)
        .mapToPair(n -> new Tuple2<>(Data.pick(n, 400_000), n))
        .reduceByKey(Long::max, 300)
        .count();
  }

  /** Returns how many bytes were saved. */
  private static long saved(JavaRDD<String> lines) throws IOException {
    Path folder = Files.createTempDirectory(Path.of(System.getProperty("race.folder")), "saved");
    lines.saveAsTextFile(folder.resolve("out").toString());
    try (Stream<Path> files = Files.list(folder.resolve("out"))) {
      return files
          .filter(file -> file.getFileName().toString().startsWith("part-"))
          .mapToLong(file -> file.toFile().length())
          .sum();
    }
  }
}
