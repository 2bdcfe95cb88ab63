package dev.kindling.operator;

import static java.util.Objects.requireNonNull;

import dev.kindling.core.KindlingException;
import dev.kindling.driver.AddedFiles;
import dev.kindling.io.FileAccess;
import dev.kindling.io.LocalFiles;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads what {@code addFile} names: on this machine, on another file system or on the web. */
public final class FileAdding {
  private static final int TIMEOUT_MILLIS = 60_000;

  private FileAdding() {}

  /** The path may end in {@code #name}, unless a file exists whose own name ends so. */
  public static void add(AddedFiles files, String given, boolean recursive) {
    try {
      boolean web = given.matches("(?is)https?://.*");
      int hash = given.lastIndexOf('#');
      boolean renamed = hash >= 0 && (web || describe(given) == null);
      String path = renamed ? given.substring(0, hash) : given;
      String alias = renamed ? given.substring(hash + 1) : null;
      if (web) {
        URI address = new URI(path);
        files.add(
            name(alias, Objects.toString(address.getPath(), ""), given),
            path,
            target -> download(address, target));
        return;
      }
      FileAccess.Entry entry = path.isBlank() ? null : describe(path);
      if (entry == null) {
        throw new KindlingException("Cannot add the file '" + given + "': it does not exist.");
      }
      if (entry.folder() && !recursive) {
        throw new KindlingException(
            "Cannot add "
                + path
                + ", which is a folder. Use addFile(path, true) to add all in it.");
      }
      files.add(
          name(alias, entry.path(), given),
          entry.path(),
          target -> copy(entry, target, new HashSet<>()));
    } catch (IOException | URISyntaxException e) {
      throw new KindlingException("Cannot add the file " + given + ": " + e, e);
    }
  }

  private static FileAccess.@Nullable Entry describe(String path) throws IOException {
    FileAccess system = FileAccess.of(path);
    return system.describe(system.qualify(path));
  }

  private static String name(@Nullable String alias, String path, String given) {
    String name = alias == null ? FileAccess.nameOf(path) : alias;
    if (name.matches("(?s)\\.{0,2}|.*[/\\\\].*")) {
      throw new IllegalArgumentException(
          "Cannot add "
              + given
              + " under the name '"
              + name
              + "'. End it in #name, with no slash.");
    }
    return name;
  }

  private static void download(URI address, Path target) throws IOException {
    HttpURLConnection connection = (HttpURLConnection) address.toURL().openConnection();
    connection.setConnectTimeout(TIMEOUT_MILLIS);
    connection.setReadTimeout(TIMEOUT_MILLIS);
    try {
      if (connection.getResponseCode() != HttpURLConnection.HTTP_OK) {
        throw new IOException(
            "the server answered with the status " + connection.getResponseCode());
      }
      try (InputStream in = connection.getInputStream()) {
        if (Files.copy(in, target) < connection.getContentLengthLong()) {
          throw new IOException("the download was cut short");
        }
      }
    } finally {
      connection.disconnect();
    }
  }

  /** Takes the real paths of the local folders that the entry is in. */
  private static void copy(FileAccess.Entry entry, Path target, Set<Path> above)
      throws IOException {
    FileAccess system = FileAccess.of(entry.path());
    if (!entry.folder()) {
      try (InputStream in = system.open(entry.path())) {
        Files.copy(in, target);
      }
      return;
    }
    Set<Path> entered = new HashSet<>(above);
    if (system == LocalFiles.INSTANCE) {
      Path real = Path.of(entry.path()).toRealPath();
      if (!entered.add(real) || requireNonNull(target.getParent()).toRealPath().startsWith(real)) {
        throw new IOException(entry.path() + " holds a link to itself, or the scratch folder");
      }
    }
    Files.createDirectory(target);
    for (FileAccess.Entry child : system.list(entry.path())) {
      copy(child, target.resolve(child.name()), entered);
    }
  }
}
