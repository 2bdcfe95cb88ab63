package dev.kindling.io;

import dev.kindling.lineage.Task;
import dev.kindling.util.Refusal;
import dev.kindling.util.Text;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Serializable;
import java.util.List;

/**
 * Staging on an object store, where a rename is a slow copy. Tasks upload straight to the parts'
 * own names, so each byte is written once, and {@code _SUCCESS} says that the folder is whole. An
 * upload appears only if its attempt completes it, so no part is ever cut short or there twice.
 *
 * <p>Until the commit the folder holds a marker with a name of its own. It keeps two saves from
 * sharing the folder, tells a late task that its save is over, and makes readers refuse the folder
 * if the driver dies.
 *
 * @param replace whether a later attempt at a part replaces an earlier one
 */
public record ObjectStoreStaging(String target, String marker, boolean replace, Store store)
    implements Staging {
  private static final String UNFINISHED = "_UNFINISHED-";

  /** Finds the file system of a path, in any process. */
  public interface Store extends Serializable {
    FileAccess of(String path);
  }

  public static ObjectStoreStaging at(String target, boolean replace, Store store) {
    return new ObjectStoreStaging(target, UNFINISHED + Text.uniqueName(), replace, store);
  }

  /** Refuses a folder with these names in it, if a save has begun it and not committed it. */
  public static void requireFinished(String folder, List<String> names) {
    if (isMarked(names) && !names.contains(SUCCESS)) {
      throw new Refusal(
          "The folder "
              + folder
              + " has no _SUCCESS: its save is still running, or its driver died. Wait for it, or"
              + " delete the folder and save it again.");
    }
  }

  private static boolean isMarked(List<String> names) {
    return names.stream().anyMatch(name -> name.startsWith(UNFINISHED));
  }

  @Override
  public String folder() {
    return target;
  }

  @Override
  public FileAccess files() {
    return store.of(target);
  }

  private String inside(String name) {
    return FileAccess.child(target, name);
  }

  private boolean isOpen(FileAccess files) throws IOException {
    return files.describe(inside(marker)) != null;
  }

  private void requireOpen(FileAccess files) throws IOException {
    if (!isOpen(files)) {
      throw new IOException("The save to " + target + " has ended, or its folder was deleted");
    }
  }

  private void touch(FileAccess files, String name) throws IOException {
    try (FileAccess.Upload empty = files.upload(inside(name), true)) {
      empty.complete();
    }
  }

  @Override
  public void begin() throws IOException {
    FileAccess files = files();
    touch(files, marker);
    if (!files.names(target).equals(List.of(marker))) {
      files.delete(inside(marker));
      throw Staging.exists(target);
    }
  }

  @Override
  public <T> String write(String partName, Records<T> records, PartWriter<T> writer, Task task)
      throws Exception {
    FileAccess files = files();
    String path = inside(partName);
    try (FileAccess.Upload upload = files.upload(path, replace)) {
      try (OutputStream out =
          new BufferedOutputStream(new NamedOutput(upload::out, target), 1 << 16)) {
        writer.write(records, out, task);
      }
      task.cancellation().check();
      requireOpen(files);
      try {
        complete(files, upload, path);
      } finally {
        Cleanup.run(path, () -> deleteIfDiscarded(files, path));
      }
    }
    return path;
  }

  private void complete(FileAccess files, FileAccess.Upload upload, String path)
      throws IOException {
    try {
      if (replace || files.describe(path) == null) {
        upload.complete();
      }
    } catch (IOException e) {
      if (replace || files.describe(path) == null) {
        throw e;
      }
    }
  }

  /** A part that arrived just after the folder was deleted would pass for all of the output. */
  private void deleteIfDiscarded(FileAccess files, String path) throws IOException {
    if (!isOpen(files) && files.describe(path) != null) {
      List<String> names = files.names(target);
      if (!isMarked(names) && !names.contains(SUCCESS)) {
        files.delete(path);
        files.deleteIfEmpty(target);
      }
    }
  }

  @Override
  public void accept(String attempt, String partName) {
    // The upload has the part's name already.
  }

  @Override
  public void commit() throws IOException {
    FileAccess files = files();
    requireOpen(files);
    touch(files, SUCCESS);
    files.delete(inside(marker));
  }

  /** The marker goes after the parts, so that some of them are never taken for all. */
  @Override
  public void delete() throws IOException {
    FileAccess files = files();
    if (isOpen(files)) {
      files.delete(inside(SUCCESS));
      for (String name : files.names(target)) {
        if (!name.equals(marker)) {
          files.delete(inside(name));
        }
      }
      files.delete(inside(marker));
      files.delete(target);
    }
  }
}
