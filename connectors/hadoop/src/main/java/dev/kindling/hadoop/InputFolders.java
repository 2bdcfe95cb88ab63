package dev.kindling.hadoop;

import dev.kindling.hadoop.internal.DriverUser;
import dev.kindling.hadoop.internal.HadoopFiles;
import dev.kindling.io.ObjectStoreStaging;
import java.io.IOException;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.mapred.JobConf;

/** What the driver does once a format has listed its splits. */
final class InputFolders {
  private InputFolders() {}

  /** Gets tasks their tokens, and refuses the folder of a save that has not finished. */
  static void prepare(JobConf conf, Stream<Path> files) throws IOException {
    DriverUser.keepTokensOf(conf);
    HadoopFiles access = new HadoopFiles(conf);
    for (String folder :
        files
            .map(Path::getParent)
            .filter(Objects::nonNull)
            .map(Path::toString)
            .distinct()
            .toList()) {
      if (access.isObjectStore(folder)) {
        ObjectStoreStaging.requireFinished(folder, access.names(folder));
      }
    }
  }
}
