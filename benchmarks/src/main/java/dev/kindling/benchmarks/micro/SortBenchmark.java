package dev.kindling.benchmarks.micro;

import dev.kindling.shuffle.sort.RadixSort;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * Time per key for the radix sort, which also moves an address with each, against the JDK's sort of
 * keys alone.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@OperationsPerInvocation(SortBenchmark.KEYS)
@Fork(1)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 3, time = 1)
public class SortBenchmark {
  static final int KEYS = 500_000;

  private final long[] keys = new SplittableRandom(1).longs(KEYS).toArray();

  @Benchmark
  public long[] radix() {
    long[] sorted = keys.clone();
    new RadixSort(sorted, new long[KEYS], KEYS).sort(0, KEYS);
    return sorted;
  }

  @Benchmark
  public long[] jdk() {
    long[] sorted = keys.clone();
    Arrays.sort(sorted);
    return sorted;
  }
}
