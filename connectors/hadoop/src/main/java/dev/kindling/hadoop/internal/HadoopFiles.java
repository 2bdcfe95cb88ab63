package dev.kindling.hadoop.internal;

import dev.kindling.io.FileAccess;
import dev.kindling.io.ObjectStoreStaging;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.BlockLocation;
import org.apache.hadoop.fs.CommonPathCapabilities;
import org.apache.hadoop.fs.CreateFlag;
import org.apache.hadoop.fs.FSDataOutputStreamBuilder;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Options;
import org.apache.hadoop.fs.ParentNotDirectoryException;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.FsCreateModes;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.jspecify.annotations.Nullable;

/**
 * Every file system that Hadoop knows, set up by the core-site.xml and hdfs-site.xml on the class
 * path.
 */
public final class HadoopFiles implements FileAccess {
  private static final String IF_ABSENT = "fs.option.create.conditional.overwrite";

  static {
    WebHdfsSupport.install();
  }

  /** Reading Hadoop's XML takes long, and the engine makes an instance for each use. */
  private static final class Defaults {
    static final Configuration SETTINGS = new Configuration();
  }

  private final Configuration settings;

  /** For the service loader. */
  public HadoopFiles() {
    NodeSession session = NodeSession.current();
    settings = session == null ? Defaults.SETTINGS : session.settings;
  }

  /** Uses a job's own settings instead. */
  public HadoopFiles(Configuration settings) {
    this.settings = settings;
  }

  /** Returns a path's file system, which the tasks of later jobs will be able to use too. */
  public static FileSystem system(Path path, Configuration settings) throws IOException {
    FileSystem system = path.getFileSystem(settings);
    DriverUser.noteUse(system);
    return system;
  }

  private FileSystem system(String path) throws IOException {
    return system(new Path(path), settings);
  }

  @Override
  public boolean serves(String scheme) {
    try {
      return FileSystem.getFileSystemClass(scheme, settings) != null;
    } catch (IOException | RuntimeException unknownOrMissing) {
      return false;
    }
  }

  @Override
  public String qualify(String given) throws IOException {
    String path = given.stripLeading();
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
    } catch (IllegalArgumentException e) {
      // No name may hold a colon, as when a list of addresses is tried as one path.
      if (new Path(path).toUri().getPath().contains(":")) {
        return null;
      }
      throw e;
    }
  }

  @Override
  public List<Entry> list(String folder) throws IOException {
    List<Entry> entries = entries(folder);
    ObjectStoreStaging.requireFinished(folder, entries.stream().map(Entry::name).toList());
    return entries;
  }

  @Override
  public List<String> names(String folder) throws IOException {
    return entries(folder).stream().map(Entry::name).toList();
  }

  private List<Entry> entries(String folder) throws IOException {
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
  public OutputStream createSynced(String path) throws IOException {
    FileSystem system = system(path);
    Path file = new Path(path);
    // Only HDFS knows the flag, and the other two may lead to it.
    if (!Set.of("hdfs", "viewfs", "webhdfs", "swebhdfs").contains(file.toUri().getScheme())) {
      return create(path);
    }
    return system.createNonRecursive(
        file,
        FsCreateModes.applyUMask(FsPermission.getFileDefault(), FsPermission.getUMask(settings)),
        EnumSet.of(CreateFlag.CREATE, CreateFlag.OVERWRITE, CreateFlag.SYNC_BLOCK),
        settings.getInt("io.file.buffer.size", 4096),
        system.getDefaultReplication(file),
        system.getDefaultBlockSize(file),
        null);
  }

  /**
   * Only a store whose uploads can be aborted, as S3's can, never shows a failed attempt's file.
   */
  @Override
  public boolean isObjectStore(String path) throws IOException {
    return system(path).hasPathCapability(new Path(path), CommonPathCapabilities.ABORTABLE_STREAM);
  }

  @Override
  public Upload upload(String path, boolean replace) throws IOException {
    FileSystem system = system(path);
    Path file = new Path(path);
    FSDataOutputStreamBuilder<?, ?> builder = system.createFile(file);
    builder.recursive().overwrite(true);
    if (!replace && system.hasPathCapability(file, IF_ABSENT)) {
      builder.must(IF_ABSENT, true);
    }
    return new StoreUpload(builder.build());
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
    if (describe(folder) != null && names(folder).isEmpty()) {
      system(folder).delete(new Path(folder), false);
    }
  }
}
