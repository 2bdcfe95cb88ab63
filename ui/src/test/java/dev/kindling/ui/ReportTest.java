package dev.kindling.ui;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.kindling.KindlingConf;
import dev.kindling.KindlingContext;
import dev.kindling.core.KindlingEvent;
import dev.kindling.core.KindlingException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportTest {
  @TempDir Path folder;

  private static KindlingContext context(Path report) {
    return new KindlingContext(
        "local[1]", "batch", new KindlingConf().set("kindling.ui.report", report.toString()));
  }

  @Test
  void aPlaceThatCannotBeWrittenIsRefusedAtTheStart() throws IOException {
    assertThatThrownBy(() -> context(folder))
        .isInstanceOf(KindlingException.class)
        .hasMessageContainingAll(folder.toString(), "it is a folder", "--report");
    Path file = Files.writeString(folder.resolve("file"), "kept");
    assertThatThrownBy(() -> context(file.resolve("report.html")))
        .hasMessageContaining("The report cannot be written");
    assertThat(file).hasContent("kept");
  }

  @Test
  void aJobThatTheClosingCutsShortIsCancelledInTheReport() throws IOException {
    Path report = Files.writeString(folder.resolve("report.html"), "an older report");
    try (KindlingContext context = context(report)) {
      AtomicBoolean started = new AtomicBoolean();
      context.addListener(
          event -> started.compareAndSet(false, event instanceof KindlingEvent.TaskStarted));
      var unused = context.range(0, 1, 1, 1).foreachAsync(number -> new CountDownLatch(1).await());
      await().atMost(Duration.ofMinutes(1)).untilTrue(started);
    }
    assertThat(report)
        .content()
        .contains("\"status\":\"cancelled\"")
        .doesNotContain("\"status\":\"running\"", "an older report");
  }
}
