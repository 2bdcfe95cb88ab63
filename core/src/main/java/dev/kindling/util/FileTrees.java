package dev.kindling.util;

import java.io.IOException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Deletes folders that cancelled tasks may still be writing to. */
public final class FileTrees {
  private static final int ATTEMPTS = 100;

  private FileTrees() {}

  /** Deletes a file or a whole folder, if it exists. Links are deleted, not followed. */
  public static void delete(Path root) throws IOException {
    for (int attempt = 1; ; attempt++) {
      try {
        if (Files.isDirectory(root, LinkOption.NOFOLLOW_LINKS)) {
          try (DirectoryStream<Path> children = Files.newDirectoryStream(root)) {
            for (Path child : children) {
              delete(child);
            }
          }
        }
        Files.deleteIfExists(root);
        return;
      } catch (NoSuchFileException gone) {
        return;
      } catch (DirectoryNotEmptyException refilled) {
        if (attempt == ATTEMPTS) {
          throw refilled;
        }
      }
    }
  }
}
