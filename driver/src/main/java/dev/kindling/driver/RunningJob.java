package dev.kindling.driver;

import static java.util.Objects.requireNonNull;

import dev.kindling.core.KindlingException;
import dev.kindling.objects.codec.Codecs;
import dev.kindling.objects.codec.RecordReader;
import dev.kindling.protocol.Payload;
import dev.kindling.util.Casts;
import dev.kindling.util.Iterators;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A submitted job. The {@link JobEventRouter} and cancelling threads add to it; its caller waits on
 * it.
 */
final class RunningJob {
  private sealed interface Arrival {}

  private record Results(int[] tasks, @Nullable Object[] pages) implements Arrival {}

  private record Finished() implements Arrival {}

  private record Failed(String reason, @Nullable Object cause) implements Arrival {}

  final PlannedJob planned;
  private final BlockingQueue<Arrival> arrivals = new LinkedBlockingQueue<>();
  private final Map<Integer, Long> resultSizes = new HashMap<>();
  private long resultSize;
  private volatile boolean cancelled;

  RunningJob(PlannedJob planned) {
    this.planned = planned;
  }

  void results(int[] tasks, @Nullable Object[] pages) {
    arrivals.add(new Results(tasks, pages));
  }

  void finished() {
    arrivals.add(new Finished());
  }

  void failed(String reason, @Nullable Object cause) {
    arrivals.add(new Failed(reason, cause));
  }

  void cancel(String reason) {
    cancelled = true;
    failed(reason, null);
  }

  boolean wasCancelled() {
    return cancelled;
  }

  /** Notes the size of a task's results, and returns that of all. */
  synchronized long resultSize(int task, long bytes) {
    Long before = resultSizes.put(task, bytes);
    resultSize += bytes - (before == null ? 0 : before);
    return resultSize;
  }

  /** Gives the handler each task's results, and returns at the job's end. */
  <R> void deliverTo(Driver.Handler<R> handler, Codecs codecs) throws Exception {
    Map<Integer, List<byte[]>> early = new HashMap<>();
    int next = 0;
    for (Arrival arrival = arrivals.take();
        !(arrival instanceof Finished);
        arrival = arrivals.take()) {
      if (arrival instanceof Failed failed) {
        throw new KindlingException(failed.reason(), cause(failed.cause(), codecs));
      }
      Results results = (Results) arrival;
      for (int i = 0; i < results.tasks().length; i++) {
        List<byte[]> pages = Casts.to(unwrap(results.pages()[i], codecs));
        if (handler.needsOrder()) {
          early.put(results.tasks()[i], pages);
        } else {
          handler.accept(results.tasks()[i], new RecordReader<>(consuming(pages), codecs));
        }
      }
      for (List<byte[]> pages = early.remove(next); pages != null; pages = early.remove(++next)) {
        handler.accept(next, new RecordReader<>(consuming(pages), codecs));
      }
    }
  }

  /** Lets go of each page as it is read, so that results are not held both encoded and decoded. */
  private static Iterator<byte[]> consuming(List<byte[]> pages) {
    return pages.size() < 2
        ? pages.iterator()
        : Iterators.map(
            IntStream.range(0, pages.size()).iterator(), i -> pages.set(i, new byte[0]));
  }

  private static @Nullable Object unwrap(@Nullable Object value, Codecs codecs) {
    return value instanceof Payload parcel
        ? codecs.serialization().fromBytes(requireNonNull(parcel.inline()))
        : value;
  }

  private static @Nullable Throwable cause(@Nullable Object value, Codecs codecs) {
    try {
      return (Throwable) unwrap(value, codecs);
    } catch (RuntimeException unreadable) {
      // The reason already describes it.
      return null;
    }
  }
}
