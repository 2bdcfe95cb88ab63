package dev.kindling.operator;

import static java.util.Objects.requireNonNull;

import akka.NotUsed;
import akka.stream.javadsl.Source;
import dev.kindling.driver.ApiCall;
import dev.kindling.driver.BackgroundAction;
import dev.kindling.lineage.RddVertex;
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
      ApiCall call, RddVertex<T> vertex) {
    return Source.lazySource(
            () -> {
              ChunkedIterator<T> chunks = new ChunkedIterator<>(call, vertex);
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
                                new BackgroundAction<>(chunk),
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
