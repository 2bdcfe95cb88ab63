package dev.kindling.ui.server;

import dev.kindling.core.KindlingEvent;
import dev.kindling.core.KindlingException;
import dev.kindling.driver.Monitors;
import dev.kindling.io.FileAccess;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import dev.kindling.util.Text;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Listens to a context, and writes its pages to a file once it has closed. */
public final class ReportFile implements Monitors.Report {
  private static final Logger LOG = LoggerFactory.getLogger(ReportFile.class);

  private final History history;
  private final FileAccess files;
  private final String path;

  private ReportFile(History history, FileAccess files, String path) {
    this.history = history;
    this.files = files;
    this.path = path;
  }

  /**
   * Refuses a place that cannot be written now, rather than after the program's work. The driver
   * finds this method by its name.
   */
  public static ReportFile forContext(Settings settings) {
    String given = settings.get(Setting.UI_REPORT);
    FileAccess files = FileAccess.of(given);
    try {
      String path = files.qualify(given);
      FileAccess.Entry existing = files.describe(path);
      if (existing != null && existing.folder()) {
        throw new IOException("it is a folder");
      }
      String folder = FileAccess.parentOf(path);
      files.makeFolders(folder);
      String probe = FileAccess.child(folder, "_report-" + Text.uniqueName());
      files.create(probe).close();
      files.delete(probe);
      return new ReportFile(new History(settings), files, path);
    } catch (IOException e) {
      throw new KindlingException(
          "The report cannot be written to "
              + given
              + " ("
              + e
              + "). Give --report or "
              + Setting.UI_REPORT
              + " a file in a folder that can be written.",
          e);
    }
  }

  @Override
  public void onEvent(KindlingEvent event) {
    history.onEvent(event);
  }

  /** A failure is only logged: the program's results stand without a report. */
  @Override
  public void write() {
    boolean interrupted = Thread.interrupted();
    try {
      byte[] html = ReportHtml.of(history, Instant.now()).getBytes(StandardCharsets.UTF_8);
      try (OutputStream out = files.create(path)) {
        out.write(html);
      }
    } catch (IOException | RuntimeException e) {
      LOG.warn("The report cannot be written to {}: {}", path, e.toString());
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
