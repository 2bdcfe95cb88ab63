package dev.kindling.examples;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.kindling.KindlingContext;
import dev.kindling.PairRDD;
import dev.kindling.core.KindlingException;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A context inside a service: each request runs a job over one cached RDD, and gets JSON. */
@Command(
    name = "service",
    description = "Serve word counts over HTTP on loopback, at /words?prefix=TEXT&top=N.")
final class WordService implements Example {
  private static final Logger LOG = LoggerFactory.getLogger(WordService.class);
  private static final int MOST_WORDS = 1000;
  private static final int REQUEST_THREADS = 8;

  record Word(String word, long count) {}

  record Answer(String prefix, List<Word> words) {}

  record Problem(String error) {}

  private record Reply(int status, Object body) {}

  @Parameters(paramLabel = "PATH", description = "The text whose words are served.")
  private String path = "";

  @Option(
      names = "--port",
      paramLabel = "P",
      description = "The port to listen on. Default: any free one.")
  private int port;

  @Mixin private TextInput input = new TextInput();

  /** Serves until the thread is interrupted or the process ends. */
  @Override
  public void run(KindlingContext context, PrintWriter out)
      throws IOException, InterruptedException {
    PairRDD<String, Long> counts = WordCount.count(input.lines(context, path)).cache();
    long words = counts.count();

    ObjectMapper json = new ObjectMapper();
    HttpServer server = listen();
    // An action blocks its caller, so requests get threads. Their jobs share the slots fairly.
    ExecutorService threads = Executors.newFixedThreadPool(REQUEST_THREADS);
    try {
      server.setExecutor(threads);
      server.createContext(
          "/",
          exchange -> {
            try (exchange) {
              Reply reply = reply(exchange, counts);
              byte[] body = json.writeValueAsBytes(reply.body());
              exchange.getResponseHeaders().set("Content-Type", "application/json");
              exchange.getResponseHeaders().set("X-Content-Type-Options", "nosniff");
              exchange.sendResponseHeaders(reply.status(), body.length);
              exchange.getResponseBody().write(body);
            }
          });
      server.start();
      out.println(
          "Serving "
              + words
              + " words at http://127.0.0.1:"
              + server.getAddress().getPort()
              + "/words");
      out.flush();
      new CountDownLatch(1).await();
    } finally {
      server.stop(0);
      threads.shutdownNow();
    }
  }

  private HttpServer listen() {
    try {
      return HttpServer.create(
          new InetSocketAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), port), 0);
    } catch (IOException | IllegalArgumentException e) {
      throw new KindlingException(
          "Cannot listen on port " + port + ": " + e.getMessage() + ". Choose another with --port.",
          e);
    }
  }

  private static Reply reply(HttpExchange exchange, PairRDD<String, Long> counts) {
    if (!exchange.getRequestURI().getPath().equals("/words")) {
      return new Reply(404, new Problem("There is only /words?prefix=TEXT&top=N."));
    }
    if (!exchange.getRequestMethod().equals("GET")) {
      exchange.getResponseHeaders().set("Allow", "GET");
      return new Reply(405, new Problem("Use GET."));
    }
    Map<String, String> query = parameters(exchange.getRequestURI());
    String prefix = query.getOrDefault("prefix", "");
    String top = query.getOrDefault("top", "10");
    if (!top.matches("[1-9]\\d{0,8}") || Integer.parseInt(top) > MOST_WORDS) {
      return new Reply(
          400, new Problem("top must be a whole number from 1 to " + MOST_WORDS + "."));
    }
    try {
      List<Word> words =
          counts
              .filter(count -> count._1().startsWith(prefix))
              .takeOrdered(Integer.parseInt(top), WordCount::mostFrequentFirst)
              .stream()
              .map(count -> new Word(count._1(), count._2()))
              .toList();
      return new Reply(200, new Answer(prefix, words));
    } catch (KindlingException e) {
      LOG.warn("A request's job failed", e);
      return new Reply(500, new Problem("The job failed. The service's log says why."));
    }
  }

  private static Map<String, String> parameters(URI uri) {
    return Arrays.stream(Objects.requireNonNullElse(uri.getRawQuery(), "").split("&", -1))
        .map(pair -> pair.split("=", 2))
        .filter(pair -> pair.length == 2)
        .collect(
            Collectors.toMap(
                pair -> pair[0],
                pair -> URLDecoder.decode(pair[1], StandardCharsets.UTF_8),
                (first, last) -> last));
  }
}
