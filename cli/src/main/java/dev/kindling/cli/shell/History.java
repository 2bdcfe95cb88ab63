package dev.kindling.cli.shell;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What JShell keeps between runs: the lines typed, and settings made with {@code -retain}. */
final class History {
  private static final Logger LOG = LoggerFactory.getLogger(History.class);

  private final Path file;
  private final Map<String, String> entries = new ConcurrentHashMap<>();

  History(Path file) {
    this.file = file;
    if (Files.exists(file)) {
      try (InputStream in = Files.newInputStream(file)) {
        Properties saved = new Properties();
        saved.load(in);
        saved.stringPropertyNames().forEach(key -> entries.put(key, saved.getProperty(key)));
      } catch (IOException | IllegalArgumentException e) {
        LOG.warn("Cannot read the shell's history from {}", file, e);
      }
    }
  }

  Map<String, String> entries() {
    return entries;
  }

  void save() {
    Properties all = new Properties();
    all.putAll(entries);
    try {
      // A temporary file is private to its owner, and what was typed may hold a password.
      Path draft =
          Files.createTempFile(
              Files.createDirectories(requireNonNull(file.getParent())), "history-", null);
      try (OutputStream out = Files.newOutputStream(draft)) {
        all.store(out, null);
      }
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      LOG.warn("Cannot save the shell's history in {}", file, e);
    }
  }
}
