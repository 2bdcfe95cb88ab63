package dev.kindling.operator;

import dev.kindling.driver.ApiCall;
import dev.kindling.fuse.Steps;
import dev.kindling.lineage.Dependency;
import dev.kindling.lineage.Inputs;
import dev.kindling.lineage.MapWriter;
import dev.kindling.lineage.Mapping;
import dev.kindling.lineage.Operator;
import dev.kindling.lineage.RddVertex;
import dev.kindling.lineage.Spool;
import dev.kindling.objects.codec.Codecs;
import dev.kindling.objects.codec.RecordWriter;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import dev.kindling.util.Casts;
import dev.kindling.util.ComputingIterator;
import dev.kindling.util.Iterators;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Brings a data set to the driver a few megabytes at a time, as fast as they are asked for.
 *
 * <p>Each partition is computed when it is reached, into a shuffle whose sections are its chunks,
 * and each chunk is then fetched by a small job. So a partition may be larger than any memory, a
 * slow reader holds no slot, and a lost chunk is rebuilt like any other shuffle output.
 */
public final class ChunkedIterator<T> {
  private static final long LARGEST = 1 << 20;

  /** Decoded records may take this many times their bytes, and must stay within the limit. */
  private static final int INFLATION = 64;

  /** Begins each chunk with the number of records before it. */
  private record Writer(long chunkBytes, int partition, int partitions) implements MapWriter {
    @Override
    public Written write(Inputs in) throws Exception {
      in.task().standFor(partition, partitions);
      Spool output = in.task().scratch().spool();
      Codecs codecs = in.task().codecs();
      int[] chunk = {0};
      long[] bytes = {0};
      long[] records = {0};
      RecordWriter writer =
          new RecordWriter(
                  codecs,
                  (section, page) -> {
                    bytes[0] += page.length;
                    output.append(chunk[0], page);
                  },
                  1,
                  (int) Math.min(RecordWriter.PAGE_SIZE, chunkBytes))
              .withIndependentPages();
      output.append(0, codecs.encode(Iterators.of(0L)).get(0));
      in.push(
          0,
          record -> {
            if (bytes[0] >= chunkBytes) {
              writer.flush();
              bytes[0] = 0;
              output.append(++chunk[0], codecs.encode(Iterators.of(records[0])).get(0));
            }
            writer.write(0, record);
            records[0]++;
          });
      writer.flush();
      return new Written(output, chunk[0] + 1L);
    }
  }

  /** Gives the number of chunks, and then one chunk's records. */
  private record Reader() implements Operator<Object> {
    @Override
    public Iterator<Object> open(Inputs in) {
      return Iterators.concat(Iterators.of(in.shuffledRecords(0)), in.open(0));
    }
  }

  private final ApiCall call;
  private final RddVertex<T> vertex;
  private int nextPartition;
  private volatile Dependency.@Nullable Shuffle staged;
  private int nextChunk;
  private long given;

  public ChunkedIterator(ApiCall call, RddVertex<T> vertex) {
    this.call = call;
    this.vertex = vertex;
  }

  /** Runs a job for the next chunk, which may be empty. Returns null at the end. */
  public @Nullable List<T> next() {
    Settings settings = call.driver().settings();
    Dependency.Shuffle shuffle = staged;
    if (shuffle == null) {
      if (nextPartition == vertex.partitionCount()) {
        return null;
      }
      Mapping only = new Mapping.Only(nextPartition++);
      long limit = settings.get(Setting.RESULT_SIZE);
      shuffle =
          call.shuffle(
              call.add(
                  RddVertex.Recipe.derived(
                      new Steps.Concatenate<T>(),
                      List.of(new Dependency.Narrow(vertex, () -> only)),
                      () -> 1),
                  null),
              new Writer(
                  limit == 0 ? LARGEST : Math.min(LARGEST, 1 + limit / INFLATION),
                  nextPartition - 1,
                  vertex.partitionCount()));
      staged = shuffle;
      nextChunk = 0;
      given = 0;
    }
    int chunk = nextChunk;
    List<Object> read =
        call.gather(
            call.add(
                RddVertex.Recipe.derived(new Reader(), List.of(shuffle), () -> chunk + 1L), null),
            new int[] {chunk},
            new Actions.Collect<>());
    if (read.size() == 1 || (Long) read.get(1) > given) {
      // The partition was rebuilt, and cut at other places. What was given already is passed over.
      nextChunk = 0;
      return List.of();
    }
    if (++nextChunk == (Long) read.get(0)) {
      close();
    }
    int first = (int) Math.min(read.size(), 2 + given - (Long) read.get(1));
    given += read.size() - first;
    return Casts.to(read.subList(first, read.size()));
  }

  /** Frees the partition at hand. Unlike {@link #next}, any thread may call it at any time. */
  public void close() {
    Dependency.Shuffle shuffle = staged;
    staged = null;
    if (shuffle != null) {
      call.driver().resources().free(shuffle.id());
    }
  }

  public Iterator<T> iterator() {
    return Iterators.flatMap(
        new ComputingIterator<List<T>>() {
          @Override
          protected boolean advance() {
            List<T> chunk = ChunkedIterator.this.next();
            return chunk != null && emit(chunk);
          }
        },
        List::iterator);
  }
}
