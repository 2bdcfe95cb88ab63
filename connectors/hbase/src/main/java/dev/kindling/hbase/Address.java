package dev.kindling.hbase;

import dev.kindling.core.KindlingException;
import dev.kindling.util.Text;
import java.io.IOException;
import java.io.Serializable;
import java.util.HashMap;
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
record Address(Map<String, String> settings) implements Serializable {
  /**
   * With the client's own defaults, a job waits for up to twenty minutes on a cluster that is down.
   */
  private static final Map<String, String> PATIENCE =
      Map.of(
          HConstants.HBASE_CLIENT_RETRIES_NUMBER,
          "10",
          HConstants.HBASE_CLIENT_OPERATION_TIMEOUT,
          "120000",
          "zookeeper.recovery.retry",
          "3");

  static Address of(Configuration given) {
    Map<String, String> settings = new HashMap<>();
    HBaseConfiguration.create(given)
        .forEach(entry -> settings.put(entry.getKey(), entry.getValue()));
    PATIENCE.forEach(
        (key, value) -> {
          String[] sources = given.getPropertySources(key);
          if (sources == null || List.of(sources).equals(List.of("hbase-default.xml"))) {
            settings.put(key, value);
          }
        });
    return new Address(Map.copyOf(settings));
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
