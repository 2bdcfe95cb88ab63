package dev.kindling.yarn.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindling.io.FileAccess;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import dev.kindling.yarn.container.Launch;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URL;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.security.Credentials;
import org.apache.hadoop.yarn.api.records.ApplicationId;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A user's folder for YARN's distributed cache, which nobody else can enter. It holds an archive of
 * the jars for each version, and a folder for each running application.
 */
final class StagingFolder implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(StagingFolder.class);
  private static final FsPermission PRIVATE = new FsPermission("700");

  private interface Contents {
    void writeTo(ZipOutputStream archive) throws IOException;
  }

  private final Configuration hadoop;
  private final FileSystem files;
  private final Path root;
  private final Path folder;

  StagingFolder(Settings settings, Configuration hadoop, String user, ApplicationId application)
      throws IOException {
    String given = settings.get(Setting.YARN_STAGING_FOLDER);
    this.hadoop = hadoop;
    this.files =
        given.isEmpty()
            ? FileSystem.newInstance(hadoop)
            : FileSystem.newInstance(new Path(given).toUri(), hadoop);
    this.root =
        files.makeQualified(
            given.isEmpty()
                ? new Path(files.getHomeDirectory(), ".kindling")
                : new Path(given, user));
    this.folder = new Path(root, application.toString());
  }

  /** Returns the application's own folder. */
  String address() {
    return folder.toString();
  }

  /** Returns where a report waits for the client, after the application's folder has gone. */
  Path report() {
    return folder.suffix(".html");
  }

  FileSystem files() {
    return files;
  }

  /** Puts in place all that containers need, and returns it by its names there. */
  Map<String, Launch.StagedFile> fill(
      HadoopSite site, List<String> jvmFlags, Map<String, String> programFiles) throws IOException {
    if (!files.exists(root)) {
      FileSystem.mkdirs(files, root, PRIVATE);
    }
    FileSystem.mkdirs(files, folder, PRIVATE);
    ClassPath classPath = ClassPath.ofThisJvm();
    List<String> flags = new ArrayList<>(jvmFlags);
    flags.addAll(List.of("-cp", classPath.inContainer()));
    Path own =
        zip(
            "application.zip",
            archive -> {
              classPath.writeFolders(archive);
              archive.putNextEntry(new ZipEntry(Launch.JVM_FLAGS));
              archive.write(Launch.argumentFile(flags).getBytes(UTF_8));
              for (Map.Entry<String, URL> file : site.files().entrySet()) {
                archive.putNextEntry(new ZipEntry(Launch.HADOOP_CONF + "/" + file.getKey()));
                try (InputStream in = file.getValue().openStream()) {
                  in.transferTo(archive);
                }
              }
            });
    Map<String, Launch.StagedFile> staged = new HashMap<>();
    staged.put(Launch.APPLICATION, describe(own, true, false));
    staged.put(Launch.LIBRARIES, describe(libraries(classPath), true, true));
    for (Map.Entry<String, String> file : programFiles.entrySet()) {
      staged.put(file.getKey(), describe(copy(file.getValue(), staged.size()), false, false));
    }
    return staged;
  }

  /** The archive appears whole, by a rename. Of two clients that race, one's copy is kept. */
  private Path libraries(ClassPath classPath) throws IOException {
    Path archive = new Path(root, classPath.archiveName());
    if (!files.exists(archive)) {
      Path draft = zip("libraries.zip", classPath::writeJars);
      if (!files.exists(archive) && !files.rename(draft, archive) && !files.exists(archive)) {
        throw new IOException(draft + " cannot be renamed to " + archive);
      }
    }
    return archive;
  }

  private Path zip(String name, Contents contents) throws IOException {
    Path file = new Path(folder, name);
    try (ZipOutputStream archive =
        new ZipOutputStream(new BufferedOutputStream(files.create(file), 1 << 16))) {
      archive.setLevel(Deflater.NO_COMPRESSION);
      contents.writeTo(archive);
    }
    return file;
  }

  private Path copy(String source, int number) throws IOException {
    Path file = new Path(folder, "file-" + number);
    FileAccess access = FileAccess.of(source);
    try (InputStream in = access.open(access.qualify(source));
        OutputStream out = files.create(file)) {
      in.transferTo(out);
    }
    return file;
  }

  private Launch.StagedFile describe(Path file, boolean archive, boolean shared)
      throws IOException {
    FileStatus status = files.getFileStatus(file);
    return new Launch.StagedFile(
        file.toUri(), status.getLen(), status.getModificationTime(), archive, shared);
  }

  /** Adds tokens for this file system, the default one and those named. */
  void addTokens(List<String> others, String renewer, Credentials credentials) throws IOException {
    files.addDelegationTokens(renewer, credentials);
    FileSystem.get(hadoop).addDelegationTokens(renewer, credentials);
    for (String other : others) {
      new Path(other).getFileSystem(hadoop).addDelegationTokens(renewer, credentials);
    }
  }

  /** Deletes the folders of applications whose client and master both died without doing so. */
  void sweep(Predicate<ApplicationId> hasEnded) throws IOException {
    for (FileStatus other : files.listStatus(root)) {
      String name = other.getPath().getName();
      if (name.matches("application_\\d{1,18}_\\d{1,9}")
          && !name.equals(folder.getName())
          && hasEnded.test(ApplicationId.fromString(name))) {
        files.delete(other.getPath(), true);
      }
    }
  }

  void delete() {
    try {
      files.delete(folder, true);
    } catch (IOException e) {
      LOG.warn("The folder {} cannot be deleted: {}", folder, e.toString());
    }
  }

  @Override
  public void close() throws IOException {
    files.close();
  }
}
