package dev.kindling.benchmarks;

import dev.kindling.KindlingContext;
import dev.kindling.PairRDD;
import dev.kindling.RDD;
import dev.kindling.core.Tuple2;
import dev.kindling.objects.keys.Keys;
import dev.kindling.util.Iterators;
import java.nio.ByteBuffer;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.StreamSupport;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "beyond-memory",
    description = "Runs operators that hold data on 200 MB and on 2 GB, in a small heap.")
final class BeyondMemory implements Callable<Integer> {
  private static final List<String> OPERATORS =
      List.of("sort", "reduceByKey", "join", "groupByKey");
  private static final int RECORD_BYTES = 100;
  private static final int PARTITIONS = 8;

  @Option(names = "--heap", description = "Default: ${DEFAULT-VALUE}.")
  String heap = "256m";

  @Override
  public Integer call() throws Exception {
    System.out.println("| operator | 200 MB, s | 2 GB, s | growth |\n|---|--:|--:|--:|");
    for (String operator : OPERATORS) {
      double small = seconds(operator, 200_000_000);
      double large = seconds(operator, 2_000_000_000);
      System.out.printf(
          Locale.ROOT, "| %s | %.1f | %.1f | %.1fx |%n", operator, small, large, large / small);
    }
    return 0;
  }

  private double seconds(String operator, long bytes) throws Exception {
    return Double.parseDouble(
        Jvm.output(Jvm.running(BeyondMemory.class, heap, operator, bytes / RECORD_BYTES)).get(0));
  }

  /** Runs one operator on that many records, and prints the seconds it took. */
  public static void main(String[] arguments) {
    long count = Long.parseLong(arguments[1]);
    try (KindlingContext sc = new KindlingContext("local[2]", "beyond-memory")) {
      long began = System.nanoTime();
      long sum = run(arguments[0], sc.range(0, count, 1, PARTITIONS), count);
      if (sum != count * (count - 1) / 2) {
        throw new IllegalStateException(arguments[0] + " lost or doubled records");
      }
      System.out.println((System.nanoTime() - began) / 1e9);
    }
  }

  /** Returns the sum of the numbers that the records still carry at the end. */
  private static long run(String operator, RDD<Long> numbers, long count) {
    PairRDD<Long, byte[]> records = numbers.mapToPair(n -> new Tuple2<>(Keys.scramble(n), body(n)));
    RDD<Long> carried =
        switch (operator) {
          case "sort" -> records.sortByKey().mapPartitions(BeyondMemory::requireRising);
          case "reduceByKey" -> records.reduceByKey((one, other) -> one).map(BeyondMemory::checked);
          case "join" -> {
            // Half of the data on each side, so that neither fits.
            PairRDD<Long, byte[]> halves = numbers.mapToPair(n -> new Tuple2<>(n, body(n)));
            yield halves
                .filter(pair -> pair._1 < count / 2)
                .join(
                    halves
                        .filter(pair -> pair._1 >= count / 2)
                        .mapToPair(pair -> new Tuple2<>(pair._1 - count / 2, pair._2)))
                .map(
                    pair -> {
                      if (numberIn(pair._2._2) - numberIn(pair._2._1) != count / 2) {
                        throw new IllegalStateException("Wrong partners at " + pair._1);
                      }
                      return numberIn(pair._2._1) + numberIn(pair._2._2);
                    });
          }
          default ->
              records
                  .mapToPair(pair -> new Tuple2<>("all", pair._2))
                  .groupByKey()
                  .map(
                      group ->
                          StreamSupport.stream(group._2.spliterator(), false)
                              .mapToLong(BeyondMemory::numberIn)
                              .sum());
        };
    return carried.reduce(Long::sum);
  }

  /** Its number, and then bytes that do not compress. */
  private static byte[] body(long number) {
    byte[] body = new byte[RECORD_BYTES - Long.BYTES];
    ByteBuffer view = ByteBuffer.wrap(body).putLong(number);
    while (view.remaining() >= Long.BYTES) {
      view.putLong(Keys.scramble(number * RECORD_BYTES + view.position()));
    }
    return body;
  }

  private static long numberIn(byte[] body) {
    return ByteBuffer.wrap(body).getLong();
  }

  private static long checked(Tuple2<Long, byte[]> record) {
    if (Keys.scramble(numberIn(record._2)) != record._1) {
      throw new IllegalStateException("The key " + record._1 + " has another's value");
    }
    return numberIn(record._2);
  }

  private static Iterator<Long> requireRising(Iterator<Tuple2<Long, byte[]>> records) {
    long[] last = {Long.MIN_VALUE};
    return Iterators.map(
        records,
        record -> {
          if (record._1 < last[0]) {
            throw new IllegalStateException("Out of order at " + record._1);
          }
          last[0] = record._1;
          return checked(record);
        });
  }
}
