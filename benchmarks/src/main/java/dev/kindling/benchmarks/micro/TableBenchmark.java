package dev.kindling.benchmarks.micro;

import dev.kindling.KindlingContext;
import dev.kindling.PairRDD;
import dev.kindling.core.HashPartitioner;
import dev.kindling.core.Tuple2;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** Time per record to sum by key in one task, against the same in a {@link HashMap}. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@OperationsPerInvocation(TableBenchmark.RECORDS)
@Fork(1)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 3, time = 1)
public class TableBenchmark {
  static final int RECORDS = 1_000_000;

  @Param({"longs", "strings", "tuples"})
  public String keys = "";

  private final KindlingContext sc = new KindlingContext("local[1]", "tables");
  private List<Tuple2<Object, Long>> records = List.of();
  private PairRDD<Object, Long> placed = sc.parallelizePairs(records);

  @Setup
  public void prepare() {
    records =
        new SplittableRandom(1)
            .longs(RECORDS, 0, RECORDS / 10)
            .mapToObj(
                key ->
                    new Tuple2<Object, Long>(
                        switch (keys) {
                          case "longs" -> key;
                          case "strings" -> "key-" + key;
                          default -> new Tuple2<>(key / 100, key % 100);
                        },
                        1L))
            .toList();
    // Placed and cached, so that the job is the table and no shuffle.
    placed = sc.parallelizePairs(records, 1).partitionBy(new HashPartitioner(1)).cache();
  }

  @TearDown
  public void close() {
    sc.close();
  }

  @Benchmark
  public long engine() {
    return placed.reduceByKey(Long::sum).count();
  }

  @Benchmark
  public long hashMap() {
    Map<Object, Long> sums = new HashMap<>();
    records.forEach(record -> sums.merge(record._1, record._2, Long::sum));
    return sums.size();
  }
}
