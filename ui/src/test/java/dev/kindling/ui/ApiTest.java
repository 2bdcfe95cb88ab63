package dev.kindling.ui;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.kindling.KindlingConf;
import dev.kindling.KindlingContext;
import dev.kindling.RDD;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class ApiTest {
  private static KindlingContext context(String... settings) {
    KindlingConf conf = new KindlingConf().set("kindling.ui.port", "0");
    for (int i = 0; i < settings.length; i += 2) {
      conf.set("kindling." + settings[i], settings[i + 1]);
    }
    return new KindlingContext("local[2]", "shop", conf);
  }

  /** Speaks HTTP by hand, since clients refuse to send a Host header of the caller's choosing. */
  private static String request(URI page, String line, String... hosts) throws IOException {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), page.getPort())) {
      String headers =
          Arrays.stream(hosts).map(host -> "Host: " + host + "\r\n").collect(Collectors.joining());
      socket
          .getOutputStream()
          .write(
              (line + " HTTP/1.1\r\n" + headers + "Connection: close\r\n\r\n")
                  .getBytes(StandardCharsets.UTF_8));
      return new String(socket.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    }
  }

  private static JsonNode get(KindlingUI page, String path) throws IOException {
    return new ObjectMapper()
        .readTree(request(page.address(), "GET /api/" + path, "localhost").split("\r\n\r\n", 2)[1]);
  }

  private static JsonNode ended(KindlingUI page, int job) {
    return await()
        .atMost(Duration.ofMinutes(1))
        .until(
            () -> get(page, "jobs/" + job),
            found -> !found.at("/summary/status").asText("running").equals("running"));
  }

  @Test
  void aJobShowsItsStagesSkewAndSkippedParts() throws IOException {
    try (KindlingContext context = context();
        KindlingUI page = KindlingUI.start(context)) {
      RDD<Long> shuffled =
          context
              .range(0, 300, 1, 3)
              .filter(number -> number < 100 || number % 10 == 0)
              .repartition(2);
      assertThat(shuffled.count()).isEqualTo(120);
      assertThat(shuffled.count()).isEqualTo(120);
      JsonNode first = ended(page, 0);
      assertThat(first.at("/summary/callSite").asText()).startsWith("count at ApiTest.java:");
      assertThat(first.at("/summary/tasks").asInt()).isEqualTo(5);
      assertThat(first.at("/stages/0/records").toString())
          .isEqualTo("{\"total\":120.0,\"median\":10.0,\"max\":100.0}");
      assertThat(get(page, "jobs/0/tasks")).hasSize(5);
      assertThat(ended(page, 1).get("stages").findValuesAsText("status"))
          .containsExactly("skipped", "succeeded");
      assertThat(get(page, "executors").at("/0/attempts/succeeded").asInt()).isEqualTo(7);
      assertThat(get(page, "context").get("name").asText()).isEqualTo("shop");
    }
  }

  @Test
  void historyIsBoundedAndTotalsStillCountEverything() throws IOException {
    try (KindlingContext context = context("ui.retained-jobs", "3", "ui.retained-tasks", "10");
        KindlingUI page = KindlingUI.start(context)) {
      for (int job = 0; job < 20; job++) {
        assertThat(context.range(0, 50, 1, 50).count()).isEqualTo(50);
      }
      assertThat(ended(page, 19).at("/summary/attempts/succeeded").asInt()).isEqualTo(50);
      assertThat(get(page, "jobs").findValuesAsText("id")).containsExactly("19", "18", "17");
      assertThat(get(page, "jobs/19/tasks")).hasSize(10);
      assertThat(get(page, "jobs/18/tasks")).isEmpty();
      assertThat(get(page, "jobs/0").get("error").asText()).contains("kindling.ui.retained-jobs");
    }
  }

  @Test
  void onlyKnownHostNamesMethodsAndPathsAreServed() throws IOException {
    try (KindlingContext context = context("ui.allowed-hosts", "Driver.test, other.test");
        KindlingUI page = KindlingUI.start(context)) {
      URI address = page.address();
      assertThat(address.getHost()).isEqualTo("127.0.0.1");
      for (String host :
          List.of("localhost:9", "127.0.0.1", "[::1]:4040", "driver.TEST:80", "other.test")) {
        assertThat(request(address, "GET /", host))
            .startsWith("HTTP/1.1 200")
            .containsIgnoringCase("Content-Security-Policy: default-src 'none'");
      }
      for (String host :
          List.of(
              "foreign.test",
              "localhost.foreign.test",
              "localhost@foreign.test",
              "127.0.0.1:80:80",
              "")) {
        assertThat(request(address, "GET /api/jobs", host))
            .startsWith("HTTP/1.1 403")
            .contains("kindling.ui.allowed-hosts");
      }
      assertThat(request(address, "GET /")).startsWith("HTTP/1.1 403");
      assertThat(request(address, "GET /", "localhost", "foreign.test")).startsWith("HTTP/1.1 403");
      assertThat(request(address, "POST /api/jobs", "localhost")).startsWith("HTTP/1.1 405");
      assertThat(request(address, "HEAD /", "localhost"))
          .startsWith("HTTP/1.1 200")
          .endsWith("\r\n\r\n");
      for (String path :
          List.of(
              "/Routes.class",
              "/../server/index.html",
              "/api/jobs/99999999999999999999",
              "/api/jobs/-1")) {
        assertThat(request(address, "GET " + path, "localhost")).startsWith("HTTP/1.1 404");
      }
    }
  }

  @Test
  void aTakenPortLeadsToTheNextAndClosingTheContextStopsThePage() throws IOException {
    URI address;
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        KindlingContext context = context("ui.port", String.valueOf(taken.getLocalPort()))) {
      address = KindlingUI.start(context).address();
      assertThat(address.getPort()).isGreaterThan(taken.getLocalPort());
      assertThat(request(address, "GET /", "localhost")).contains("<title>Kindling");
    }
    await()
        .atMost(Duration.ofMinutes(1))
        .untilAsserted(
            () ->
                assertThat(Thread.getAllStackTraces().keySet())
                    .extracting(Thread::getName)
                    .noneMatch(
                        name -> name.startsWith("kindling-ui") || name.equals("HTTP-Dispatcher")));
  }

  @Test
  void theSettingStartsThePageAndSaysWhere() throws IOException {
    PrintStream before = System.err;
    ByteArrayOutputStream said = new ByteArrayOutputStream();
    System.setErr(new PrintStream(said, true, StandardCharsets.UTF_8));
    try (KindlingContext context = context("ui.enabled", "true")) {
      Matcher address =
          Pattern.compile("http://\\S+").matcher(said.toString(StandardCharsets.UTF_8));
      assertThat(address.find()).isTrue();
      assertThat(request(URI.create(address.group()), "GET /api/context", "localhost"))
          .contains(context.appName());
      assertThat(Thread.getAllStackTraces().keySet())
          .filteredOn(thread -> thread.getName().equals("HTTP-Dispatcher"))
          .isNotEmpty()
          .allMatch(Thread::isDaemon);
    } finally {
      System.setErr(before);
    }
  }
}
