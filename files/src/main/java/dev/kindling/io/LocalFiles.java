package dev.kindling.io;

import dev.kindling.util.FileTrees;
import dev.kindling.util.Refusal;
import java.io.File;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The file system of this machine. On a cluster, every node must see the same files under the same
 * paths.
 */
public enum LocalFiles implements FileAccess {
  INSTANCE;

  private static final long BLOCK_SIZE = 32 << 20;

  @Override
  public boolean serves(String scheme) {
    return scheme.equalsIgnoreCase("file");
  }

  /**
   * A {@code file:} address is taken as it stands, or with its escapes decoded if only that exists.
   */
  @Override
  public String qualify(String path) {
    String plain = path.replaceFirst("(?i)^\\s*file:(//(localhost)?(?=/))?", "");
    if (!plain.equals(path)
        && plain.matches("(?s).*%\\p{XDigit}{2}.*")
        && !new File(plain).exists()) {
      plain =
          java.net.URLDecoder.decode(
              plain.replace("+", "%2B").replaceAll("%(?!\\p{XDigit}{2})", "%25"),
              StandardCharsets.UTF_8);
    }
    try {
      return Path.of(plain).toAbsolutePath().toString().replace(File.separatorChar, '/');
    } catch (InvalidPathException e) {
      throw new Refusal(
          "'"
              + path
              + "' is not a valid path: "
              + e.getReason()
              + ". For a name outside ASCII, the JVM needs a UTF-8 locale.",
          e);
    }
  }

  @Override
  public @Nullable Entry describe(String path) throws IOException {
    try {
      BasicFileAttributes attributes =
          Files.readAttributes(Path.of(path), BasicFileAttributes.class);
      // A pipe or a device has no length to split by, and could not be read again after a failure.
      return new Entry(
          path,
          attributes.isDirectory(),
          attributes.isOther() ? -1 : attributes.size(),
          BLOCK_SIZE);
    } catch (java.nio.file.AccessDeniedException e) {
      throw e;
    } catch (java.nio.file.FileSystemException absent) {
      return null;
    }
  }

  @Override
  public List<Entry> list(String folder) throws IOException {
    List<Entry> entries = new ArrayList<>();
    try (DirectoryStream<Path> children = Files.newDirectoryStream(Path.of(folder))) {
      for (Path child : children) {
        String path = FileAccess.child(folder, child.getFileName().toString());
        // A broken link is listed, so that reading it fails by name instead of leaving data out.
        entries.add(
            Objects.requireNonNullElse(describe(path), new Entry(path, false, 0, BLOCK_SIZE)));
      }
    }
    return entries;
  }

  @Override
  public List<String> hosts(Entry file, long start, long length) {
    return List.of();
  }

  @Override
  public InputStream open(String path) throws IOException {
    return new FileInputStream(path);
  }

  @Override
  public OutputStream create(String path) throws IOException {
    return new FileOutputStream(path);
  }

  @Override
  public OutputStream createSynced(String path) throws IOException {
    return new SyncedFile(path);
  }

  @Override
  public void syncFolder(String folder) throws IOException {
    try (FileChannel channel = FileChannel.open(Path.of(folder))) {
      channel.force(true);
    } catch (java.nio.file.AccessDeniedException e) {
      // Windows opens no folder, and no system opens one that the user may only pass through.
    } catch (IOException e) {
      // Some network and virtual file systems have no such operation.
      if (!String.valueOf(e.getMessage())
          .matches("Invalid argument|.*not (supported|implemented)|Read-only.*")) {
        throw e;
      }
    }
  }

  /** Syncs a file that others have written, or a folder with all that is in it. */
  public void syncTree(Path root) throws IOException {
    if (Files.isDirectory(root)) {
      for (String name : names(root.toString())) {
        syncTree(root.resolve(name));
      }
      syncFolder(root.toString());
    } else {
      try (FileChannel channel = FileChannel.open(root, StandardOpenOption.WRITE)) {
        channel.force(true);
      }
    }
  }

  @Override
  public void makeFolders(String path) throws IOException {
    if (!Files.isDirectory(Path.of(path))) {
      Files.createDirectories(Path.of(path));
    }
  }

  @Override
  public boolean rename(String from, String to) throws IOException {
    try {
      Files.move(Path.of(from), Path.of(to));
      return true;
    } catch (FileAlreadyExistsException | DirectoryNotEmptyException e) {
      return false;
    }
  }

  @Override
  public void delete(String path) throws IOException {
    FileTrees.delete(Path.of(path));
  }

  @Override
  public void deleteIfEmpty(String folder) throws IOException {
    try {
      Files.deleteIfExists(Path.of(folder));
    } catch (DirectoryNotEmptyException e) {
      // Someone else has put something there since.
    }
  }
}
