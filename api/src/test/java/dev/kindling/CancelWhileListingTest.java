package dev.kindling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindling.core.Source;
import dev.kindling.core.TaskContext;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class CancelWhileListingTest {
  private static final AtomicInteger COMPUTED = new AtomicInteger();

  /** Cancels its own job from another thread, and then waits for the interrupt. */
  private static final class Slow implements Source<Integer, Integer> {
    private final transient Runnable cancel;
    private final boolean swallowsInterrupt;

    Slow(Runnable cancel, boolean swallowsInterrupt) {
      this.cancel = cancel;
      this.swallowsInterrupt = swallowsInterrupt;
    }

    @Override
    public List<Integer> partitions() throws InterruptedException {
      new Thread(cancel).start();
      try {
        new CountDownLatch(1).await();
      } catch (InterruptedException e) {
        if (!swallowsInterrupt) {
          throw e;
        }
      }
      return List.of(1);
    }

    @Override
    public Iterator<Integer> compute(Integer partition, TaskContext context) {
      return List.of(COMPUTED.incrementAndGet()).iterator();
    }
  }

  @Test
  void theActionFailsAndNoTaskRuns() {
    List<Consumer<RDD<Integer>>> actions = List.of(RDD::count, RDD::first, RDD::collect);
    try (KindlingContext sc = new KindlingContext("local[1]", "cancel")) {
      sc.setJobGroup("slow", "lists for ever");
      for (Consumer<RDD<Integer>> action : actions) {
        for (boolean swallows : new boolean[] {false, true}) {
          RDD<Integer> slow = sc.fromSource(new Slow(() -> sc.cancelJobGroup("slow"), swallows));
          assertThatThrownBy(() -> action.accept(slow)).hasMessageContaining("cancelled");
          assertThat(Thread.interrupted()).isFalse();
        }
      }
      assertThat(COMPUTED).hasValue(0);
      assertThat(sc.range(0, 3).count()).isEqualTo(3);
    }
  }
}
