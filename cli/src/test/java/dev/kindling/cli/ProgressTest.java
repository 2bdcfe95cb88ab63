package dev.kindling.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.kindling.FutureAction;
import dev.kindling.KindlingConf;
import dev.kindling.KindlingContext;
import dev.kindling.core.KindlingEvent;
import dev.kindling.core.KindlingListener;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;

class ProgressTest {
  private static final CountDownLatch GATE = new CountDownLatch(1);

  /** Keeps the events of the one context that names it. */
  public static final class Recorder implements KindlingListener {
    static final Queue<KindlingEvent> EVENTS = new ConcurrentLinkedQueue<>();

    @Override
    public void onEvent(KindlingEvent event) {
      EVENTS.add(event);
    }
  }

  private static String lineAfter(Duration age) {
    Progress progress = new Progress();
    Recorder.EVENTS.forEach(progress::accept);
    return Recorder.EVENTS.stream()
        .filter(KindlingEvent.JobStarted.class::isInstance)
        .findFirst()
        .map(job -> progress.line(job.time().plus(age)))
        .orElse(null);
  }

  @Test
  void showsAJobFromHalfASecondUntilItEnds() throws Exception {
    try (KindlingContext context =
        new KindlingContext(
            "local[4]",
            "progress",
            new KindlingConf().set("kindling.listeners", Recorder.class.getName()))) {
      FutureAction<?> job =
          context
              .range(0, 4, 1, 4)
              .foreachAsync(
                  number -> {
                    if (number == 3) {
                      GATE.await();
                    }
                  });
      await()
          .atMost(Child.PATIENCE)
          .untilAsserted(
              () ->
                  assertThat(lineAfter(Duration.ofSeconds(2)))
                      .startsWith(
                          "[===============     ] 3/4 tasks, 2 s, foreachAsync at"
                              + " ProgressTest.java"));
      assertThat(lineAfter(Duration.ofMillis(500))).isNull();
      GATE.countDown();
      job.get();
      await().atMost(Child.PATIENCE).until(() -> lineAfter(Duration.ofSeconds(2)) == null);
    }
  }

  @Test
  void theLineGivesWayToOtherOutput() {
    ByteArrayOutputStream screen = new ByteArrayOutputStream();
    StatusLine line = new StatusLine(screen);
    PrintStream program = new PrintStream(line.beneath(screen), true, StandardCharsets.UTF_8);
    line.show("one\033\n");
    program.print("half");
    line.show("two");
    program.print(" a line\n");
    line.show("three");
    line.allow(false);
    line.show("four");
    assertThat(
            screen
                .toString(StandardCharsets.UTF_8)
                .replace("\r\033[K", "|")
                .replaceAll("\033\\[\\?7[lh]|\r", ""))
        .isEqualTo("|one  |half a line\n|three|");
  }
}
