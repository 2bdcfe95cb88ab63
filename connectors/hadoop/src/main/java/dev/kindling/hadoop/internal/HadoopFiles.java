package dev.kindling.hadoop.internal;

import dev.kindling.io.FileAccess;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.BlockLocation;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Options;
import org.apache.hadoop.fs.ParentNotDirectoryException;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.jspecify.annotations.Nullable;

/**
 * Every file system that Hadoop knows, set up by the core-site.xml and hdfs-site.xml on the class
 * path.
 */
public final class HadoopFiles implements FileAccess {
  /**
   * Reading Hadoop's XML takes long, and the engine makes an instance for each use. Nobody changes
   * it.
   */
  private static final Configuration SETTINGS = new Configuration();

  /** For the service loader. */
  public HadoopFiles() {}

  private static FileSystem system(String path) throws IOException {
    return new Path(path).getFileSystem(SETTINGS);
  }

  @Override
  public boolean serves(String scheme) {
    try {
      return FileSystem.getFileSystemClass(scheme, SETTINGS) != null;
    } catch (IOException | RuntimeException unknownOrMissing) {
      return false;
    }
  }

  @Override
  public String qualify(String path) throws IOException {
    return system(path)
        .makeQualified(new Path(path.matches("[^/]*//[^/]*") ? path + "/" : path))
        .toString();
  }

  private static Entry entry(String path, FileStatus status) {
    return new Entry(
        path,
        status.isDirectory(),
        status.getLen(),
        status.getBlockSize() > 0 ? status.getBlockSize() : 32 << 20);
  }

  @Override
  public @Nullable Entry describe(String path) throws IOException {
    try {
      return entry(path, system(path).getFileStatus(new Path(path)));
    } catch (FileNotFoundException | ParentNotDirectoryException absent) {
      return null;
    }
  }

  @Override
  public List<Entry> list(String folder) throws IOException {
    return Arrays.stream(system(folder).listStatus(new Path(folder)))
        .map(status -> entry(FileAccess.child(folder, status.getPath().getName()), status))
        .toList();
  }

  /** The hosts of the block in the middle of the range, which holds most of a split. */
  @Override
  public List<String> hosts(Entry file, long start, long length) throws IOException {
    BlockLocation[] blocks =
        system(file.path()).getFileBlockLocations(new Path(file.path()), start + length / 2, 1);
    return blocks == null || blocks.length == 0 ? List.of() : List.of(blocks[0].getHosts());
  }

  @Override
  public InputStream open(String path) throws IOException {
    return new SeekingInput(system(path).open(new Path(path)));
  }

  @Override
  public OutputStream create(String path) throws IOException {
    return system(path).createFile(new Path(path)).overwrite(true).build();
  }

  @Override
  public void makeFolders(String path) throws IOException {
    if (!system(path).mkdirs(new Path(path))) {
      throw new IOException("The folder " + path + " cannot be made");
    }
  }

  @Override
  public boolean rename(String from, String to) throws IOException {
    return rename(system(from), new Path(from), new Path(to));
  }

  /**
   * Renames, or returns false if the target exists. Hadoop's plain rename would move into it, and
   * says false for any failure.
   */
  public static boolean rename(FileSystem system, Path from, Path to) throws IOException {
    if (system instanceof DistributedFileSystem hdfs) {
      try {
        hdfs.rename(from, to, Options.Rename.NONE);
        return true;
      } catch (org.apache.hadoop.fs.FileAlreadyExistsException taken) {
        return false;
      }
    }
    if (system.exists(to)) {
      return false;
    }
    if (!system.rename(from, to)) {
      throw new IOException(from + " cannot be renamed to " + to);
    }
    return true;
  }

  @Override
  public void delete(String path) throws IOException {
    system(path).delete(new Path(path), true);
  }

  @Override
  public void deleteIfEmpty(String folder) throws IOException {
    if (describe(folder) != null && list(folder).isEmpty()) {
      system(folder).delete(new Path(folder), false);
    }
  }
}
