package dev.kindling.hadoop;

import static java.util.Objects.requireNonNull;

import dev.kindling.PairRDD;
import dev.kindling.core.TaskContext;
import dev.kindling.core.Tuple2;
import dev.kindling.hadoop.internal.HadoopFiles;
import dev.kindling.io.FileAccess;
import dev.kindling.io.ObjectStoreStaging;
import dev.kindling.io.Staging;
import dev.kindling.lineage.Task;
import dev.kindling.settings.Setting;
import dev.kindling.util.FileTrees;
import java.io.File;
import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.hadoop.mapred.FileOutputFormat;
import org.apache.hadoop.mapred.JobConf;

/**
 * Saves with an output format to an object store. Hadoop's file committers rename, which copies
 * there, so each task runs the format on its own disk and uploads the files that it made.
 */
record ObjectStoreOutput(JobSettings settings, OutputApi api, Staging staging)
    implements Serializable {
  static void save(PairRDD<?, ?> rdd, JobConf conf, OutputApi api, String target)
      throws IOException {
    JobSettings settings = JobSettings.of(conf);
    Staging staging = ObjectStoreStaging.at(target, true, path -> new HadoopFiles(settings.open()));
    ObjectStoreOutput output = new ObjectStoreOutput(settings, api, staging);
    try {
      staging.begin();
      List<String> accepted = rdd.mapPartitions(pairs -> output.write(pairs).iterator()).collect();
      Set<String> distinct = Set.copyOf(accepted);
      if (distinct.size() < accepted.size()) {
        throw new IOException("two tasks of the output format have written files with one name");
      }
      deleteOthers(staging.files(), target, distinct);
      staging.commit();
    } catch (IOException | RuntimeException | Error e) {
      staging.discard();
      throw e;
    }
  }

  /**
   * A format that names its files at random leaves those of a failed attempt beside the retry's.
   */
  private static void deleteOthers(FileAccess files, String folder, Set<String> accepted)
      throws IOException {
    for (String name : files.names(folder)) {
      String path = FileAccess.child(folder, name);
      if (!accepted.contains(path) && !name.startsWith("_")) {
        if (accepted.stream().anyMatch(kept -> kept.startsWith(path + "/"))) {
          deleteOthers(files, path, accepted);
        } else {
          files.delete(path);
        }
      }
    }
  }

  /** Returns the paths of the partition's files. */
  private List<String> write(Iterator<? extends Tuple2<?, ?>> pairs) throws Exception {
    Task task = (Task) requireNonNull(TaskContext.get());
    String scratch = task.settings().get(Setting.SCRATCH_FOLDER);
    Path local =
        Files.createTempDirectory(
            Files.createDirectories(
                Path.of(scratch.isEmpty() ? System.getProperty("java.io.tmpdir") : scratch)),
            "kindling-upload-");
    task.closeAtEnd(() -> FileTrees.delete(local));
    Path output = local.resolve("output");
    JobConf conf = settings.open();
    FileOutputFormat.setOutputPath(conf, new org.apache.hadoop.fs.Path(output.toUri()));
    OutputJob.runHere(pairs, conf, api);
    List<String> uploaded = new ArrayList<>();
    try (Stream<Path> made = Files.walk(output)) {
      for (Path file : made.filter(ObjectStoreOutput::isData).toList()) {
        String name = output.relativize(file).toString().replace(File.separatorChar, '/');
        uploaded.add(
            staging.write(name, none -> {}, (none, out, same) -> Files.copy(file, out), task));
      }
    }
    return uploaded;
  }

  /** Leaves out checksums, and the marks and summaries of a job that was only this task. */
  private static boolean isData(Path file) {
    return Files.isRegularFile(file) && !file.getFileName().toString().matches("[._].*");
  }
}
