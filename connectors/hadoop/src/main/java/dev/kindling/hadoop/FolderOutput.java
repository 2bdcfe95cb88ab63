package dev.kindling.hadoop;

import dev.kindling.core.KindlingException;
import dev.kindling.hadoop.internal.HadoopFiles;
import dev.kindling.io.Staging;
import dev.kindling.util.Text;
import java.io.Closeable;
import java.io.IOException;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.mapred.FileOutputFormat;
import org.apache.hadoop.mapred.JobConf;

/**
 * Has a job write inside a hidden folder beside its target, so that the output appears in one
 * rename, or not at all.
 */
final class FolderOutput {
  private static final String STAGING = "kindling.hadoop.staging";
  private static final String MARK = "_writing";

  private FolderOutput() {}

  static void save(JobConf conf, String path, Runnable job) {
    try {
      FileSystem system = new Path(path).getFileSystem(conf);
      Path target = system.makeQualified(new Path(path));
      if (system.exists(target)) {
        throw Staging.exists(target.toString());
      }
      Path staging = new Path(target.getParent(), ".kindling-" + Text.uniqueName());
      Path output = new Path(staging, "output");
      conf.set(STAGING, staging.toString());
      FileOutputFormat.setOutputPath(conf, output);
      Closeable discard =
          () -> {
            system.delete(new Path(staging, MARK), true);
            system.delete(staging, true);
          };
      try {
        system.mkdirs(new Path(staging, MARK));
        job.run();
        if (!HadoopFiles.rename(system, output, target)) {
          throw Staging.exists(target.toString());
        }
      } catch (IOException | RuntimeException | Error e) {
        OutputJob.undo(e, discard);
        throw e;
      }
      discard.close();
    } catch (IOException e) {
      throw new KindlingException("Cannot write to " + path + ": " + e, e);
    }
  }

  /**
   * Hadoop's writers make missing folders. A task that outlived its job has so brought the hidden
   * one back, and deletes it.
   */
  static void requireStaged(JobConf conf) throws IOException {
    String folder = conf.get(STAGING);
    if (folder == null) {
      return;
    }
    Path staging = new Path(folder);
    FileSystem system = staging.getFileSystem(conf);
    if (!system.exists(new Path(staging, MARK))) {
      system.delete(staging, true);
      throw new IOException(
          "The folder "
              + staging.getParent()
              + " is not the driver's, or its job has ended. On a cluster, every node must see the"
              + " output folder.");
    }
  }
}
