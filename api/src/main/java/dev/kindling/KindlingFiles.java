package dev.kindling;

import dev.kindling.driver.AddedFiles;
import dev.kindling.lineage.CurrentTask;
import dev.kindling.lineage.Task;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * Finds the files that {@link KindlingContext#addFile} added. In a task they are those of its
 * context, which a node fetches when a task first asks. On the driver they are those of the open
 * contexts.
 */
public final class KindlingFiles {
  /** The files of this JVM's open contexts, oldest first. */
  static final List<AddedFiles> OPEN = new CopyOnWriteArrayList<>();

  private KindlingFiles() {}

  /**
   * Returns the absolute path of an added file on this machine. Nothing is there if none has that
   * name.
   */
  public static String get(String filename) {
    return Path.of(root(filename.replaceFirst("(?s)/.*", "")).toString(), filename).toString();
  }

  /** Returns the folder of the added files. On the driver it is that of the newest context. */
  public static String getRootDirectory() {
    return root("").toString();
  }

  private static Path root(String name) {
    if (CurrentTask.get() instanceof Task task) {
      return task.addedFiles();
    }
    List<AddedFiles> open = List.copyOf(OPEN);
    if (open.isEmpty()) {
      throw new IllegalStateException(
          "KindlingFiles needs an open context, or a task's own thread. In a task, get the path"
              + " before you hand it to another thread.");
    }
    List<AddedFiles> having = open.stream().filter(files -> files.sourceOf(name) != null).toList();
    if (having.stream().map(files -> files.sourceOf(name)).distinct().count() > 1) {
      throw new IllegalStateException(
          "Several open contexts have different files named "
              + name
              + ". Ask in a task, or add them under different names, as in path#other-name.");
    }
    List<AddedFiles> candidates = having.isEmpty() ? open : having;
    return candidates.get(candidates.size() - 1).root();
  }
}
