package dev.kindling.hadoop;

import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.mapred.JobConf;

/**
 * Hadoop's settings as they were at one moment, in a form that can be sent. Each use gets a copy of
 * its own.
 */
record Snapshot(Map<String, String> values) implements Serializable {
  static Snapshot of(Configuration conf) {
    Map<String, String> values = new HashMap<>();
    conf.forEach(entry -> values.put(entry.getKey(), entry.getValue()));
    return new Snapshot(Map.copyOf(values));
  }

  JobConf open() {
    JobConf conf = new JobConf(false);
    values.forEach(conf::set);
    return conf;
  }

  @Override
  public String toString() {
    return "Hadoop settings";
  }
}
