package dev.kindling.benchmarks.programs;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import scala.Tuple2;

/** Single operators, mostly over numbers and short strings. */
public final class Kernels {
  record Visit(int shop, String channel) implements Serializable {}

  /** A plain class, which Spark's Kryo can take. */
  static final class Order implements Serializable {
    private static final long serialVersionUID = 1;

    final long number;
    final int quantity;
    final String channel;

    Order(long number, int quantity, String channel) {
      this.number = number;
      this.quantity = quantity;
      this.channel = channel;
    }
  }

  private final JavaSparkContext sc;

  private Kernels(JavaSparkContext sc) {
    this.sc = sc;
  }

  /**
   * The arguments name the workloads to run. Properties give the master, this code's jar and the
   * text file.
   */
  public static void main(String[] names) throws Exception {
    try (JavaSparkContext sc = Contexts.start()) {
      Kernels kernels = new Kernels(sc);
      Stopwatch watch = new Stopwatch(names);
      watch.time("wordcount", kernels::wordCount);
      watch.time("sum-by-key", kernels::sumByKey);
      watch.time("tuple-keys", kernels::tupleKeys);
      // Spark's Kryo cannot write records, so there its default settings alone compete.
      if (System.getProperty("spark.serializer") == null) {
        watch.time("record-keys", kernels::recordKeys);
      }
      watch.time("string-keys", kernels::stringKeys);
      watch.time("mutable-combiner", kernels::mutableCombiner);
      watch.time("group", kernels::group);
      watch.time("sort", kernels::sort);
      watch.time("sort-doubles-down", kernels::sortDoublesDown);
      watch.time("join", kernels::join);
      watch.time("outer-join", kernels::outerJoin);
      watch.time("pagerank", kernels::pageRank);
      watch.time("kmeans", kernels::kMeans);
      watch.time("chain", kernels::chain);
      watch.time("small-jobs", kernels::smallJobs);
      watch.time(
          "many-tasks",
          () -> sc.parallelize(IntStream.range(0, 2000).boxed().toList(), 2000).count());
    }
  }

  private JavaRDD<Long> numbers(long count) {
    return Contexts.numbers(sc, count, Data.PARTITIONS);
  }

  private long wordCount() {
    return sc.textFile(InputFiles.path("words"), Data.PARTITIONS)
        .flatMap(line -> Arrays.asList(line.split(" ", -1)).iterator())
        .mapToPair(word -> new Tuple2<>(word, 1L))
        .reduceByKey(Long::sum)
        .map(count -> count._1.hashCode() * count._2)
        .reduce(Long::sum);
  }

  private long sumByKey() {
    return numbers(Data.EVENTS)
        .mapToPair(n -> new Tuple2<>((long) Data.pick(n, Data.USERS), n))
        .reduceByKey(Long::sum)
        .map(sum -> sum._1 ^ sum._2)
        .reduce(Long::sum);
  }

  private long tupleKeys() {
    return numbers(Data.EVENTS)
        .mapToPair(
            n -> {
              int user = Data.pick(n, Data.USERS);
              return new Tuple2<>(new Tuple2<>(user / 1000, user % 1000), n);
            })
        .reduceByKey(Long::sum)
        .map(sum -> (sum._1._1 * 1000L + sum._1._2) ^ sum._2)
        .reduce(Long::sum);
  }

  private long recordKeys() {
    return numbers(Data.EVENTS)
        .mapToPair(
            n -> {
              int user = Data.pick(n, Data.USERS);
              return new Tuple2<>(new Visit(user / 2, user % 2 == 0 ? "web" : "shop"), n);
            })
        .reduceByKey(Long::sum)
        .map(sum -> (2L * sum._1.shop() + sum._1.channel().length() - 3) ^ sum._2)
        .reduce(Long::sum);
  }

  private long stringKeys() {
    return numbers(Data.EVENTS)
        .mapToPair(n -> new Tuple2<>("user-" + Data.pick(n, Data.USERS), (double) n))
        .reduceByKey(Double::sum)
        .map(sum -> Long.parseLong(sum._1.substring(5)) ^ sum._2.longValue())
        .reduce(Long::sum);
  }

  private long mutableCombiner() {
    return numbers(Data.EVENTS)
        .mapToPair(n -> new Tuple2<>(Data.pick(n, Data.SHOPS), n))
        .aggregateByKey(
            new long[1],
            (sum, n) -> {
              sum[0] += n;
              return sum;
            },
            (sum, other) -> {
              sum[0] += other[0];
              return sum;
            })
        .map(sum -> sum._1 ^ sum._2[0])
        .reduce(Long::sum);
  }

  private long group() {
    return numbers(Data.EVENTS)
        .mapToPair(n -> new Tuple2<>(Data.pick(n, Data.SHOPS), n))
        .groupByKey()
        .map(
            group -> {
              long sum = 0;
              for (long n : group._2) {
                sum += n;
              }
              return group._1 ^ sum;
            })
        .reduce(Long::sum);
  }

  private long sort() {
    return inOrder(
        numbers(Data.ROWS)
            .mapToPair(n -> new Tuple2<>(Data.name(n), Data.body(n)))
            .sortByKey()
            .mapValues(body -> (long) body[78]),
        1);
  }

  private long sortDoublesDown() {
    return inOrder(
        numbers(Data.ROWS).mapToPair(n -> new Tuple2<>(Data.fraction(n), n)).sortByKey(false), -1);
  }

  /**
   * Sums the values, after checking that the keys rise, or fall, within partitions and from each to
   * the next.
   */
  private static <K extends Comparable<K>> long inOrder(
      JavaPairRDD<K, Long> sorted, int direction) {
    List<Tuple2<Tuple2<K, K>, Long>> parts =
        sorted
            .mapPartitions(
                rows -> {
                  Tuple2<K, Long> first = rows.next();
                  K last = first._1;
                  long sum = first._2;
                  while (rows.hasNext()) {
                    Tuple2<K, Long> row = rows.next();
                    requireOrder(last, row._1, direction);
                    last = row._1;
                    sum += row._2;
                  }
                  return List.of(new Tuple2<>(new Tuple2<>(first._1, last), sum)).iterator();
                })
            .collect();
    IntStream.range(1, parts.size())
        .forEach(i -> requireOrder(parts.get(i - 1)._1._2, parts.get(i)._1._1, direction));
    return parts.stream().mapToLong(part -> part._2).sum();
  }

  private static <K extends Comparable<K>> void requireOrder(K before, K after, int direction) {
    if (Integer.signum(before.compareTo(after)) == direction) {
      throw new IllegalStateException(before + " came before " + after);
    }
  }

  private JavaPairRDD<Integer, Order> orders(int products) {
    return numbers(Data.ORDERS)
        .mapToPair(
            n ->
                new Tuple2<>(
                    Data.pick(n, products),
                    new Order(n, (int) (n % 9), n % 3 == 0 ? "web" : "shop")));
  }

  private JavaPairRDD<Integer, String> products() {
    return numbers(Data.PRODUCTS).mapToPair(n -> new Tuple2<>(n.intValue(), "product " + n));
  }

  private long join() {
    return orders(Data.PRODUCTS)
        .join(products())
        .values()
        .map(both -> both._1.number + (long) both._1.quantity * both._2.length())
        .reduce(Long::sum);
  }

  private long outerJoin() {
    return orders(2 * Data.PRODUCTS)
        .leftOuterJoin(products())
        .values()
        .map(both -> both._1.number + (long) both._1.quantity * both._2.orElse("").length())
        .reduce(Long::sum);
  }

  private long pageRank() {
    JavaPairRDD<Integer, int[]> graph =
        numbers(Data.NODES)
            .mapToPair(node -> new Tuple2<>(node.intValue(), Data.edges(node)))
            .partitionBy(new HashPartitioner(Data.PARTITIONS))
            .cache();
    JavaPairRDD<Integer, Double> scores = graph.mapValues(edges -> 1.0);
    for (int round = 0; round < Data.ROUNDS; round++) {
      scores =
          graph
              .join(scores)
              .flatMapToPair(
                  node -> {
                    List<Tuple2<Integer, Double>> votes = new ArrayList<>();
                    for (int edge : node._2._1) {
                      votes.add(new Tuple2<>(edge, node._2._2 / Data.EDGES_PER_NODE));
                    }
                    return votes.iterator();
                  })
              .reduceByKey(Double::sum)
              .mapValues(votes -> 0.15 + 0.85 * votes);
    }
    long digest = Math.round(scores.map(score -> score._2 * (score._1 % 5)).reduce(Double::sum));
    graph.unpersist(true);
    return digest;
  }

  private long kMeans() {
    JavaRDD<double[]> points = numbers(Data.POINTS).map(Data::point).cache();
    double[][] centres = Data.seeds();
    for (int round = 0; round < Data.ROUNDS; round++) {
      Map<Integer, Tuple2<double[], Long>> sums =
          points
              .mapToPair(
                  point -> new Tuple2<>(Data.closest(centres, point), new Tuple2<>(point, 1L)))
              .reduceByKey(
                  (left, right) -> {
                    double[] sum = left._1.clone();
                    for (int axis = 0; axis < sum.length; axis++) {
                      sum[axis] += right._1[axis];
                    }
                    return new Tuple2<>(sum, left._2 + right._2);
                  })
              .collectAsMap();
      sums.forEach(
          (centre, sum) ->
              centres[centre] = Arrays.stream(sum._1).map(total -> total / sum._2).toArray());
    }
    points.unpersist(true);
    return Data.digest(centres);
  }

  private long chain() {
    return numbers(Data.NUMBERS)
        .map(n -> n * 7)
        .filter(n -> n % 3 != 0)
        .map(n -> n ^ (n >> 5))
        .filter(n -> n % 11 != 0)
        .map(n -> n - 2)
        .reduce(Long::sum);
  }

  private long smallJobs() {
    List<Integer> hundred = IntStream.range(0, 100).boxed().toList();
    return LongStream.range(0, 100)
        .map(
            job ->
                sc.parallelize(hundred, 4)
                    .mapToPair(n -> new Tuple2<>(n % 7, n))
                    .reduceByKey(Integer::max)
                    .count())
        .sum();
  }
}
