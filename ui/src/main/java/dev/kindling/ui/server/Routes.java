package dev.kindling.ui.server;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Answers requests. Nothing here changes anything, and no answer repeats what was asked. */
final class Routes implements HttpHandler {
  private record Answer(int status, String type, byte[] body) {}

  private static final String POLICY =
      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self';"
          + " base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
  private static final Pattern JOB = Pattern.compile("/api/jobs/(\\d{1,18})(/tasks)?");
  private static final Pattern HOST =
      Pattern.compile("(\\[[\\p{XDigit}:.]+]|[\\w.-]+)(:\\d{1,5})?");

  private final ObjectMapper json = new ObjectMapper();
  private final Set<String> hosts = new HashSet<>(List.of("localhost", "127.0.0.1", "[::1]"));
  private final History history;

  Routes(Settings settings, History history) {
    this.history = history;
    Arrays.stream(
            (settings.get(Setting.UI_HOST) + "," + settings.get(Setting.UI_ALLOWED_HOSTS))
                .split(","))
        .forEach(host -> hosts.add(host.strip().toLowerCase(Locale.ROOT)));
  }

  @Override
  public void handle(HttpExchange exchange) throws IOException {
    try (exchange) {
      Answer answer = answer(exchange);
      Headers headers = exchange.getResponseHeaders();
      headers.set("Content-Type", answer.type() + "; charset=utf-8");
      headers.set("Content-Security-Policy", POLICY);
      headers.set("X-Content-Type-Options", "nosniff");
      headers.set("Cache-Control", "no-store");
      headers.set("Allow", "GET, HEAD");
      if (exchange.getRequestMethod().equals("HEAD")) {
        exchange.sendResponseHeaders(answer.status(), -1);
      } else {
        exchange.sendResponseHeaders(answer.status(), answer.body().length);
        exchange.getResponseBody().write(answer.body());
      }
    }
  }

  private Answer answer(HttpExchange exchange) throws IOException {
    if (!isOurHost(exchange)) {
      return error(
          403,
          "This page does not answer to that host name. Add the name to "
              + Setting.UI_ALLOWED_HOSTS
              + ".");
    }
    if (!List.of("GET", "HEAD").contains(exchange.getRequestMethod())) {
      return error(405, "Only GET and HEAD are served.");
    }
    String path = exchange.getRequestURI().getPath();
    String file = path.equals("/") ? "index.html" : path.substring(1);
    String type = Assets.TYPES.get(file);
    if (type != null) {
      return new Answer(200, type, Assets.read(file).getBytes(StandardCharsets.UTF_8));
    }
    Matcher job = JOB.matcher(path);
    if (job.matches()) {
      long id = Long.parseLong(job.group(1));
      Object view = job.group(2) == null ? history.job(id) : history.tasks(id);
      return view == null
          ? error(
              404,
              "There is no such job, or it is no longer among those that "
                  + Setting.UI_JOBS
                  + " keeps.")
          : found(view);
    }
    Supplier<Object> overview =
        path.startsWith("/api/") ? history.overviews().get(path.substring("/api/".length())) : null;
    return overview == null
        ? error(404, "There is nothing at this address.")
        : found(overview.get());
  }

  /**
   * Another site can point its own name at this machine, and its scripts could then read the page.
   * So only known names are served. Any port will do, since a tunnel changes it.
   */
  private boolean isOurHost(HttpExchange exchange) {
    List<String> given = exchange.getRequestHeaders().getOrDefault("Host", List.of());
    Matcher host = HOST.matcher(given.size() == 1 ? given.get(0) : "");
    if (!host.matches()) {
      return false;
    }
    String name = host.group(1).toLowerCase(Locale.ROOT);
    String local = exchange.getLocalAddress().getAddress().getHostAddress();
    return hosts.contains(name)
        || hosts.contains(name.replaceAll("^\\[|]$", ""))
        || name.equals(local)
        || name.equals("[" + local + "]");
  }

  private Answer found(Object view) throws IOException {
    return new Answer(200, "application/json", json.writeValueAsBytes(view));
  }

  private Answer error(int status, String message) throws IOException {
    return new Answer(status, "application/json", json.writeValueAsBytes(Map.of("error", message)));
  }
}
