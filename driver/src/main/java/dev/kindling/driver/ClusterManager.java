package dev.kindling.driver;

import dev.kindling.core.KindlingException;
import dev.kindling.settings.Settings;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;

/** A system that starts nodes on request. It is a service, since few users need its libraries. */
public interface ClusterManager {
  /**
   * A JVM to start on the cluster, in a folder of its own and with this JVM's class path.
   *
   * @param files what it finds in that folder: their paths here, by their names there
   * @param properties its system properties
   * @param command its main class and arguments
   */
  record Submission(
      Map<String, String> files, Map<String, String> properties, List<String> command) {}

  /** Returns the one behind the master {@code yarn}. */
  static ClusterManager yarn() {
    return ServiceLoader.load(ClusterManager.class)
        .findFirst()
        .orElseThrow(
            () ->
                new KindlingException(
                    "The master yarn needs the artifact dev.kindling:kindling-yarn and Hadoop's"
                        + " client jars on the class path. bin/kindling adds them when"
                        + " HADOOP_CONF_DIR is set: see docs/yarn.md."));
  }

  /** Starts a driver in this JVM, with nodes that last until it is closed. */
  Driver startDriver(Settings settings, List<Path> jars);

  /** Runs a program, its driver included, on the cluster, and waits for its end. */
  ProgramExit run(Settings settings, Submission submission);
}
