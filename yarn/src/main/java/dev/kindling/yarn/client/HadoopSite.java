package dev.kindling.yarn.client;

import dev.kindling.core.KindlingException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.yarn.conf.YarnConfiguration;

/**
 * The files that describe a Hadoop cluster: those in HADOOP_CONF_DIR, or else on the class path.
 */
public record HadoopSite(Map<String, URL> files) {
  private static final String YARN_SITE = "yarn-site.xml";
  private static final List<String> LOADED = List.of("core-site.xml", "hdfs-site.xml", YARN_SITE);

  /** Containers get these too, for the program's own use of Hadoop's libraries. */
  private static final List<String> PASSED_ON =
      List.of("mapred-site.xml", "hbase-site.xml", "ssl-client.xml");

  /** Refuses to go on without yarn-site.xml, with which Hadoop would call an address of its own. */
  public static HadoopSite find(Map<String, String> environment, ClassLoader loader) {
    List<Path> folders =
        Stream.of("HADOOP_CONF_DIR", "YARN_CONF_DIR")
            .map(name -> environment.getOrDefault(name, ""))
            .filter(folder -> !folder.isEmpty())
            .map(Path::of)
            .toList();
    Map<String, URL> files = new HashMap<>();
    for (String name : Stream.concat(LOADED.stream(), PASSED_ON.stream()).toList()) {
      folders.stream()
          .map(folder -> folder.resolve(name))
          .filter(Files::isReadable)
          .findFirst()
          .map(HadoopSite::urlOf)
          .or(() -> Optional.ofNullable(loader.getResource(name)))
          .ifPresent(file -> files.put(name, file));
    }
    if (!files.containsKey(YARN_SITE)) {
      throw new KindlingException(
          "The master yarn needs the cluster's "
              + YARN_SITE
              + ", which is not "
              + (folders.isEmpty() ? "" : "in " + folders.get(0) + " or ")
              + "on the class path. Set HADOOP_CONF_DIR to the folder that holds it.");
    }
    return new HadoopSite(files);
  }

  private static URL urlOf(Path file) {
    try {
      return file.toUri().toURL();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public Configuration configuration() {
    Configuration hadoop = new YarnConfiguration();
    LOADED.stream().map(files::get).filter(Objects::nonNull).forEach(hadoop::addResource);
    return hadoop;
  }
}
