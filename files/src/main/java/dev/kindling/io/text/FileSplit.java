package dev.kindling.io.text;

import dev.kindling.core.KindlingException;
import dev.kindling.io.CompressedFiles;
import dev.kindling.io.FileAccess;
import dev.kindling.lineage.Splits;
import dev.kindling.lineage.Task;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import dev.kindling.util.Refusal;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** A range of one file, for one task. A reader takes the records that begin in it. */
public record FileSplit(String path, long start, long end, long fileLength)
    implements Serializable {
  /** A last piece may be this much longer than the others, rather than leave a sliver. */
  private static final double SLACK = 1.1;

  /**
   * Cuts files as Hadoop does: into pieces of the total size over {@code minPartitions}, but no
   * longer than a block, and never across files.
   */
  public static Splits cut(
      List<FileAccess.Entry> files,
      int minPartitions,
      Predicate<FileAccess.Entry> splittable,
      Settings settings) {
    long goal =
        files.stream().mapToLong(FileAccess.Entry::length).sum() / Math.max(1, minPartitions);
    List<FileSplit> splits = new ArrayList<>();
    List<FileAccess.Entry> owners = new ArrayList<>();
    for (FileAccess.Entry file : files) {
      long size =
          splittable.test(file) ? Math.max(1, Math.min(goal, file.blockSize())) : Long.MAX_VALUE;
      settings.checkPartitions(splits.size() + file.length() / size);
      long start = 0;
      do {
        long end =
            (double) (file.length() - start) / (double) size > SLACK ? start + size : file.length();
        splits.add(new FileSplit(file.path(), start, end, file.length()));
        owners.add(file);
        start = end;
      } while (start < file.length());
    }
    return new Splits(splits, partition -> splits.get(partition).hosts(owners.get(partition)));
  }

  private List<String> hosts(FileAccess.Entry file) {
    try {
      return FileAccess.of(path).hosts(file, start, end - start);
    } catch (IOException e) {
      throw unreadable(path, e);
    }
  }

  /** Opens a file of text from its beginning, decompressed, until the task ends at the latest. */
  public CompressedFiles.Content content(Task task) throws IOException {
    requireWhole();
    CompressedFiles.Content content = CompressedFiles.open(path);
    task.closeAtEnd(content.stream());
    return content;
  }

  /** As {@link #content}, for a binary file. */
  public InputStream open(Task task) throws IOException {
    requireWhole();
    InputStream in = CompressedFiles.openBinary(path);
    task.closeAtEnd(in);
    return in;
  }

  private void requireWhole() throws IOException {
    FileAccess.Entry now = FileAccess.of(path).describe(path);
    if (now != null && now.length() < fileLength) {
      throw new Refusal(
          path
              + " is shorter than when this RDD first listed it, so its splits no longer fit. Make"
              + " a new RDD to read it as it is now.");
    }
  }

  /** Returns all of the file as one split. */
  public FileSplit whole() {
    return new FileSplit(path, 0, fileLength, fileLength);
  }

  /** Opens the split's lines, none of which may be longer than a setting allows. */
  public Lines lines(Task task, Decoding decoding, Setting<Long> limit) throws IOException {
    CompressedFiles.Content content = content(task);
    // A compressed file is longer than its length, and the system's own files may claim to have
    // none.
    boolean whole = content.compressed() || fileLength == 0;
    return Lines.of(
        content.stream(),
        decoding,
        path,
        start,
        whole ? Long.MAX_VALUE : end,
        new Lines.Limit(limit, task.settings().get(limit)),
        () -> new FileSplit(path, 0, Long.MAX_VALUE, fileLength).lines(task, decoding, limit));
  }

  /** Names the file that a failure is about. */
  public static KindlingException unreadable(String path, IOException cause) {
    return new KindlingException(
        "Cannot read "
            + path
            + ": "
            + (cause instanceof EOFException
                ? "it ends too early, so it was cut short or is damaged"
                : cause),
        cause);
  }
}
