package dev.kindling.io;

import dev.kindling.lineage.Task;
import dev.kindling.util.Text;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;

/**
 * Staging in a hidden folder beside the target. It takes the target's name in one rename, so the
 * output appears whole or not at all.
 *
 * <p>Each attempt writes a file of its own. Tasks never make folders, so once the driver has
 * committed or discarded this one, a task that is still running can leave nothing behind.
 *
 * @param sync whether all is on disk before the rename, and the rename before the commit returns
 */
record RenameStaging(String target, String folder, boolean sync) implements Staging {
  static RenameStaging beside(String target, boolean sync) {
    return new RenameStaging(
        target,
        FileAccess.child(FileAccess.parentOf(target), ".kindling-" + Text.uniqueName()),
        sync);
  }

  @Override
  public FileAccess files() {
    return FileAccess.of(target);
  }

  private String attempts() {
    return FileAccess.child(folder, "_attempts");
  }

  private OutputStream create(String path) throws IOException {
    return sync ? files().createSynced(path) : files().create(path);
  }

  @Override
  public void begin() throws IOException {
    files().makeFolders(attempts());
  }

  @Override
  public <T> String write(String partName, Records<T> records, PartWriter<T> writer, Task task)
      throws Exception {
    String path =
        FileAccess.child(attempts(), task.context().taskAttemptId() + "-" + Text.uniqueName());
    // Only failures of the file itself are named after it; those of the records pass as they are.
    try (OutputStream out =
        new BufferedOutputStream(new NamedOutput(() -> create(path), target), 1 << 16)) {
      writer.write(records, out, task);
    }
    return path;
  }

  @Override
  public void accept(String attempt, String partName) throws IOException {
    if (!files().rename(attempt, FileAccess.child(folder, partName))) {
      files().delete(attempt);
    }
  }

  @Override
  public void commit() throws IOException {
    FileAccess files = files();
    files.delete(attempts());
    create(FileAccess.child(folder, SUCCESS)).close();
    if (sync) {
      files.syncFolder(folder);
    }
    if (!files.rename(folder, target)) {
      throw Staging.exists(target);
    }
    if (sync) {
      files.syncParents(target);
    }
  }

  @Override
  public void delete() throws IOException {
    files().delete(folder);
  }
}
