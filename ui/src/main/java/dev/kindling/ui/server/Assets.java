package dev.kindling.ui.server;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Map;

/** The files that make up the page. */
final class Assets {
  static final String SCRIPT = "text/javascript";

  /** Each file's media type, by its name. */
  static final Map<String, String> TYPES =
      Map.of(
          "index.html", "text/html",
          "style.css", "text/css",
          "icon.svg", "image/svg+xml",
          "app.js", SCRIPT,
          "parts.js", SCRIPT,
          "graph.js", SCRIPT,
          "timeline.js", SCRIPT,
          "views.js", SCRIPT);

  private Assets() {}

  static String read(String name) throws IOException {
    try (InputStream content = requireNonNull(Assets.class.getResourceAsStream(name))) {
      return new String(content.readAllBytes(), StandardCharsets.UTF_8);
    }
  }
}
