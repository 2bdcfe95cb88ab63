package dev.kindling.driver;

import dev.kindling.core.KindlingException;
import dev.kindling.settings.Settings;
import java.nio.file.Path;
import java.util.List;
import java.util.ServiceLoader;

/** A system that starts nodes on request. It is a service, since few users need its libraries. */
public interface ClusterManager {
  /** Returns the one behind the master {@code yarn}. */
  static ClusterManager yarn() {
    return ServiceLoader.load(ClusterManager.class)
        .findFirst()
        .orElseThrow(
            () ->
                new KindlingException(
                    "The master yarn needs the artifact dev.kindling:kindling-yarn and Hadoop's"
                        + " client jars on the class path. See docs/yarn.md."));
  }

  /** Starts a driver in this JVM, with nodes that last until it is closed. */
  Driver startDriver(Settings settings, List<Path> jars);
}
