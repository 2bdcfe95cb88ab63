package dev.kindling.examples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.kindling.KindlingContext;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

class WordServiceTest {
  private final HttpClient client =
      HttpClient.newBuilder().proxy(HttpClient.Builder.NO_PROXY).build();

  private CompletableFuture<String> get(String address) {
    return client
        .sendAsync(
            HttpRequest.newBuilder(URI.create(address)).build(),
            HttpResponse.BodyHandlers.ofString())
        .thenApply(response -> response.statusCode() + " " + response.body());
  }

  @Test
  void answersManyRequestsFromTheCache(@TempDir Path folder) throws Exception {
    Path text = Files.writeString(folder.resolve("text"), "spark span spark \"é<b> other\n");
    StringWriter out = new StringWriter();
    try (KindlingContext context = new KindlingContext("local[2]", "service")) {
      FutureTask<Boolean> service =
          new FutureTask<>(
              () -> {
                CommandLine.populateCommand(new WordService(), text.toString())
                    .run(context, new PrintWriter(out));
                return true;
              });
      Thread thread = new Thread(service);
      thread.start();
      try {
        await().atMost(Duration.ofMinutes(1)).until(() -> out.toString().endsWith("\n"));
        assertThat(out.toString()).startsWith("Serving 4 words");
        String words = out.toString().substring(out.toString().indexOf("http")).strip();
        Files.delete(text);

        assertThat(Stream.generate(() -> get(words + "?prefix=spa")).limit(24).toList())
            .allSatisfy(
                answer ->
                    assertThat(answer.join())
                        .isEqualTo(
                            "200 {'prefix':'spa','words':[{'word':'spark','count':2},{'word':'span','count':1}]}"
                                .replace('\'', '"')));
        assertThat(get(words + "?top=1").join()).contains("spark").doesNotContain("span");
        assertThat(
                get(words + "?prefix=" + URLEncoder.encode("\"é", StandardCharsets.UTF_8)).join())
            .contains("\"word\":\"\\\"é<b>\"");
        assertThat(get(words + "?top=0").join()).startsWith("400 {\"error\":\"top must");
        assertThat(get(words + "/other").join()).startsWith("404 {\"error\"");
      } finally {
        thread.interrupt();
        thread.join();
      }
      assertThatThrownBy(service::get).hasCauseInstanceOf(InterruptedException.class);
    }
  }
}
