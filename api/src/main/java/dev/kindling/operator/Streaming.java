package dev.kindling.operator;

import static java.util.Objects.requireNonNull;

import akka.NotUsed;
import akka.stream.javadsl.Source;
import dev.kindling.driver.Background;
import dev.kindling.lineage.Dataset;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * A data set as an Akka Streams source. Its jobs run on the driver's threads, never on the
 * stream's.
 */
public final class Streaming {
  private Streaming() {}

  public static <T extends @Nullable Object> Source<T, NotUsed> source(
      Call call, Dataset<T> dataset) {
    return Source.lazySource(
            () -> {
              Chunks<T> chunks = new Chunks<>(call, dataset);
              AtomicReference<Future<?>> latest =
                  new AtomicReference<>(CompletableFuture.completedFuture(NotUsed.getInstance()));
              return Source.repeat(chunks)
                  .mapAsync(
                      1,
                      same -> {
                        CompletableFuture<java.util.Optional<List<T>>> chunk =
                            new CompletableFuture<>();
                        latest.set(chunk);
                        call.driver()
                            .inBackground(
                                new Background<>(chunk),
                                () -> java.util.Optional.ofNullable(chunks.next()));
                        return chunk;
                      })
                  .takeWhile(java.util.Optional::isPresent)
                  .mapConcat(java.util.Optional::get)
                  .watchTermination(
                      (unused, ended) ->
                          ended.whenComplete(
                              (done, failure) -> {
                                requireNonNull(latest.get()).cancel(true);
                                chunks.close();
                              }));
            })
        .mapMaterializedValue(unused -> NotUsed.getInstance());
  }
}
