package dev.kindling.hadoop;

import dev.kindling.hadoop.internal.DriverUser;
import dev.kindling.hadoop.internal.EncodedCredentials;
import dev.kindling.hadoop.internal.WebHdfsSupport;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.mapred.JobConf;
import org.apache.hadoop.mapreduce.util.ConfigUtil;
import org.apache.hadoop.security.Credentials;

/**
 * Hadoop's settings and credentials as they were at one moment, in a form that can be sent. Each
 * use gets a copy of its own.
 *
 * @param values in the order in which they are to be set
 */
record JobSettings(Map<String, String> values, EncodedCredentials credentials)
    implements Serializable {
  static {
    WebHdfsSupport.install();
    // Both make their deprecated keys known.
    HdfsConfiguration.init();
    ConfigUtil.loadResources();
  }

  /**
   * A deprecated key and its successor are one setting, but may have two values: a default for the
   * one, and the program's for the other. So defaults are set first and the program's values last.
   */
  static JobSettings of(Configuration conf) {
    DriverUser.noteUse();
    List<Map.Entry<String, String>> entries = new ArrayList<>();
    conf.forEach(entries::add);
    entries.sort(
        Comparator.<Map.Entry<String, String>>comparingInt(
                entry -> precedence(conf, entry.getKey()))
            .thenComparing(entry -> !Configuration.isDeprecated(entry.getKey()))
            .thenComparing(Map.Entry::getKey));
    Map<String, String> values = new LinkedHashMap<>();
    entries.forEach(entry -> values.put(entry.getKey(), entry.getValue()));
    return new JobSettings(
        values,
        EncodedCredentials.of(
            conf instanceof JobConf job ? job.getCredentials() : new Credentials()));
  }

  private static int precedence(Configuration conf, String key) {
    String[] sources = conf.getPropertySources(key);
    String source = sources == null || sources.length == 0 ? "" : sources[sources.length - 1];
    return source.endsWith("-default.xml") ? 0 : source.endsWith(".xml") ? 1 : 2;
  }

  JobConf open() {
    JobConf conf = new JobConf(false);
    values.forEach(conf::set);
    conf.setCredentials(credentials.decode());
    DriverUser.addCredentialsTo(conf);
    return conf;
  }

  @Override
  public String toString() {
    return "Hadoop settings";
  }
}
