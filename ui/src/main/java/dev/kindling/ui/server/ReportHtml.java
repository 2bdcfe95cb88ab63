package dev.kindling.ui.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Instant;
import java.util.Base64;
import java.util.Map;
import java.util.TreeMap;

/**
 * Makes one HTML document of the live page's own files and of every answer that it could ask for.
 * Its policy lets it load nothing from anywhere.
 */
final class ReportHtml {
  private static final String FIRST_LINK = "<link ";

  private ReportHtml() {}

  static String of(History history, Instant closed) throws IOException {
    String page = Assets.read("index.html").replace(" The same data is at api/jobs.", "");
    Map<String, String> modules = new TreeMap<>();
    for (Map.Entry<String, String> asset : Assets.TYPES.entrySet()) {
      String name = asset.getKey();
      // A module in a data address has no folder to import from, so the import map names them.
      String content = Assets.read(name).replace("from \"./", "from \"");
      String address =
          "data:" + asset.getValue() + ";charset=utf-8;base64," + base64(content.getBytes(UTF_8));
      page = page.replace('"' + name + '"', '"' + address + '"');
      if (asset.getValue().equals(Assets.SCRIPT)) {
        modules.put(name, address);
      }
    }
    String imports = json(Map.of("imports", modules));
    String report = json(Map.of("closed", Views.millis(closed), "answers", answers(history)));
    int links = page.indexOf(FIRST_LINK);
    return page.substring(0, links)
        + "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none';"
        + (" script-src data: 'sha256-" + sha256(imports) + "';")
        + " style-src data:; img-src data:; base-uri 'none'; form-action 'none'\">\n"
        + ("<script type=\"importmap\">" + imports + "</script>\n")
        + ("<script type=\"application/json\" id=\"report\">" + report + "</script>\n")
        + page.substring(links);
  }

  private static Map<String, Object> answers(History history) {
    Map<String, Object> answers = new TreeMap<>();
    history.overviews().forEach((path, view) -> answers.put(path, view.get()));
    for (Views.JobSummary job : history.jobs()) {
      answers.put("jobs/" + job.id(), history.job(job.id()));
      answers.put("jobs/" + job.id() + "/tasks", history.tasks(job.id()));
    }
    return answers;
  }

  /** With no angle bracket left in it, nothing that a user named can end its script element. */
  private static String json(Object value) throws IOException {
    return new ObjectMapper().writeValueAsString(value).replace("<", "\\u003c");
  }

  private static String sha256(String text) {
    try {
      return base64(MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8)));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }

  private static String base64(byte[] bytes) {
    return Base64.getEncoder().encodeToString(bytes);
  }
}
