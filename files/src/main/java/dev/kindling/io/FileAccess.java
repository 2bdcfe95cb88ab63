package dev.kindling.io;

import dev.kindling.util.Refusal;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.ServiceLoader;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A file system, as far as the engine needs one. Paths are text, separated by slashes, and carry
 * their scheme unless they are local. Other systems than the local one are found as services.
 */
public interface FileAccess {
  /** A file or a folder. Splits are cut no longer than the block size. */
  record Entry(String path, boolean folder, long length, long blockSize) {
    public String name() {
      return nameOf(path);
    }
  }

  /** Returns whether this system serves addresses with the scheme, such as {@code hdfs}. */
  boolean serves(String scheme);

  /** Returns the path in the form that means the same in every process. */
  String qualify(String path) throws IOException;

  /** Returns what is at the path, or null if nothing is. */
  @Nullable Entry describe(String path) throws IOException;

  List<Entry> list(String folder) throws IOException;

  /** Returns the hosts that hold a part of a file. */
  List<String> hosts(Entry file, long start, long length) throws IOException;

  /** Opens a file. Skipping in the stream seeks: it must not read what it passes over. */
  InputStream open(String path) throws IOException;

  /** Opens a file at an offset within it, without reading what comes before. */
  default InputStream open(String path, long offset) throws IOException {
    InputStream in = open(path);
    try {
      in.skipNBytes(offset);
      return in;
    } catch (IOException | RuntimeException e) {
      in.close();
      throw e;
    }
  }

  /** Creates a file. It fails if the folder is missing, so a late task cannot bring one back. */
  OutputStream create(String path) throws IOException;

  void makeFolders(String path) throws IOException;

  /** Renames at once, or returns false if the target exists. */
  boolean rename(String from, String to) throws IOException;

  /** Deletes a file or a whole folder, if it exists. */
  void delete(String path) throws IOException;

  /** Deletes a folder if it is empty. */
  void deleteIfEmpty(String folder) throws IOException;

  /** Returns the system that a path belongs to. */
  static FileAccess of(String path) {
    Matcher address =
        Pattern.compile("([a-zA-Z][a-zA-Z0-9+.-]+(?=://)|hdfs):/.*", Pattern.DOTALL).matcher(path);
    if (!address.matches() || address.group(1).equalsIgnoreCase("file")) {
      return LocalFiles.INSTANCE;
    }
    for (FileAccess system : ServiceLoader.load(FileAccess.class)) {
      if (system.serves(address.group(1))) {
        return system;
      }
    }
    throw new Refusal(
        "No file system serves "
            + address.group(1)
            + ":// addresses. For HDFS, add the artifact dev.kindling:kindling-hadoop, and for"
            + " other stores Hadoop's module for them as well.");
  }

  static String nameOf(String path) {
    return path.substring(path.lastIndexOf('/') + 1);
  }

  /** Returns the folder that holds a qualified path. */
  static String parentOf(String path) {
    int slash = path.lastIndexOf('/');
    boolean root =
        slash == 0
            || (path.contains("://")
                && path.lastIndexOf('/', slash - 1) == path.indexOf("://") + 2);
    return path.substring(0, root ? slash + 1 : slash);
  }

  static String child(String folder, String name) {
    return folder.endsWith("/") ? folder + name : folder + "/" + name;
  }
}
