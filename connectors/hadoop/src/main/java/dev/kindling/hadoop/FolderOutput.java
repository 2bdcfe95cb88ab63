package dev.kindling.hadoop;

import dev.kindling.PairRDD;
import dev.kindling.core.KindlingException;
import dev.kindling.hadoop.internal.HadoopFiles;
import dev.kindling.io.Cleanup;
import dev.kindling.io.ExitDelay;
import dev.kindling.io.LocalFiles;
import dev.kindling.io.Staging;
import dev.kindling.operator.Internals;
import dev.kindling.settings.Setting;
import dev.kindling.util.Text;
import java.io.IOException;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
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

  static void save(PairRDD<?, ?> rdd, JobConf conf, OutputApi api, String path) {
    ExitDelay delay = new ExitDelay();
    try (delay) {
      FileSystem system = HadoopFiles.system(new Path(path), conf);
      Path target = system.makeQualified(new Path(path));
      if (system.exists(target)) {
        throw Staging.exists(target.toString());
      }
      if (new HadoopFiles(conf).isObjectStore(target.toString())) {
        ObjectStoreOutput.save(rdd, conf, api, target.toString());
      } else {
        saveAndRename(rdd, conf, api, target);
      }
    } catch (IOException e) {
      throw new KindlingException("Cannot write to " + path + ": " + e, e);
    }
  }

  private static void saveAndRename(PairRDD<?, ?> rdd, JobConf conf, OutputApi api, Path target)
      throws IOException {
    FileSystem system = target.getFileSystem(conf);
    Path staging = new Path(target.getParent(), ".kindling-" + Text.uniqueName());
    Path output = new Path(staging, "output");
    boolean sync =
        system instanceof LocalFileSystem
            && Internals.driverOf(rdd.context()).settings().get(Setting.SYNC_OUTPUT);
    conf.set(STAGING, staging.toString());
    FileOutputFormat.setOutputPath(conf, output);
    try {
      system.mkdirs(new Path(staging, MARK));
      OutputJob.run(rdd, conf, api);
      if (sync) {
        LocalFiles.INSTANCE.syncTree(java.nio.file.Path.of(output.toUri().getPath()));
      }
      if (!HadoopFiles.rename(system, output, target)) {
        throw Staging.exists(target.toString());
      }
      if (sync) {
        LocalFiles.INSTANCE.syncParents(target.toUri().getPath());
      }
    } finally {
      Cleanup.run(
          "the folder " + staging,
          () -> {
            FileSystem open = staging.getFileSystem(conf);
            open.delete(new Path(staging, MARK), true);
            open.delete(staging, true);
          });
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
