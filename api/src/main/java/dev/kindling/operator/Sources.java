package dev.kindling.operator;

import dev.kindling.core.Source;
import dev.kindling.driver.ApiCall;
import dev.kindling.lineage.Inputs;
import dev.kindling.lineage.Operator;
import dev.kindling.lineage.RddVertex;
import dev.kindling.lineage.Splits;
import dev.kindling.objects.codec.RecordReader;
import dev.kindling.objects.codec.RecordWriter;
import dev.kindling.objects.serial.Serialization;
import dev.kindling.util.Casts;
import java.io.Serializable;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;

/**
 * Data sets that come from the driver's memory, from arithmetic or from a user's {@link Source}.
 */
public final class Sources {
  private Sources() {}

  private record Slices<T>() implements Operator<T> {
    @Override
    public Iterator<T> open(Inputs in) {
      return new RecordReader<>(
          Arrays.asList((byte[][]) in.split()).iterator(), in.task().codecs());
    }
  }

  /**
   * Encodes the elements at once, so that neither tasks nor later changes to the list alter them.
   */
  public static <T> RddVertex<T> slices(ApiCall call, List<T> elements, int partitions) {
    call.partitions(partitions);
    Object[] all = elements.toArray();
    List<byte[]> pages = new ArrayList<>();
    RecordWriter writer =
        new RecordWriter(
                call.driver().codecs(),
                (section, page) -> pages.add(page),
                partitions,
                RecordWriter.PAGE_SIZE)
            .ofUnchangingRecords();
    List<byte[][]> slices = new ArrayList<>(partitions);
    for (int next = 0; slices.size() < partitions; pages.clear()) {
      int slice = slices.size();
      for (long end = (slice + 1L) * all.length / partitions; next < end; next++) {
        writer.write(slice, all[next]);
      }
      writer.endSection(slice);
      slices.add(pages.toArray(new byte[0][]));
    }
    return call.source(new Slices<>(), () -> Splits.anywhere(slices));
  }

  record Empty<T>() implements Operator<T> {
    @Override
    public Iterator<T> open(Inputs in) {
      return Collections.emptyIterator();
    }
  }

  public static <T> RddVertex<T> empty(ApiCall call) {
    return call.add(RddVertex.Recipe.derived(new Empty<>(), List.of(), () -> 0), null);
  }

  private record Range(long start, long step, long count, int partitions)
      implements Operator<Long> {
    @Override
    public Iterator<Long> open(Inputs in) {
      long first = boundary(in.partition());
      long end = boundary(in.partition() + 1);
      return new Iterator<>() {
        private long index = first;

        @Override
        public boolean hasNext() {
          return index < end;
        }

        @Override
        public Long next() {
          if (index == end) {
            throw new NoSuchElementException("The partition has no more elements");
          }
          return start + index++ * step;
        }
      };
    }

    private long boundary(int partition) {
      return count / partitions * partition + count % partitions * partition / partitions;
    }
  }

  public static RddVertex<Long> range(
      ApiCall call, long start, long end, long step, int partitions) {
    if (step == 0) {
      throw new IllegalArgumentException("The step given to " + call.site() + " must not be 0.");
    }
    BigInteger[] steps =
        BigInteger.valueOf(end)
            .subtract(BigInteger.valueOf(start))
            .divideAndRemainder(BigInteger.valueOf(step));
    BigInteger count =
        (end > start) != (step > 0)
            ? BigInteger.ZERO
            : steps[0].add(BigInteger.valueOf(Math.abs(steps[1].signum())));
    if (count.bitLength() > 63) {
      throw new IllegalArgumentException(
          "The " + call.site() + " has more elements than a long can count.");
    }
    return call.add(
        RddVertex.Recipe.derived(
            new Range(start, step, count.longValue(), call.partitions(partitions)),
            List.of(),
            () -> partitions),
        null);
  }

  private record Custom<P extends Serializable, T>(Source<P, T> source)
      implements Partitions.Iterating<T> {
    @Override
    public Iterator<T> iterator(Inputs in) throws Exception {
      Serialization serialization = in.task().codecs().serialization();
      // A copy, so that an attempt which changes its description does not change the next one's.
      Iterator<T> records =
          source.compute(
              Casts.to(serialization.fromBytes((byte[]) in.split())), in.task().context());
      if (records instanceof AutoCloseable resource) {
        in.task().closeAtEnd(resource);
      }
      return records;
    }
  }

  public static <P extends Serializable, T> RddVertex<T> custom(ApiCall call, Source<P, T> source) {
    return call.source(
        new Custom<>(source),
        () -> {
          List<P> partitions = new ArrayList<>(source.partitions());
          return new Splits(
              partitions.stream().map(call.driver().codecs().serialization()::toBytes).toList(),
              partition -> source.preferredLocations(partitions.get(partition)));
        });
  }
}
