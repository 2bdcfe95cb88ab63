package dev.kindling.hbase;

import dev.kindling.core.KindlingException;
import dev.kindling.util.Text;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hbase.DoNotRetryIOException;
import org.apache.hadoop.hbase.HBaseConfiguration;
import org.apache.hadoop.hbase.HConstants;
import org.apache.hadoop.hbase.TableNotFoundException;
import org.apache.hadoop.hbase.client.Connection;
import org.apache.hadoop.hbase.client.ConnectionFactory;
import org.apache.hadoop.hbase.client.RetriesExhaustedWithDetailsException;

/** A cluster's settings, in a form that can be sent. */
record ConnectionSettings(Map<String, String> settings) implements Serializable {
  /**
   * HBase takes 90 s to notice a dead region server, and then has to replay its log. Twenty retries
   * last 228 s, and the time-outs leave room for them. With the client's own defaults a scan gives
   * up after a minute, and a job waits for twenty on a cluster that is down.
   */
  private static final Map<String, String> DEFAULTS =
      Map.of(
          HConstants.HBASE_CLIENT_RETRIES_NUMBER,
          "20",
          HConstants.HBASE_CLIENT_OPERATION_TIMEOUT,
          "240000",
          HConstants.HBASE_CLIENT_SCANNER_TIMEOUT_PERIOD,
          "240000",
          "zookeeper.recovery.retry",
          "3");

  static ConnectionSettings of(Configuration given) {
    // Defaults go first, so that one cannot undo what the program set under a deprecated key.
    List<Map.Entry<String, String>> entries = new ArrayList<>();
    HBaseConfiguration.create(given).forEach(entries::add);
    entries.sort(Comparator.comparing(entry -> isChosen(given, entry.getKey())));
    Map<String, String> settings = new LinkedHashMap<>();
    entries.forEach(entry -> settings.put(entry.getKey(), entry.getValue()));
    DEFAULTS.forEach(
        (key, value) -> {
          if (!isChosen(given, key)) {
            settings.put(key, value);
          }
        });
    return new ConnectionSettings(settings);
  }

  private static boolean isChosen(Configuration given, String key) {
    String[] sources = given.getPropertySources(key);
    return sources != null
        && !Arrays.stream(sources).allMatch(source -> source.endsWith("-default.xml"));
  }

  Connection connect() throws IOException {
    Configuration conf = new Configuration(false);
    settings.forEach(conf::set);
    return ConnectionFactory.createConnection(conf);
  }

  KindlingException failure(String doing, String table, IOException cause) {
    // A batch's failure holds one for each put.
    Throwable reason =
        cause instanceof RetriesExhaustedWithDetailsException batch && batch.getNumExceptions() > 0
            ? batch.getCause(0)
            : cause;
    String advice =
        reason instanceof TableNotFoundException
            ? "the table does not exist. Create it first."
            : (reason instanceof DoNotRetryIOException
                    ? ""
                    : "check that it is up, and that every node can reach it. ")
                + Text.clip(String.valueOf(reason), 400);
    return new KindlingException(
        "Cannot " + doing + " the table " + table + " of " + this + ": " + advice, cause);
  }

  @Override
  public String toString() {
    return "HBase at " + settings.get(HConstants.ZOOKEEPER_QUORUM);
  }
}
