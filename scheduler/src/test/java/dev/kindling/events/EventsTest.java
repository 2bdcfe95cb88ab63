package dev.kindling.events;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.kindling.core.KindlingEvent;
import dev.kindling.core.KindlingListener;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class EventsTest {
  private final List<KindlingEvent> heard = new CopyOnWriteArrayList<>();

  private static KindlingEvent block(int partition) {
    return new KindlingEvent.BlockRemoved(Instant.EPOCH, 0, partition, "a");
  }

  private static KindlingEvent job(int id) {
    return new KindlingEvent.JobEnded(Instant.EPOCH, id, KindlingEvent.Status.SUCCEEDED, null);
  }

  @Test
  void aStuckListenerMissesDetailFirstAndHoldsUpNobody() {
    Semaphore gate = new Semaphore(0);
    List<KindlingEvent> other = new CopyOnWriteArrayList<>();
    try (Events events = new Events()) {
      events.add(
          event -> {
            heard.add(event);
            gate.acquireUninterruptibly();
          },
          3,
          Stream.of(job(0)));
      events.add(other::add, 1000, Stream.of());
      await().atMost(Duration.ofMinutes(1)).until(() -> heard.size() == 1);
      IntStream.range(0, 100).forEach(partition -> events.post(block(partition)));
      IntStream.rangeClosed(1, 10).forEach(id -> events.post(job(id)));
      await().atMost(Duration.ofMinutes(1)).until(() -> other.size() == 110);
      gate.release(1000);
    }
    assertThat(heard)
        .extracting(
            event ->
                event instanceof KindlingEvent.EventsDropped dropped
                    ? (Object) dropped.count()
                    : event)
        .startsWith(job(0), block(0), block(1), block(2), 97L, job(1), job(2), 8L)
        .hasSize(9)
        .last()
        .isInstanceOf(KindlingEvent.ContextClosed.class);
  }

  @Test
  void aListenerThatThrowsGoesOnHearingAndIsAddedOnlyOnce() {
    KindlingListener listener =
        event -> {
          heard.add(event);
          throw new AssertionError("expected by the test");
        };
    try (Events events = new Events()) {
      events.add(listener, 10, Stream.of());
      events.add(listener, 10, Stream.of());
      events.post(job(1));
      events.post(job(2));
    }
    assertThat(heard).hasSize(3).startsWith(job(1), job(2));
  }

  @Test
  void aRemovedListenerHearsNothingMore() {
    KindlingListener listener = heard::add;
    try (Events events = new Events()) {
      events.add(listener, 10, Stream.of());
      assertThat(events.isHeard()).isTrue();
      events.remove(listener);
      assertThat(events.isHeard()).isFalse();
      events.post(job(1));
    }
    assertThat(heard).isEmpty();
  }
}
