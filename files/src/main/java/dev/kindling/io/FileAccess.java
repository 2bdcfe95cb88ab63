package dev.kindling.io;

import dev.kindling.util.Refusal;
import java.io.Closeable;
import java.io.File;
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

  /** Lists a folder of input. One that an unfinished save is known to have left is refused. */
  List<Entry> list(String folder) throws IOException;

  /** Returns the names in any folder. */
  default List<String> names(String folder) throws IOException {
    return list(folder).stream().map(Entry::name).toList();
  }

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

  /** As {@link #create}, for a file whose bytes are on disk once it is closed. */
  default OutputStream createSynced(String path) throws IOException {
    return create(path);
  }

  /** Puts a folder's entries on disk, unless the system does that by itself. */
  default void syncFolder(String folder) throws IOException {}

  /** Syncs every folder above a qualified path, any of which may be new. */
  default void syncParents(String path) throws IOException {
    for (String below = path; !parentOf(below).equals(below); below = parentOf(below)) {
      syncFolder(parentOf(below));
    }
  }

  /** Returns whether the path is on a store that renames by copying, and takes uploads. */
  default boolean isObjectStore(String path) throws IOException {
    return false;
  }

  /** A file on its way to an object store. It appears, whole, only when it is completed. */
  interface Upload extends Closeable {
    OutputStream out();

    void complete() throws IOException;

    /** Drops what was written, unless it was completed. */
    @Override
    void close() throws IOException;
  }

  /** Begins an upload. Unless it may replace a file, completing it fails if one has appeared. */
  default Upload upload(String path, boolean replace) throws IOException {
    throw new IOException(path + " is not on an object store");
  }

  void makeFolders(String path) throws IOException;

  /** Renames at once, or returns false if the target exists. */
  boolean rename(String from, String to) throws IOException;

  /** Deletes a file or a whole folder, if it exists. */
  void delete(String path) throws IOException;

  /** Deletes a folder if it is empty. */
  void deleteIfEmpty(String folder) throws IOException;

  /** Returns the system that a path belongs to. */
  static FileAccess of(String path) {
    // One letter before the colon is a drive.
    Matcher address = Pattern.compile("\\s*([a-zA-Z][\\w+.:-]+):(//?)").matcher(path);
    if (!address.lookingAt() || address.group(1).equalsIgnoreCase("file")) {
      return LocalFiles.INSTANCE;
    }
    for (FileAccess system : ServiceLoader.load(FileAccess.class)) {
      if (system.serves(address.group(1))) {
        return system;
      }
    }
    if (address.group(2).equals("/") && new File(path).exists()) {
      return LocalFiles.INSTANCE;
    }
    throw new Refusal(
        "No file system serves "
            + address.group(1)
            + ":// addresses. For HDFS, add the artifact dev.kindling:kindling-hadoop, and for"
            + " other stores Hadoop's module for them as well. If a local folder is meant, put ./"
            + " before its name.");
  }

  static String nameOf(String path) {
    return path.substring(path.lastIndexOf('/') + 1);
  }

  /** Returns the folder that holds a qualified path. */
  static String parentOf(String path) {
    int slash = path.lastIndexOf('/');
    boolean root = path.substring(0, slash + 1).matches("([^/]*:(//[^/]*)?)?/");
    return path.substring(0, root ? slash + 1 : slash);
  }

  static String child(String folder, String name) {
    return folder.endsWith("/") ? folder + name : folder + "/" + name;
  }
}
