package dev.kindling.driver;

import dev.kindling.core.KindlingException;
import dev.kindling.executor.DriverLink;
import dev.kindling.executor.FetchedFiles;
import dev.kindling.settings.Settings;
import dev.kindling.storage.ScratchFolder;
import dev.kindling.util.FileTrees;
import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The driver's copies of the files that were added to its context. Nodes fetch from these, so that
 * all see the same bytes whatever becomes of the originals. Any thread may use it.
 */
public final class AddedFiles implements AutoCloseable {
  private static final int CHUNK = 4 << 20;

  /** Writes a file, or a folder and all in it, where nothing is yet. */
  public interface Content {
    void copyTo(Path target) throws IOException;
  }

  private final Settings settings;
  private final Map<String, String> sources = new ConcurrentHashMap<>();
  private final List<FetchedFiles.Entry> entries = new CopyOnWriteArrayList<>();

  /** Held while copying, which tasks must not have to wait for. */
  private final Object adding = new Object();

  private @Nullable ScratchFolder scratch;
  private boolean closed;

  AddedFiles(Settings settings) {
    this.settings = settings;
  }

  /** Returns the folder of the copies, which is made when first needed. */
  public synchronized Path root() {
    if (closed) {
      throw new IllegalStateException("The context is closed, and its added files are deleted.");
    }
    if (scratch == null) {
      scratch = new ScratchFolder(settings);
    }
    try {
      return Files.createDirectories(scratch.path().resolve("files"));
    } catch (IOException e) {
      throw new KindlingException(
          "Cannot make a folder for added files in " + scratch.parent() + ": " + e, e);
    }
  }

  /** Returns where the file of that name came from, or null if there is none. */
  public @Nullable String sourceOf(String name) {
    return sources.get(name);
  }

  /** Adds a copy, whole or not at all. A source that has been added is not read again. */
  public void add(String name, String source, Content content) throws IOException {
    synchronized (adding) {
      String earlier = sources.get(name);
      if (source.equals(earlier)) {
        return;
      }
      if (earlier != null) {
        throw new IllegalArgumentException(
            "Cannot add "
                + source
                + ": "
                + earlier
                + " has been added as "
                + name
                + " already. Give it another name, as in "
                + source
                + "#other-name.");
      }
      Path root = root();
      Path staged = root.resolveSibling("adding");
      try {
        content.copyTo(staged);
        List<FetchedFiles.Entry> added = list(staged, name);
        Files.move(staged, root.resolve(name));
        entries.addAll(added);
        sources.put(name, source);
      } finally {
        FileTrees.delete(staged);
      }
    }
  }

  private static List<FetchedFiles.Entry> list(Path staged, String name) throws IOException {
    List<FetchedFiles.Entry> found = new ArrayList<>();
    try (Stream<Path> tree = Files.walk(staged)) {
      for (Path each : tree.toList()) {
        String path = Path.of(name).resolve(staged.relativize(each)).toString();
        found.add(
            new FetchedFiles.Entry(
                path.replace(File.separatorChar, '/'), Files.isDirectory(each), Files.size(each)));
        // It may be a script for pipe.
        boolean unused = each.toFile().setExecutable(true);
      }
    }
    return found;
  }

  FetchedFiles.Listing listing() {
    return new FetchedFiles.Listing(root().toString(), new ArrayList<>(entries));
  }

  byte[] read(DriverLink.ReadFile request) {
    FetchedFiles.Entry entry = entries.get(request.index());
    byte[] bytes = new byte[(int) Math.min(CHUNK, entry.length() - request.offset())];
    try (RandomAccessFile file = new RandomAccessFile(root().resolve(entry.path()).toFile(), "r")) {
      file.seek(request.offset());
      file.readFully(bytes);
      return bytes;
    } catch (IOException e) {
      throw new KindlingException(
          "The driver's copy of the added file " + entry.path() + " was changed or deleted: " + e,
          e);
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    if (scratch != null) {
      scratch.close();
    }
  }
}
