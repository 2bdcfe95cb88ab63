package dev.kindling.hbase;

import dev.kindling.KindlingContext;
import dev.kindling.RDD;
import dev.kindling.RDDActions;
import dev.kindling.core.KindlingException;
import dev.kindling.function.Function;
import dev.kindling.function.VoidFunction;
import dev.kindling.io.Connector;
import dev.kindling.util.Failures;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Iterator;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hbase.HBaseConfiguration;
import org.apache.hadoop.hbase.HConstants;
import org.apache.hadoop.hbase.TableName;
import org.apache.hadoop.hbase.client.BufferedMutator;
import org.apache.hadoop.hbase.client.Connection;
import org.apache.hadoop.hbase.client.Put;
import org.apache.hadoop.hbase.client.Result;
import org.apache.hadoop.hbase.client.Scan;
import org.apache.hadoop.hbase.shaded.protobuf.ProtobufUtil;
import org.jspecify.annotations.Nullable;

/**
 * An HBase cluster, as a source and a target of RDDs. It holds settings and no connection: each
 * task opens its own.
 */
public final class HBase implements Connector {
  private final ConnectionSettings address;

  private HBase(ConnectionSettings address) {
    this.address = address;
  }

  /** Returns the cluster that a ZooKeeper quorum such as {@code zk1:2181,zk2:2181} knows. */
  public static HBase at(String quorum) {
    Configuration conf = HBaseConfiguration.create();
    conf.set(HConstants.ZOOKEEPER_QUORUM, quorum);
    return at(conf);
  }

  /** Returns the cluster that the settings name. They are copied. */
  public static HBase at(Configuration conf) {
    return new HBase(ConnectionSettings.of(conf));
  }

  /**
   * Makes an RDD of a scan's rows, in the order of their keys, with a partition for each region
   * that the scan touches.
   *
   * @throws IllegalArgumentException if the scan is reversed or has a limit, which would apply to
   *     each region
   */
  public <T extends @Nullable Object> RDD<T> scan(
      KindlingContext context, String table, Scan scan, Function<Result, T> mapper) {
    if (scan.isReversed() || scan.getLimit() > 0) {
      throw new IllegalArgumentException(
          "A scan that is split by region cannot be reversed or have a limit. Use sortBy or take on"
              + " the RDD.");
    }
    try {
      return context.fromSource(
          new RegionSource<>(address, table, ProtobufUtil.toScan(scan).toByteArray(), mapper));
    } catch (IOException e) {
      throw new KindlingException("The scan cannot be sent to tasks: " + e, e);
    }
  }

  /**
   * Writes a put for each element, through a buffer. A task ends only when all its puts are stored.
   * One that is retried sends them again, and a failed job's puts stay.
   */
  public <T extends @Nullable Object> void put(
      RDDActions<T> rdd, String table, Function<T, Put> mapper) {
    rdd.foreachPartition(new PutWriter<>(address, table, mapper));
  }

  private record PutWriter<T>(ConnectionSettings address, String table, Function<T, Put> mapper)
      implements VoidFunction<Iterator<T>> {
    @Override
    public void call(Iterator<T> elements) {
      if (!elements.hasNext()) {
        return;
      }
      try (Connection connection = address.connect();
          BufferedMutator buffer = connection.getBufferedMutator(TableName.valueOf(table))) {
        while (elements.hasNext()) {
          buffer.mutate(putOf(elements.next()));
        }
        buffer.flush();
      } catch (IOException e) {
        throw address.failure("write to", table, e);
      }
    }

    private Put putOf(T element) {
      try {
        return mapper.call(element);
      } catch (IOException own) {
        // Not HBase's, so it must not be reported as that.
        throw new UncheckedIOException(own);
      } catch (Exception e) {
        throw Failures.sneak(e);
      }
    }
  }
}
