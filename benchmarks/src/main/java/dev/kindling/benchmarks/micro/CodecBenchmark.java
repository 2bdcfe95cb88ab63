package dev.kindling.benchmarks.micro;

import dev.kindling.core.Tuple2;
import dev.kindling.fuse.Specializer;
import dev.kindling.objects.codec.Codecs;
import dev.kindling.objects.codec.RecordReader;
import dev.kindling.objects.serial.Classes;
import dev.kindling.objects.serial.Serialization;
import java.util.List;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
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
import org.openjdk.jmh.annotations.Warmup;

/** Time per record to encode into pages and to decode from them. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@OperationsPerInvocation(CodecBenchmark.RECORDS)
@Fork(1)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 3, time = 1)
public class CodecBenchmark {
  static final int RECORDS = 10_000;

  record Sale(long id, int cents, String channel) {}

  @Param({"longs", "strings", "records", "fallback"})
  public String values = "";

  private final Codecs codecs =
      new Codecs(
          new Serialization(new Classes(CodecBenchmark.class.getClassLoader()), id -> null),
          new Specializer());
  private List<?> records = List.of();
  private List<byte[]> pages = List.of();

  @Setup
  public void prepare() {
    records =
        LongStream.range(0, RECORDS)
            .mapToObj(
                n ->
                    new Tuple2<>(
                        n,
                        switch (values) {
                          case "longs" -> n * n;
                          case "strings" -> "customer-" + n;
                          case "records" -> new Sale(n, 100, "web");
                          default -> new TreeSet<>(List.of(n, -n));
                        }))
            .toList();
    pages = encode();
  }

  @Benchmark
  public List<byte[]> encode() {
    return codecs.encode(records.iterator());
  }

  @Benchmark
  public void decode(org.openjdk.jmh.infra.Blackhole sink) {
    new RecordReader<>(pages.iterator(), codecs).forEachRemaining(sink::consume);
  }
}
