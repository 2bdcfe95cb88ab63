package dev.kindling.benchmarks.micro;

import dev.kindling.core.Tuple2;
import dev.kindling.fuse.Specializer;
import dev.kindling.objects.codec.Codecs;
import dev.kindling.objects.codec.RecordReader;
import dev.kindling.objects.codec.StoredReader;
import dev.kindling.objects.codec.StoredWriter;
import dev.kindling.objects.serial.Classes;
import dev.kindling.objects.serial.Serialization;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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
import org.openjdk.jmh.infra.Blackhole;

/** Time per record to encode and to decode, in pages and in the blocks of an object file. */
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

  static final class Basket {
    long id;
    LocalDate day = LocalDate.EPOCH;
    List<Sale> sales = new ArrayList<>();
    Map<String, Integer> counts = new HashMap<>();

    Basket(long number) {
      id = number;
      sales.add(new Sale(number, 100, "web"));
      sales.add(new Sale(-number, 250, "shop"));
      counts.put("item " + number % 100, 2);
    }
  }

  @Param({"longs", "strings", "records", "sets", "beans"})
  public String values = "";

  private final Codecs codecs =
      new Codecs(
          new Serialization(new Classes(CodecBenchmark.class.getClassLoader()), id -> null),
          new Specializer());
  private final StoredWriter stored = new StoredWriter(codecs);
  private List<?> records = List.of();
  private List<byte[]> pages = List.of();
  private byte[] block = {};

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
                          case "sets" -> new TreeSet<>(List.of(n, -n));
                          default -> new Basket(n);
                        }))
            .toList();
    pages = encode();
    store();
    block = stored.block().toArray();
  }

  @Benchmark
  public List<byte[]> encode() {
    return codecs.encode(records.iterator());
  }

  @Benchmark
  public void decode(Blackhole sink) {
    new RecordReader<>(pages.iterator(), codecs).forEachRemaining(sink::consume);
  }

  @Benchmark
  public int store() {
    stored.beginBlock();
    records.forEach(stored::write);
    return stored.block().position();
  }

  @Benchmark
  public void load(Blackhole sink) {
    StoredReader reader = new StoredReader(codecs);
    reader.beginBlock(block);
    for (int i = 0; i < RECORDS; i++) {
      sink.consume(reader.read());
    }
  }
}
