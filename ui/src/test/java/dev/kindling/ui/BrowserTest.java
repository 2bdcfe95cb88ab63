package dev.kindling.ui;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.kindling.FutureAction;
import dev.kindling.KindlingConf;
import dev.kindling.KindlingContext;
import dev.kindling.RDD;
import dev.kindling.core.KindlingException;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BrowserTest {
  private static final String MARKUP = "<img src=x onerror=\"window.broken=1\"></script>&amp;";

  private static KindlingContext context(String master, String name) {
    return new KindlingContext(master, name, new KindlingConf().set("kindling.ui.port", "0"));
  }

  @Test
  void aJobThatLosesAWorkerShowsWhatWasLostAndRebuilt(@TempDir Path folder) throws IOException {
    try (Browser browser = new Browser();
        KindlingContext context = context("local-cluster[2,1,512]", "orders");
        KindlingUI page = KindlingUI.start(context)) {
      browser.open(page.address() + "#/nodes");
      await().atMost(Duration.ofMinutes(2)).until(() -> browser.texts("tbody tr").size() == 2);
      Orders orders = new Orders(context);
      assertThat(orders.loadNames()).isEqualTo(5000);
      context.setJobDescription("Spending by customer");
      assertThat(orders.report(folder.resolve("died").toString())).isEqualTo(5000);
      browser.waitFor("tbody .pill.failed", "");
      browser.photograph("nodes");

      browser.click("nav a[href='#/jobs']");
      browser.waitFor("tbody tr", "recomputed");
      browser.photograph("jobs");
      browser.click("a[href='#/jobs/1']");
      browser.waitFor("h1", "succeeded");
      assertThat(browser.texts(".graph .stage")).hasSize(4);
      assertThat(browser.texts(".graph .stage.recomputed"))
          .anyMatch(text -> text.contains("reduceByKey at Orders.java"));
      assertThat(browser.texts(".graph .cached")).anyMatch(text -> text.contains("customers"));
      assertThat(browser.texts(".timeline .task.lost")).isNotEmpty();
      assertThat(browser.texts(".timeline .task.recomputed")).isNotEmpty();
      assertThat(browser.texts(".timeline .departure")).isNotEmpty();
      browser.photograph("lost-worker");
      assertThat(browser.complaints()).isEmpty();
    }
  }

  @Test
  void thePageIsLiveAndUsersTextStaysText() throws IOException {
    try (Browser browser = new Browser()) {
      try (KindlingContext context = context("local[2]", MARKUP)) {
        browser.open(KindlingUI.start(context).address().toString());
        browser.waitFor(".empty", "No job has run yet");
        browser.waitFor("#name", MARKUP);

        context.setJobGroup(MARKUP, MARKUP);
        RDD<Long> shuffled = context.range(0, 100, 1, 2).setName(MARKUP).cache().repartition(2);
        assertThat(shuffled.count()).isEqualTo(100);
        FutureAction<Void> stuck = shuffled.foreachAsync(number -> new CountDownLatch(1).await());
        browser.waitFor("tbody tr", "running");
        browser.waitFor("tbody a", MARKUP);
        browser.click("a[href='#/jobs/1']");
        browser.waitFor(".timeline .task.running", "");
        browser.waitFor(".graph .stage.skipped", MARKUP);
        browser.photograph("running");
        stuck.cancel(true);
        browser.waitFor("h1", "cancelled");

        assertThatThrownBy(
                () ->
                    shuffled.foreach(
                        number -> {
                          throw new IllegalStateException(MARKUP);
                        }))
            .isInstanceOf(KindlingException.class);
        browser.click("nav a[href='#/failures']");
        browser.waitFor(".failure p", "The stage of foreach");
        browser.click("summary");
        browser.waitFor("details[open] pre", "IllegalStateException: " + MARKUP);
        browser.photograph("failures");
        browser.click("nav a[href='#/storage']");
        browser.waitFor("tbody strong", MARKUP);
        browser.waitFor("tbody .progress", "2 / 2");
        browser.photograph("storage");
        assertThat(shuffled.count()).isEqualTo(100);

        assertThat(browser.evaluate("window.broken === undefined")).isEqualTo(true);
        assertThat(browser.complaints()).isEmpty();
        Object light = browser.evaluate("getComputedStyle(document.body).backgroundColor");
        browser.prefer("dark");
        assertThat(browser.evaluate("getComputedStyle(document.body).backgroundColor"))
            .isNotEqualTo(light);
      }
      browser.waitFor("#notice", "has probably closed");
      browser.waitFor("tbody strong", MARKUP);
    }
  }

  @Test
  void theReportShowsEveryPageAfterAFailureWithNoServer(@TempDir Path folder) throws IOException {
    Path report = folder.resolve("new/report.html");
    KindlingConf conf = new KindlingConf().set("kindling.ui.report", report.toString());
    try (KindlingContext context =
        new KindlingContext("local[2]", MARKUP + "<!--<script>é", conf)) {
      RDD<Long> cached = context.range(0, 100, 1, 2).setName(MARKUP).cache();
      assertThat(cached.repartition(2).count()).isEqualTo(100);
      assertThatThrownBy(
              () ->
                  cached.foreach(
                      number -> {
                        throw new IllegalStateException(MARKUP);
                      }))
          .isInstanceOf(KindlingException.class);
    }
    assertThat(report.getParent().toFile().list()).containsExactly("report.html");

    try (Browser browser = new Browser()) {
      browser.open(report.toUri().toString());
      browser.waitFor("#name", MARKUP + "<!--<script>é");
      browser.waitFor("#master", "local[2] · closed");
      assertThat(browser.texts("tbody .pill")).contains("succeeded", "failed");
      browser.click("a[href='#/jobs/0']");
      browser.waitFor("h1", "succeeded");
      assertThat(browser.texts(".graph .stage")).hasSize(2);
      assertThat(browser.texts(".timeline .task.succeeded")).hasSize(4);
      browser.photograph("report");
      browser.click("nav a[href='#/failures']");
      browser.waitFor(".failure pre", "IllegalStateException: " + MARKUP);
      browser.click("nav a[href='#/storage']");
      browser.waitFor("tbody .progress", "2 / 2");
      browser.click("nav a[href='#/nodes']");
      browser.waitFor("tbody .pill", "up");
      browser.open(report.toUri() + "#/jobs/7");
      browser.waitFor(".empty", "no such job");
      assertThat(browser.evaluate("window.broken === undefined")).isEqualTo(true);
      assertThat(browser.complaints()).isEmpty();
    }
  }
}
